"""The method `gw`: from a study to its curves, parameters, warnings and evidence."""

from dataclasses import replace

import numpy as np

from boiwind.config.source import RowKind
from boiwind.config.tr406 import GwBootstrap, GwLevelSettings, GwWindBootstrap, GwWindSettings
from boiwind.curves.model import OMNI, Curves
from boiwind.errors import FitError
from boiwind.methods.result import Fit, Parameter
from boiwind.methods.study import Study
from boiwind.methods.tr406.bootstrap import around, bootstrap
from boiwind.methods.tr406.clustering import as_corrected
from boiwind.methods.tr406.evidence import gw_evidence
from boiwind.methods.tr406.recipe import Member, Recipe
from boiwind.methods.tr406.record import Record
from boiwind.methods.tr406.references import correct_through_references
from boiwind.methods.tr406.routes import RecordKind
from boiwind.series.model import Series
from boiwind.stats.tails.gw import tail_count

ROWS: tuple[RowKind, ...] = ("regular", "high_waters", "daily_maxima")
_UNLIKELY = 0.01


def analyse(study: Study, settings: GwWindSettings | GwLevelSettings) -> Fit:
    route, warnings = study.choices.route, list[str]()
    if len({series.rows for series in study.records.values()}) > 1:
        raise FitError(
            "the shapes and sector shares of an archive of high waters do not carry over to daily maxima. Use "
            "method: pot, or leave out the archive."
        )
    options = study.resampling.gw or GwBootstrap()
    series, notes = _with_sector_directions(study, settings)
    records = {kind: Record(kind, series[kind], settings, study.seeds, options.block_years) for kind in route.records}
    recipe = Recipe(records, route, settings, study.seeds)
    if route.corrected_by == "reference":
        recipe.estimate, warnings = correct_through_references(recipe, study)
    if options.interval_tail not in (None, settings.tail):
        other = Recipe(records, route, settings.model_copy(update={"tail": options.interval_tail}), study.seeds)
        replicates = bootstrap(other, study.resampling, study.seeds)
        replicates = replicates._replace(members=around(recipe.estimate, other.estimate, replicates.members))
    else:
        replicates = bootstrap(recipe, study.resampling, study.seeds)
        if replicates.members and settings.tail != "gw":
            warnings.append(
                f"the intervals hold no doubt about the choice of the {settings.tail} tail, nor a model's error in "
                "its shape. interval_tail: gw gives those of the GW tail."
            )
    return Fit(
        [_curves(recipe, [recipe.estimate, *replicates.members], study)],
        _parameters(recipe),
        _warnings(recipe) + replicates.warnings + warnings,
        lambda: gw_evidence(recipe),
        replicates.failed,
        notes,
    )


def _with_sector_directions(
    study: Study, settings: GwWindSettings | GwLevelSettings
) -> tuple[dict[RecordKind, Series], list[str]]:
    """The records, and notes."""
    records, model = dict(study.records), study.records.get("model")
    if model is None or not isinstance(settings, GwLevelSettings) or settings.sector_direction == "stress":
        return records, []
    if model.wind_direction is None:
        return records, [
            "the model high waters have no dwind, so their one direction sorts them"
        ] * model.has_directions
    return records | {"model": replace(model, direction=model.wind_direction)}, []


def _curves(recipe: Recipe, members: list[Member], study: Study) -> Curves:
    roses = (record.direction_probability() for record in recipe.records.values())
    references = [reference for reference in (study.reference, study.sector_reference) if reference]
    levels = np.array([member.levels for member in members])
    frequency = np.array([recipe.frequencies(member) for member in members])
    options = study.resampling.gw
    if recipe.clustering.line and isinstance(options, GwWindBootstrap) and options.cluster_replicates == "mapped":
        constant = recipe.rate * np.exp(-recipe.rarity)
        levels[1:] = as_corrected(levels[1:], levels[0], constant, recipe.omni)
        frequency[1:] *= constant / recipe.omni
    curves = Curves(
        station=study.station,
        quantity=study.series.quantity,
        method="gw",
        levels=levels,
        frequency=frequency,
        first_tabled=recipe.first_tabled,
        direction_probability=next((rose for rose in roses if rose is not None), None),
        datum=study.series.datum,
        skewed=recipe.omni_tail.drawn is not None,
        simulated=any(each.simulated for each in study.records.values()) or any(r.simulated for r in references),
    )
    # The ratio of a reference takes the model to the datum of that station's measurements.
    return replace(curves, datum=study.reference.datum) if study.reference else curves


def _parameters(recipe: Recipe) -> list[Parameter]:
    """The omnidirectional tail is in the unit of the data, before any correction; those of sectors are of Y."""
    record, estimate = recipe.records[recipe.route.scale], recipe.estimate
    rows = [(OMNI, name, value) for name, value in estimate.tail._asdict().items() if name != "family"]
    rows += [
        (OMNI, "values_used", tail_count(recipe.omni_tail.fractions[recipe.route.scale], len(record.sample))),
        (OMNI, "rate", recipe.rate),
    ]
    if recipe.clustering.line is not None:
        rows += [
            (OMNI, *row) for row in zip(("cluster_intercept", "cluster_slope"), recipe.clustering.line, strict=True)
        ]
    if recipe.route.scale_tied_to_model:
        rows += [(OMNI, "scale_ratio", recipe.omni_tail.scale_ratio)]
    if recipe.omni_tail.drawn is not None:
        rows += [(OMNI, *row) for row in recipe.omni_tail.drawn.parameters().items()]
    rows += [
        (OMNI, "shape_fraction", recipe.omni_tail.shape_fraction),
        (OMNI, "years", record.years),
        (OMNI, "hours_a_year", record.observed.hours_a_year),
    ]
    for kind, each in recipe.records.items():
        rows += [(OMNI, f"{kind}_years", each.observed.total_years), (OMNI, f"{kind}_resolution", each.resolution)]
    if estimate.sectors is not None:
        rows += recipe.sectors.parameters(estimate.sectors)
    return [Parameter(record.series.quantity, "gw", *row) for row in rows]


def _warnings(recipe: Recipe) -> list[str]:
    warnings = [warning for record in recipe.records.values() for warning in record.warnings] + _outlier(recipe)
    warnings += recipe.omni_tail.warnings + (drawn.warnings() if (drawn := recipe.omni_tail.drawn) else [])
    if recipe.estimate.sectors is None:
        return warnings
    return warnings + recipe.sectors.warnings(recipe.estimate.sectors)


def _outlier(recipe: Recipe) -> list[str]:
    record = recipe.records[recipe.route.scale]
    highest, tail = float(record.sample.highest(1)[0]), recipe.estimate.tail
    rarity = tail.rarity(np.array(max(highest - record.resolution / 2, tail.location)))
    if len(record.sample) * np.exp(-rarity) >= _UNLIKELY:
        return []
    return [
        f"the fitted tail gives the highest {record.kind} value, {highest:.3g} {record.series.unit}, under a "
        f"{_UNLIKELY:.0%} chance in a record this long. Either that value is wrong, or the tail is too light."
    ]
