"""What a row of a series is: as its source or format states it, or as its spacing shows beyond doubt."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.source import RowKind, Source
from boiwind.errors import DataError
from boiwind.series.model import Series
from boiwind.series.peaks import clock, decluster
from boiwind.series.raw import Ledger
from boiwind.series.regular import seconds

ROW_KINDS: tuple[RowKind, ...] = get_args(RowKind)
IN_WORDS: dict[RowKind | None, str] = {
    "regular": "values at a regular step",
    "high_waters": "high waters",
    "daily_maxima": "daily maxima",
    "monthly_maxima": "monthly maxima",
    "annual_maxima": "annual maxima",
    "peaks": "storm peaks",
    None: "rows of an unknown kind",
}
_FEWEST_ROWS = 5  # fewer have no spacing to speak of
_JUDGED_ROWS = 1_000_000
_OUTAGE_HOURS = 15 * 24  # a longer gap is taken for time not observed; shorter ones may be rows left out
_LONGEST_REGULAR_HOURS = 12  # rows further apart are as often maxima or means as they are readings
_ZONE_SECONDS = 3 * 3600


def _gaps(series: Series) -> FloatArray:
    """Hours between the rows of one run."""
    part = series.take(slice(_JUDGED_ROWS))
    gaps = np.diff(seconds(part)) / 3600
    return gaps if part.run is None else gaps[np.diff(part.run) == 0]


def _presence(gaps: FloatArray, step: float) -> float:
    """The rows that there are, over those that this step would give outside the outages."""
    return float(len(gaps) * step / np.where(gaps <= max(_OUTAGE_HOURS, 3 * step), gaps, step).sum())


def is_evenly_spaced(series: Series) -> bool:
    gaps = _gaps(series)
    return len(gaps) < 2 or bool((np.abs(gaps / np.median(gaps) - 1) < 0.11).mean() > 0.75)


def has_own_times(series: Series) -> bool:
    """Whether maxima are dated by when they fell, and not all by one time of the day, give or take summer time."""
    return len(np.unique(seconds(series) % 86400)) > 2


def block_numbers(series: Series, kind: RowKind | None = None) -> IntArray:
    """The day, month or year of each maximum, counted from 1970. A year may run from July to June."""
    kind, time = kind or series.rows, seconds(series)
    if not has_own_times(series):  # midnight in a zone east of Greenwich is the day before in UTC
        time = np.where(time % 86400 >= 86400 - _ZONE_SECONDS, time + _ZONE_SECONDS, time)
    if kind == "daily_maxima":
        return time // 86400
    months = time.astype("datetime64[s]").astype("datetime64[M]").view(np.int64)
    if kind == "monthly_maxima":
        return months
    return months // 12 if np.diff(months // 12).all() else (months - 6) // 12


def _lacks_low_values(series: Series) -> bool:
    """Whether the values stop short at the bottom, as in a list of all that passed a threshold."""
    values = series.value[:_JUDGED_ROWS]
    lowest, median = values.min(), np.median(values)
    has_edge = (values <= lowest + 0.1 * (median - lowest)).mean() > 0.02
    return bool(len(values) >= 200 and has_edge and (series.quantity == "wl" or lowest > median / 2))


def _is_regular(series: Series, gaps: FloatArray) -> bool:
    step = float(np.median(gaps))
    if _presence(gaps, step) < 0.9 and _lacks_low_values(series):
        return False
    return step <= _LONGEST_REGULAR_HOURS or is_evenly_spaced(series)


def is_one_a_tide(series: Series) -> bool:
    """By the spacing alone. High waters read from an hourly record are 12 or 13 hours apart."""
    tides = _gaps(series) / series.tide_hours
    near = tides[(tides > 0.72) & (tides < 1.28)]
    return bool(len(near) > len(tides) / 2 and 0.97 < near.mean() < 1.04)


def _is_every_tide(series: Series, gaps: FloatArray) -> bool:
    presence = _presence(gaps, series.tide_hours)
    is_whole = presence > 0.95 or (presence > 0.5 and not _lacks_low_values(series))
    return series.quantity == "wl" and is_one_a_tide(series) and is_whole and presence < 1.05


def _is_daily(series: Series, gaps: FloatArray) -> bool:
    presence = _presence(gaps, 24)
    is_whole = presence > 0.95 or (presence > 0.5 and not _lacks_low_values(series))
    return bool(is_whole and presence < 1.05 and 18 < np.median(gaps) < 30)


def _is_one_a_block(kind: RowKind) -> Callable[[Series, FloatArray], bool]:
    def fits(series: Series, gaps: FloatArray) -> bool:
        if series.run is not None or (gaps[:-1] + gaps[1:] < 24).any():  # two of these three share a month
            return False
        steps = np.diff(block_numbers(series, kind))
        return bool(steps.all() and (steps == 1).mean() > 0.6)

    return fits


_FITS: dict[RowKind, Callable[[Series, FloatArray], bool]] = {
    "high_waters": _is_every_tide,
    "annual_maxima": _is_one_a_block("annual_maxima"),
    "monthly_maxima": _is_one_a_block("monthly_maxima"),
    "daily_maxima": _is_daily,
    "regular": _is_regular,
}


def possible_kinds(series: Series) -> list[RowKind]:
    """Those that the spacing allows, the likeliest first. Any list can be one of peaks."""
    gaps = _gaps(series)
    return [kind for kind, fits in _FITS.items() if len(gaps) and fits(series, gaps)] or ["peaks"]


def _evident_kind(series: Series) -> RowKind | None:
    likeliest, *_ = possible = possible_kinds(series)
    if likeliest in ("high_waters", "annual_maxima"):
        return likeliest
    is_model = series.run is not None or series.quantity == "stress"
    if "regular" in possible and (np.median(_gaps(series)) <= _LONGEST_REGULAR_HOURS or is_model):
        return None if series.quantity == "wl" and is_one_a_tide(series) else "regular"
    # Means are dated by their day or month, and only maxima by a moment.
    if (
        likeliest == "monthly_maxima"
        and len(np.unique(series.time.astype("datetime64[D]") - series.time.astype("datetime64[M]"))) > 8
    ):
        return likeliest
    return likeliest if likeliest == "daily_maxima" and has_own_times(series) else None


def _spacing(series: Series) -> str:
    gaps = _gaps(series)
    if series.quantity == "wl" and is_one_a_tide(series):
        absent = 1 - _presence(gaps, series.tide_hours)
        if absent > 0.05:
            return (
                f"the {len(series):,} rows are whole tides apart, but {absent:.0%} of the tides between them are absent"
            )
    low, usual, high = np.quantile(gaps, [0.1, 0.5, 0.9]) / (scale := 24 if np.median(gaps) > 48 else 1)
    apart = f"{usual:.3g}" if is_evenly_spaced(series) else f"mostly {low:.3g} to {high:.3g}"
    edge = f", and none is below {series.value.min():.3g} {series.unit}" * _lacks_low_values(series)
    return f"the {len(series):,} rows are {apart} {'hours' if scale == 1 else 'days'} apart{edge}"


def _offers(series: Series) -> str:
    kinds = [
        kind
        for kind in possible_kinds(series)
        if kind != "regular" or series.quantity != "wl" or np.median(_gaps(series)) <= 3
    ]
    offers = [
        "rows: peaks and observed: [first, last] if they are the highest values of a known time"
        if kind == "peaks"
        else f"rows: {kind} if they are {IN_WORDS[kind]}"
        for kind in kinds or ["peaks"]
    ]
    return f"Give the source {', or '.join(offers)}." + " Means are of no use for extremes." * is_evenly_spaced(series)


def doubt(series: Series) -> str:
    """Why a series without a kind of row cannot be used, and what would help."""
    return f"{_spacing(series)}, which leaves open what a row is and how long the record is. {_offers(series)}"


def for_counting_storms(series: Series) -> tuple[Series, list[str]]:
    """Evenly spaced rows cover the same years whether they are maxima or readings, so storms can be counted."""
    if series.rows is not None or series.quantity == "wl" or not is_evenly_spaced(series):
        return series, []
    if (kind := possible_kinds(series)[0]) == "peaks":
        return series, []
    return replace(series, rows=kind), [
        f"{_spacing(series)} and are taken as {IN_WORDS[kind]}; means would give results that are far too low. "
        f"Give the source rows: {kind} to confirm it."
    ]


def _without_low_waters(series: Series, ledger: Ledger) -> Series:
    """The high waters of a list of all turning points, which has about two rows a tide and zigzags."""
    gaps, rises = _gaps(series), np.diff(series.value[:_JUDGED_ROWS]) > 0
    if not 0.15 < np.median(gaps) / series.tide_hours < 0.6 or np.diff(rises).mean() < 0.9:
        return series
    if (gaps == np.median(gaps)).mean() > 0.9 and np.median(gaps) % 1 == 0:  # readings every six hours zigzag too
        return series
    padded = np.pad(series.value, 1, constant_values=-np.inf)
    tops = np.flatnonzero((series.value > padded[:-2]) & (series.value >= padded[2:]))
    highs = series.take(tops[decluster(clock(series)[tops], series.value[tops], 0.6 * series.tide_hours)])
    if not is_one_a_tide(highs):
        return series
    ledger.drop("not a high water", len(series) - len(highs))
    ledger.warn(f"the list holds low waters too: its {len(highs):,} high waters are used, of {len(series):,} rows")
    return highs


def with_kind(series: Series, source: Source, ledger: Ledger) -> Series:
    """`series.rows` comes in as the format states it. The source overrules that, but never against the spacing."""
    stated = source.rows or ("high_waters" if source.high_waters and series.quantity == "wl" else series.rows)
    if stated == "high_waters" and series.quantity != "wl":
        raise DataError("rows: high_waters applies to water levels only.")
    if len(_gaps(series)) < _FEWEST_ROWS - 1:
        return replace(series, rows=stated or "regular")
    if series.quantity == "wl" and stated in (None, "high_waters"):
        series = _without_low_waters(series, ledger)
    if stated is None:
        return replace(series, rows=_evident_kind(series))
    if _can_be(series, stated):
        return replace(series, rows=stated)
    if source.rows is not None:
        raise DataError(f"{_spacing(series)}, so they are not {IN_WORDS[stated]}. {_offers(series)}")
    if (kind := _evident_kind(series)) is not None:
        ledger.warn(f"{_spacing(series)}, so they count as {IN_WORDS[kind]} and not as {IN_WORDS[stated]}")
    return replace(series, rows=kind)


def _can_be(series: Series, kind: RowKind) -> bool:
    if kind in ("annual_maxima", "monthly_maxima"):  # however many blocks are absent
        return series.run is None and bool(np.diff(block_numbers(series, kind)).all())
    if kind == "regular" and np.median(_gaps(series)) <= _LONGEST_REGULAR_HOURS:
        return True
    return series.run is None if kind == "peaks" else kind in possible_kinds(series)
