"""One analysis of series in memory, as the stages `fit` and `bootstrap` do it."""

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.methods.analysis import analyse
from boiwind.methods.choices import choose, resampling
from boiwind.methods.result import Fit
from boiwind.methods.study import Study
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds


def study(series: Series, *, model=None, replicates=0, seeds=None, reference_year=None, **keys) -> Study:
    """`series` is measured, unless it is stress or is None beside a `model`. `keys` are those of its config section."""
    if series is not None and series.quantity == "stress":
        series, model = None, series
    records = {kind: each for kind, each in (("model", model), ("measured", series)) if each is not None}
    is_level = next(iter(records.values())).quantity == "wl"
    section = (LevelSettings if is_level else WindSettings).model_validate(keys)
    choices = choose(section, records, reference_year)
    used = {kind: records[kind] for kind in choices.route.records}
    return Study("s", used, choices, resampling(section, choices, replicates), seeds or Seeds(1))


def fit(series: Series, **options) -> Fit:
    return analyse(study(series, **options))
