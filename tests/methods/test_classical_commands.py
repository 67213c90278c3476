"""`pot` and `annual_maxima` through the command line."""

import numpy as np
import pandas as pd
import pytest

from boiwind.config.load import load_config
from tests.support import ROOT, read_results, stage, write_config

TO_TABLES = ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables")


def tables(folder, stations):
    config = write_config(folder, {"bootstrap": {"replicates": 30}, "stations": stations})
    for command in TO_TABLES:
        stage(command, config)
    return folder / "work"


@pytest.mark.parametrize(("method", "used"), [("pot", "peaks"), ("annual_maxima", "maxima")])
def test_simulated_wind_gives_tables_and_the_values_used(tmp_path, method, used):
    generator, time = np.random.default_rng(1), pd.date_range("1990-01-01", "2009-12-31T18:00", freq="6h")
    wind = pd.DataFrame(
        {"value": 8 * generator.weibull(2, len(time)), "direction": generator.uniform(0, 360, len(time))}
    )
    wind.assign(time=time).to_parquet(tmp_path / "wind.parquet")
    source = {"files": "wind.parquet", "unit": "m/s", "timezone": "UTC", "simulated": True}
    work = tables(tmp_path, {"mast": {"sources": {"measured_wind": source}, "wind": {"method": method}}})

    results = read_results(work)
    assert results.groupby("method").size().to_dict() == {method: 29 * 8, f"{method}_sector_sum": 8}
    assert ((results["lower"] < results["value"]) & (results["value"] < results["upper"])).all()
    omni = results[(results["method"] == method) & (results["sector"] == "omni")].set_index("return_period")
    assert omni.loc[10, "value"] == pytest.approx(8 * np.sqrt(np.log(14_610)), abs=1.5)

    table = pd.read_csv(next((work / "tables").glob("mast_*_Wbltails_30deg.csv")), index_col=0)
    assert table.loc["RV 10000 yr", "omni"] == pytest.approx(omni.loc[10_000, "value"], abs=0.06)
    twelve_hour = pd.read_csv(next((work / "tables").glob("mast_*_condprob_12hour_30deg.csv"))).iloc[:, 2:]
    assert (twelve_hour.diff().iloc[1:] <= 0).all(axis=None)

    rows = read_results(work, used)
    recorded = wind.set_index(time.tz_localize("UTC")).loc[pd.to_datetime(rows["time"]), "value"]
    assert rows["value"].to_numpy() == pytest.approx(recorded.to_numpy())


def test_the_methods_agree_on_the_10_year_values_of_hoek_van_holland(tmp_path, shared_data):
    sources = {
        "measured_wind": {"files": str(shared_data / "knmi/hourly/uurgeg_330_*.zip")},
        "measured_level": {"files": str(shared_data / "rws/dia/HOEKVHLD_obs19.txt*")},
    }
    methods = ("gw", "pot", "annual_maxima")
    stations = {m: {"sources": sources, "wind": {"method": m}, "level": {"method": m}} for m in methods}
    # The paper's 300 peaks in 39 years, for 14 years. With 300 here, the 10-year wind is 3 m/s higher, with a warning.
    work = tables(tmp_path, stations)
    results = read_results(work).query("sector == 'omni' and return_period == 10 and method in @methods")
    values = results.pivot(index="quantity", columns="method", values="value")
    assert values.shape == (2, 3)
    assert np.ptp(values.loc["wind"]) < 2
    assert np.ptp(values.loc["wl"]) < 0.2


def test_the_wbi_2017_config_holds_the_stations_of_the_paper(monkeypatch):
    monkeypatch.setenv("BOIWIND_POTENTIAL_WIND", "data")
    config = load_config(ROOT / "configs" / "wbi2017.yaml")
    stations = config.settings.stations
    assert (len(stations), config.broken) == (21, {})
    assert {(station.wind.method, station.wind.period) for station in stations.values()} == {("pot", (1970, 2008))}
    assert stations["hoek_van_holland"].reference_values[0].values == {10_000: 34.9}
