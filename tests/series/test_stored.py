"""Times kept as stretches, months found by search, and columns read when used: all against plain arrays."""

from dataclasses import replace

import numpy as np
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.methods.analysis import analyse
from boiwind.series.model import ROW_FIELDS, Series
from boiwind.series.months import months_of
from boiwind.series.stepped import Stepped
from boiwind.series.store import StoredSeries, read_series, write_series
from boiwind.simulate.site import Site
from boiwind.stats.resampling.seeds import Seeds
from validation import fitting

STRETCHES = st.lists(st.tuples(st.sampled_from([1, 600, 44712, 86400, 86400 * 31, 10**7]), st.integers(1, 40)))


@given(st.lists(st.integers(-2, 2), max_size=40), st.lists(st.integers(0, 41)))
def test_stepped_numbers_come_back_however_they_were_cut(steps, cuts):
    numbers = np.cumsum([7, *steps])
    stepped = Stepped.of(np.split(numbers, sorted(cuts)))
    assert stepped[np.arange(len(numbers))].tolist() == numbers.tolist()
    assert len(stepped.corners) == np.count_nonzero(np.diff(steps)) + min(2, len(numbers))


@given(st.lists(st.tuples(st.integers(-400, 400), STRETCHES), min_size=1, max_size=4))
def test_months_are_those_of_the_calendar(runs):
    seconds = [86400 * day + np.cumsum([0, *(s for s, n in stretches for _ in range(n))]) for day, stretches in runs]
    time, run = np.concatenate(seconds).astype("datetime64[s]"), np.repeat(range(len(runs)), list(map(len, seconds)))
    months = months_of(Series(time, np.ones(len(time)), "wind", run=run if len(runs) > 1 else None))

    numbers = time.astype("datetime64[M]").astype(int)
    assert months.first_rows.tolist() == [0, *(1 + np.flatnonzero(np.diff(numbers) | np.diff(run)))]
    assert np.repeat(months.numbers, months.sizes).tolist() == numbers.tolist()
    assert months.rows_in((12, 1)).tolist() == np.isin(numbers % 12, (11, 0)).tolist()
    assert months.with_any(run == 0) == set(numbers[run == 0] % 12 + 1)


def test_the_years_of_a_long_series_are_those_of_the_calendar():
    time = np.arange("1958-12-31T23", "1982-01-01T01", dtype="datetime64[h]").astype("datetime64[s]")
    assert Series(time, np.ones(len(time)), "wind").years().tolist() == [moment.year for moment in time.tolist()]


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    series = Site().model(60, Seeds(1), ["model_stress"])["model_stress"]
    write_series(series, path := tmp_path_factory.mktemp("stored") / "stress.parquet")
    pq.write_table(pq.read_table(path), path, row_group_size=9_999)
    return series, path


def test_a_stored_series_is_the_one_that_was_written(archive):
    series, path = archive
    rows = np.arange(0, len(series), 7)
    assert np.array_equal(StoredSeries.open(path).seconds_at(rows), series.time[rows].astype(int))
    stored = StoredSeries.open(path)
    for found, expected in ((read_series(path), series), (stored.take(rows), series.take(rows))):
        assert len(found) == len(expected)
        assert found.step_hours() == expected.step_hours()
        assert found.run_names == series.run_names
        for name in ROW_FIELDS:
            np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))


def test_a_stored_series_tells_its_columns_without_reading_them(archive):
    series, stored = archive[0], StoredSeries.open(archive[1])
    for each in (series, stored):
        assert [name for name in ROW_FIELDS if each.has_column(name)] == ["time", "value", "direction", "run"]
    assert not {"time", "value", "direction", "run"} & vars(stored).keys()


def test_the_gw_method_never_holds_all_times_of_an_archive(archive):
    """They would take as much memory as its values and directions together."""
    series, stored = archive[0], StoredSeries.open(archive[1])
    study = fitting.study(None, model=series, replicates=3)
    fits = [analyse(replace(study, records={"model": each})) for each in (series, stored)]
    assert np.array_equal(fits[0].curves[0].levels, fits[1].curves[0].levels)
    assert all(table.equals(fits[0].evidence()[name]) for name, table in fits[1].evidence().items())
    assert "time" not in vars(stored)
