import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.series.maxima import twelve_hour_maxima
from boiwind.series.model import ALL_MONTHS, Series
from boiwind.series.observed import Observed
from boiwind.series.peaks import decluster, peak_rows


def hours(start, end, step=1):
    return np.arange(np.datetime64(start, "s"), np.datetime64(end, "s"), np.timedelta64(step * 3600, "s"))


@given(st.lists(st.tuples(st.integers(1, 120), st.integers(0, 6)), max_size=60), st.sampled_from([1, 24, 96]))
def test_a_peak_has_nothing_higher_within_the_window(rows, window):
    hour, values = np.cumsum([gap for gap, _ in rows], dtype=int) - 500, np.array([float(v) for _, v in rows])
    beaten = [
        ((abs(hour - h) < window) & ((values > v) | ((values == v) & (hour < h)))).any()
        for h, v in zip(hour, values, strict=True)
    ]
    assert list(decluster(hour * 3600, values, window)) == [row for row, lost in enumerate(beaten) if not lost]


def test_storms_96_hours_apart_are_two_and_95_hours_apart_one():
    values = np.zeros(744)
    values[[100, 196, 400, 495]] = 20, 21, 22, 23
    series = Series(hours("2000-01-01", "2000-02-01"), values, "wind")
    assert list(peak_rows(series, 96, threshold=10)) == [100, 196, 495]


def test_no_storm_reaches_across_runs():
    time = np.tile(hours("2000-01-01", "2000-01-03", 12), 2)
    series = Series(time, np.array([1.0, 2, 3, 9, 8, 3, 2, 1]), "stress", run=np.repeat([0, 1], 4))
    assert list(peak_rows(series, 96)) == [3, 4]


def test_summer_gaps_do_not_shorten_the_record_but_winter_gaps_and_missing_years_do():
    time = hours("2001-01-01", "2005-01-01")
    series = Series(time, np.zeros(len(time)), "wind")
    months, years = series.months(), series.years()
    assert Observed(series.take(~np.isin(months, (7, 8)))).years() == pytest.approx(4)
    assert Observed(series.take(months != 1)).years() == pytest.approx(4 * (1 - 31 / 243.25))
    assert Observed(series.take(years != 2002)).years() == pytest.approx(3, abs=0.002)
    assert Observed(series.take(slice(None, None, 6))).total_years == pytest.approx(4)


def test_half_year_runs_make_whole_years():
    starts = np.repeat(np.arange("2001-01", "2002-01", dtype="datetime64[M]"), 3)
    times = [hours(start, start + np.timedelta64(6, "M"), 6) for start in starts]
    run = np.repeat(np.arange(len(times)), [len(time) for time in times])
    series = Series(np.concatenate(times), np.zeros(len(run)), "stress", run=run)
    labels = Observed(series).labels
    assert Observed(series).by_year(ALL_MONTHS) == pytest.approx(np.full(18, 365 / 365.25))
    assert all(len(set(series.months()[labels == year])) == 12 for year in range(18))


def test_a_long_run_keeps_its_calendar_years():
    time = hours("1990-01-01", "2030-01-01", 6)
    series = Series(time, np.zeros(len(time)), "stress", run=np.zeros(len(time), dtype=int))
    assert (Observed(series).labels == series.years() - 1990).all()


def test_a_12_hour_block_must_be_half_observed():
    time = hours("2000-01-01T07", "2000-01-02T06")
    series = Series(time, np.arange(23.0), "wind")
    assert list(time[twelve_hour_maxima(series, np.ones(23))].astype(str)) == [
        "2000-01-01T23:00:00",
        "2000-01-02T05:00:00",
    ]
