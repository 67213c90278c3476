"""`boiwind grid` on 35 simulated years with a known field."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from boiwind.methods.grid.fit import draw_years
from boiwind.simulate.grid import SimulatedGrid
from tests.grid_files import results, run_grid

TRUTH = SimulatedGrid(12, 12)
REPLICATES = 100


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grid")
    TRUTH.write(folder, range(1979, 2014))
    run_grid(folder, replicates=REPLICATES, points={"buoy": [56.1, 1.7]})
    return folder


@pytest.fixture(scope="module")
def found(folder):
    return results(folder)


def test_the_known_field_is_recovered(found):
    truth, at = TRUTH.return_values(1e4), found.sel(return_period=1e4)
    # The standard error of a Gumbel ML return value; its scale is biased by -0.77 / n.
    variate, scale = np.log(1e4), TRUTH.scale.mean()
    error = scale * np.sqrt((1.109 + 0.514 * variate + 0.608 * variate**2) / 35)
    bias = -0.77 / 35 * scale * variate
    miss = at["omni"].to_numpy() - truth[0]
    assert miss.mean() == pytest.approx(bias, abs=3 * error / 12)
    assert miss.std() == pytest.approx(error, rel=0.2)
    assert at["omni_sd"].mean() == pytest.approx(error, rel=0.15)
    assert 0.85 < ((at["omni_lower"] < truth[0]) & (truth[0] < at["omni_upper"])).mean() < 0.99
    smoothed = 0.5 * truth[1:] + 0.25 * (np.roll(truth[1:], 1, 0) + np.roll(truth[1:], -1, 0))
    np.testing.assert_allclose((at["directional"] - smoothed).mean(["latitude", "longitude"]), bias, atol=error / 6)
    assert np.corrcoef(at["compound"].to_numpy().ravel(), truth[0].ravel())[0, 1] > 0.9
    assert abs((at["compound"] - truth[0]).mean()) < 0.5
    assert (found["compound"] >= found["directional"].max("sector")).all()


def test_fits_and_intervals_equal_those_of_scipy(found):
    cell = found.isel(latitude=3, longitude=5).sel(return_period=100)
    maxima = cell["omni_maxima"].to_numpy().astype(float)
    fit = stats.gumbel_r.fit(maxima)
    assert [cell["omni_location"], cell["omni_scale"]] == pytest.approx(fit, rel=1e-6)
    assert cell["omni"] == pytest.approx(stats.gumbel_r.ppf(0.99, *fit), rel=1e-6)
    drawn = np.array([stats.gumbel_r.fit(maxima[years]) for years in draw_years(35, REPLICATES, 1)])
    adjusted = stats.gumbel_r.ppf(0.99, *(drawn - drawn.mean(axis=0) + fit).T)
    assert [cell["omni_lower"], cell["omni_upper"]] == pytest.approx(np.percentile(adjusted, [2.5, 97.5]), rel=1e-6)

    raw = [
        stats.gumbel_r.fit(cell["directional_maxima"].sel(sector=s).to_numpy().astype(float)) for s in (330, 360, 30)
    ]
    smoothed = np.dot([0.25, 0.5, 0.25], [stats.gumbel_r.ppf(0.99, *each) for each in raw])
    assert cell["directional"].sel(sector=360) == pytest.approx(smoothed, rel=1e-6)
    sectors = stats.gumbel_r(cell["directional_location"].astype(float), cell["directional_scale"].astype(float))
    assert sectors.cdf(float(cell["compound"])).prod() == pytest.approx(0.99, abs=1e-6)


def test_the_outlier_check_prefers_the_true_distribution(folder, found):
    check = pd.read_csv(folder / "work/grid/outlier_check.csv", index_col="distribution")
    assert list(check.index) == ["gumbel", "gev", "exponential"]
    assert check["kolmogorov_smirnov"].idxmin() == "gumbel"
    assert (check["cells"] > 140).all()
    assert check["storms"].between(110, 143).all()
    cell = found.isel(latitude=0, longitude=0)
    maxima = cell["omni_maxima"].to_numpy().astype(float)
    for name, family, start in (("gumbel", stats.gumbel_r, ()), ("gev", stats.genextreme, (0,))):
        expected = -np.log(-family.logcdf(maxima.max(), *family.fit(maxima, *start))) - np.log(35)
        assert cell[f"outlier_{name}"] == pytest.approx(expected, abs=2e-3)


def test_the_exponential_outlier_is_that_of_the_whole_series(folder, found):
    series = xr.concat(
        [xr.load_dataset(path).isel(latitude=0, longitude=0) for path in sorted(folder.glob("*.nc"))], "time"
    )
    speed = np.hypot(series["u10"], series["v10"]).to_series()
    daily, threshold = speed.resample("1D").max(), speed.quantile(0.97)
    peaks = daily[(daily == daily.rolling(5, center=True, min_periods=1).max()) & (daily > threshold)] - threshold
    assert found["outlier_exponential"][0, 0] == pytest.approx(
        peaks.max() / peaks.mean() - np.log(len(peaks)), abs=0.15
    )
    months = speed.groupby(speed.index.year).idxmax().dt.month
    assert found["omni_months"][:, 0, 0].to_numpy().tolist() == [(months == m).sum() for m in range(1, 13)]


def test_parquet_holds_the_same_numbers(folder, found):
    table = pd.read_parquet(folder / "work/grid/return_values.parquet")
    assert len(table) == 144 * 14 * 7
    rows = table[(table["estimate"] == "directional") & (table["sector"] == "240")]
    mapped = rows.set_index(["return_period", "latitude", "longitude"])["upper"].to_xarray()
    np.testing.assert_array_equal(mapped, found["directional_upper"].sel(sector=240).sortby("latitude"))
    parameters = pd.read_parquet(folder / "work/grid/parameters.parquet").query(
        "estimate == 'compound' & parameter == 'scale'"
    )
    np.testing.assert_array_equal(parameters["value"], found["compound_scale"].to_numpy().ravel())


def test_a_named_point_gets_the_boi_tables_of_its_cell(folder, found):
    cell, tables = found.isel(latitude=0, longitude=1).sel(return_period=1e4), folder / "work/grid/tables"
    tails = pd.read_csv(tables / "buoy_2035_wind_Wbltails_30deg.csv", index_col=0)
    assert tails.loc["RV 10000 yr"].tolist() == pytest.approx(
        np.append(cell["compound"], cell["directional"]), abs=0.07
    )
    assert tails.loc["SD 10000 yr"].tolist() == pytest.approx(
        np.append(cell["compound_sd"], cell["directional_sd"]), abs=0.006
    )
    rose = pd.read_csv(tables / "buoy_2035_windrichting_30deg.csv", skiprows=1, index_col=0).loc["kans"]
    assert rose.tolist() == pytest.approx(TRUTH.rose, abs=0.01)
    twelve = pd.read_csv(tables / "buoy_2035_wind_condprob_12hour_30deg.csv", index_col=1).iloc[:, 1:]
    assert (twelve.diff().iloc[1:] <= 0).all(axis=None)
    frequency = np.exp((cell["directional_location"] - 35) / cell["directional_scale"])
    assert (twelve.loc[35].iloc[1:] * 365.25 * rose).tolist() == pytest.approx(frequency.to_numpy(), rel=3e-3)


def test_every_output_says_that_it_is_simulated_and_the_report_has_maps(folder, found):
    work = folder / "work"
    assert "SIMULATED" in found.attrs["title"]
    assert (work / "grid/SIMULATED.txt").exists() and (work / "grid/tables/SIMULATED.txt").exists()
    page = (work / "report/grid.html").read_text()
    assert "SIMULATED DATA" in page and "grid_plots/sectors.png" in page
    assert (work / "report/grid_plots/omni.png").stat().st_size > 10_000
    assert "grid.html" in (work / "report/index.html").read_text()
