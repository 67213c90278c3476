"""The values of the worked example, which are computed from a description of the revision and not by KNMI."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boiwind.config.analysis import WindSettings
from boiwind.config.editions import EDITIONS
from boiwind.config.tables import TableSettings
from boiwind.config.tr406 import FrequencyGrid
from boiwind.curves.model import SECTOR_COLUMNS, Curves
from boiwind.methods.tr406.clustering import Clustering
from boiwind.methods.tr406.frequency_grid import rarities
from boiwind.outputs.boi_reading import read_boi_set
from boiwind.outputs.boi_tables import direction_tables, twelve_hour_tables, weibull_tables
from boiwind.outputs.load_curves import fit_load_curves
from boiwind.outputs.table_sds import table_sds
from boiwind.physics.drag import potential_wind
from boiwind.series.model import Series
from boiwind.stats.directions import sixteen_to_twelve
from validation import fitting

KEYS = EDITIONS["knmi-2026"]["defaults"]["wind"]
WIND, TABLES = WindSettings(**KEYS), TableSettings(**EDITIONS["knmi-2026"]["tables"])
PERIODS = np.array([10, 1e4, 1e7])
# The example's digits are those of a drag law tabulated at 0.1 m/s, which reads up to 1e-4 m/s low. Ours is solved.
DIGITS = 5e-4 + 1e-4
UNCORRECTED, CORRECTED = [26.310, 31.713, 35.954], [25.585, 31.582, 35.927]


def as_wind(stress):
    return potential_wind(np.asarray(stress), air_density=WIND.air_density, **WIND.potential_wind.model_dump())


def example(line=(WIND.cluster_line.intercept, WIND.cluster_line.slope)):
    """A stress of 0.2 ln(8766 / f) Pa."""
    rarity, first = rarities(8766, WIND.frequency_grid)
    levels, frequency = as_wind(0.2 * rarity * WIND.bias_factor), Clustering(8766, line).frequency(rarity)
    return Curves("a", "potwind", "gw", levels[None], frequency[None, None], first_tabled=first)


def only_table(files):
    return pd.read_csv(io.StringIO(next(iter(files.values()))), index_col=0)


def test_potential_wind():
    assert as_wind([0.5, 2, 5]) == pytest.approx([13.532, 23.650, 33.936], abs=DIGITS)


def test_return_values():
    assert example(None).levels_at(1 / PERIODS)[0, 0] == pytest.approx(UNCORRECTED, abs=DIGITS)
    assert example().levels_at(1 / PERIODS)[0, 0] == pytest.approx(CORRECTED, abs=DIGITS)


def test_the_weibull_curve():
    assert (example().frequency <= 1).sum() == 342
    shape, scale, reffreq = fit_load_curves(example(), TABLES).tails[0]
    assert (shape, round(scale, 4)) == (0.336, 12.7736)
    assert reffreq == pytest.approx(267.59, abs=0.005 + 0.009)  # the tabulated drag law takes off 0.009


def test_the_twelve_hour_column():
    table = only_table(twelve_hour_tables(fit_load_curves(example(), TABLES), 2035, np.ones(1)))
    assert table.iloc[-1, 0] == 37
    assert table["omni"][[1, 5, 13, 20, 25]].tolist() == [0.6786, 0.5258, 0.1709, 0.01386, 0.0004577]


@pytest.fixture(scope="module")
def stress():
    """Forty years that have the example's quantiles."""
    time = np.arange("1980", "2020", 3600, dtype="datetime64[s]")
    values = -0.2 * np.log((np.arange(len(time)) + 0.5) / len(time))
    return Series(time, np.random.default_rng(1).permutation(values), "stress")


def test_the_whole_analysis_gives_the_example(stress):
    curves = fitting.fit(stress, **KEYS | {"tail": "exponential"}).curves[-1]
    assert curves.levels_at(1 / PERIODS)[0, 0] == pytest.approx(CORRECTED, abs=0.02)


def test_replicates_are_uncorrected_stresses_passed_through_the_map_of_the_estimate(stress):
    stress = replace(stress, direction=np.random.default_rng(2).uniform(0, 360, len(stress)))
    keys, frequencies = KEYS | {"scale_sd": 0, "bias_factor": 1}, np.array([0.1, 1e-3])
    corrected, plain = (
        fitting.fit(stress, replicates=4, **keys | {"clusters_per_hour": clusters}).curves[0]
        for clusters in ("by_level", 1)
    )
    knots = np.logspace(2, -7.9, 500)
    source, target = (curves.estimate().levels_at(knots)[0, 0] for curves in (plain, corrected))
    expected = np.interp(plain.levels_at(frequencies)[1:], source, target, right=np.nan)
    assert np.isfinite(expected).all()
    assert corrected.levels_at(frequencies)[1:] == pytest.approx(expected, abs=2e-4)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.floats(50, 9000), st.integers(20, 200), st.floats(10, 2000))
def test_a_grid_rises_from_the_lowest_value_to_past_the_lowest_frequency(rate, per_decade, highest):
    rarity, first = rarities(rate, FrequencyGrid(per_decade=per_decade, highest=highest))
    assert rarity[0] == 0 and (np.diff(rarity) > 0).all() and rate * np.exp(-rarity[-1]) < 1e-8
    assert np.diff(rarity).max() < np.log(10) / per_decade + 3e-6
    assert rate * np.exp(-rarity[first]) == pytest.approx(min(rate, highest), rel=2e-6)


def weibull_sectors(quantity="potwind", unit=10.0):
    """Sectors that are exact Weibull curves, with replicates that are 0.9, 1 and 1.1 times the estimate."""
    levels = np.linspace(0, 5, 900)
    sixteen = 20 * np.exp(-((levels / np.linspace(0.8, 1, 16)[:, None]) ** 2))
    frequency = np.vstack([sixteen.sum(axis=0), sixteen_to_twelve(sixteen), sixteen])
    return Curves("a", quantity, "gw", np.outer([1, 0.9, 1, 1.1], unit * levels), np.tile(frequency, (4, 1, 1)))


def test_the_sds_of_30_degree_sectors_through_weibull_curves():
    curves, twelve = weibull_sectors(), SECTOR_COLUMNS[12]
    load = fit_load_curves(curves, TABLES)
    expected = 0.1 * curves.return_values(load.periods)[0]
    assert table_sds(load) == pytest.approx(expected, rel=1e-3)
    # They come from the replicates of the 22.5 degree sectors, whatever those of the 30 degree ones are.
    curves.frequency[1, twelve] *= 100
    assert table_sds(load) == pytest.approx(expected, rel=1e-3)
    own = table_sds(fit_load_curves(curves, TableSettings()))
    assert (own[twelve, -1] < 0.9 * expected[twelve, -1]).all()


def test_relative_sds_are_the_quotient_of_the_printed_numbers_and_are_read_back(tmp_path):
    load = fit_load_curves(weibull_sectors(), TABLES)
    absolute = only_table(weibull_tables(replace(load, settings=TableSettings()), 2035))
    files = weibull_tables(load, 2035, layout=TABLES.layout)
    quotient = absolute.loc["SD 1000 yr"] / absolute.loc["RV 1000 yr"]
    assert only_table(files).loc["SDrel 1000 yr"].tolist() == [float(f"{each:.6g}") for each in quotient]
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    found = read_boi_set(tmp_path)
    assert found.years == {("a", "potwind"): "2023"}
    pair = found.values["a", "potwind", "weibull", "16", "45", "1000"]
    assert pair == pytest.approx(absolute.loc[["RV 1000 yr", "SD 1000 yr"], "45"].tolist(), rel=1e-5)


def test_level_rows_use_the_printed_rose_and_start_at_one():
    rose = np.concatenate([[1], [0.01004, 0.98996 - 10 * 0.09], np.full(10, 0.09), np.full(16, 1 / 16)])
    load = fit_load_curves(weibull_sectors("wl", unit=1.0), TABLES)
    table = only_table({"": twelve_hour_tables(load, 2035, rose)["a_2035_wl_condprob_12hour_30deg.csv"]})
    assert (table.iloc[0, 1:] == 1).all() and table.iloc[-1, 0] == 5
    frequency = load.tails[1].frequency(np.array(3.0))
    assert table["30"][30] == pytest.approx(-np.expm1(-frequency / (365.25 * 0.01)), rel=5e-4)


def test_a_name_in_the_title_stays_one_cell():
    rose = np.concatenate([[1], np.full(12, 1 / 12), np.full(16, 1 / 16)])
    text = next(iter(direction_tables("a", 2035, rose, TABLES.layout, 'Hoek,\n"{id}"').values()))
    assert text.splitlines()[0] == '"Windsnelheidsverdeling Hoek, ""{id}"" (22.5 graden)"'
