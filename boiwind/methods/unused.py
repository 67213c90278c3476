"""The keys that a station sets and that its analysis does not use."""

from collections.abc import Collection

from boiwind.config.analysis import ComparisonSettings, LevelSettings, WindSettings
from boiwind.config.base import Section
from boiwind.config.record import GaugePreparation, TidePreparation, WindPreparation
from boiwind.methods.choices import Choices, resampling


def unused_keys(
    section: WindSettings | LevelSettings, own: Collection[str], choices: Choices, sources: Collection[str]
) -> list[str]:
    """A warning, if there are any among `own`."""
    route, errors = choices.route, resampling(section, choices, 0)
    steps = [*vars(choices).values(), *(vars(errors).values() if choices.reference is None else ())]
    used = {key for step in steps if isinstance(step, Section) for key in type(step).model_fields} | {"method"}
    if isinstance(section, WindSettings):
        used |= {*WindPreparation.model_fields}
        if {"model_stress", "measured_wind"} <= {*sources}:
            used |= {*ComparisonSettings.model_fields}
    else:
        used |= {"model_from", *(GaugePreparation if "measured" in route.records else TidePreparation).model_fields}
    clusters = section.clusters(modelled=route.scale == "model") if isinstance(section, WindSettings) else None
    no_trend = isinstance(section, LevelSettings) and not section.trend
    idle = {
        "shape_prior": route.shape != "prior",
        "cluster_line": clusters != "by_level",
        "cluster_replicates": clusters not in ("by_level", "estimate"),
        "thresholds": route.shape == "imposed" or section.tail in ("weibull", "exponential"),
        "sigma": section.thresholds == "equal",
        "refine_fraction": route.shape == "imposed",
        "interval_tail": section.tail == "gw",
        "resolution": route.scale == "model",
        "sector_fraction": isinstance(section, LevelSettings) and route.sectors == "measured",
        "measured_sector_fraction": "measured" not in route.records,
        "correction_span": route.corrected_by != "measured",
        "correction_limit": route.corrected_by != "measured",
        "direction_hours": "measured_wind" not in sources,
        "sector_direction": "model" not in route.records,
        "sector_replicates": route.corrected_by != "measured",
        "split_years_by_wind": "measured" not in route.records,
        "shape_sampling_sd": route.shape != "model",
        **dict.fromkeys(("trend_years", "trend_to", "trend_whole_ends"), no_trend),
    }
    if not (keys := [key for key in own if key not in used or idle.get(key)]):
        return []
    verb = "has" if len(keys) == 1 else "have"
    return [f"{', '.join(keys)} {verb} no effect on the results of method {choices.method} on the {route.name}"]
