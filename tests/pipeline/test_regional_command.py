import shutil

import numpy as np
import pandas as pd
import pytest

from boiwind.config.waves import REGIONAL_METHODS
from boiwind.series.model import UNITS
from boiwind.simulate.region import coast, simulate_region
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.conditional_weibull import ConditionalWeibull
from tests.stats import wave_paper as paper
from tests.support import ROOT, read_results, stage, write_config

TRUTH = coast(5)


@pytest.fixture(scope="module")
def stations(tmp_path_factory):
    folder, stations = tmp_path_factory.mktemp("waves"), {}
    for name, records in simulate_region(TRUTH, 24, Seeds(1), quantities=("hm0", "tp")).items():
        sources = {}
        for quantity, series in records.items():
            path = folder / f"{name}_{quantity}.parquet"
            pd.DataFrame({"time": series.time, "value": series.value}).to_parquet(path)
            sources[quantity] = {"files": str(path), "unit": UNITS[quantity], "timezone": "UTC", "simulated": True}
        waves = {"depth": TRUTH[name].depth, "fetch": TRUTH[name].fetch}
        stations[name] = {"name": f"<b>{name}</b>", "sources": sources, "waves": waves}
    return stations


def heights_only(station, **waves):
    return {"sources": {"hm0": station["sources"]["hm0"]}, "waves": waves}


def test_a_simulated_region_from_files_to_report(stations, tmp_path):
    config = write_config(tmp_path, {"bootstrap": {"replicates": 100}, "stations": stations})
    stage("regional", config)
    rows = read_results(tmp_path / "work", "regional")
    assert ",".join(rows.columns) == "station,quantity,method,return_period,value,sd,lower,upper"
    assert len(rows) == 5 * 2 * 4 * 8
    assert rows.notna().all(axis=None)
    for row in rows.query("method == 'modified' and return_period <= 100").itertuples():
        assert abs(row.value - TRUTH[row.station].return_value(row.quantity, row.return_period)) < 3.5 * row.sd

    parameters = read_results(tmp_path / "work", "regional_parameters")
    fit = parameters.query("station == 'site2' and quantity == 'tp' and method == 'modified'")
    shape, scale, threshold, rate = fit.set_index("parameter").value[["shape", "scale", "threshold", "rate"]]
    own = rows.query("station == 'site2' and quantity == 'tp' and method == 'modified'")
    frequency = rate * np.exp((threshold / scale) ** shape - (own.value / scale) ** shape)
    np.testing.assert_allclose(frequency * own.return_period, 1)
    assert {"residual", "h1", "discordancy", "fetch_exponent", "exponent"} <= set(parameters.parameter)

    page = (tmp_path / "work/report/regional.html").read_text(encoding="utf-8")
    assert "SIMULATED" in page
    assert "&lt;b&gt;site1" in page
    assert "<b>" not in page
    assert 'href="regional.html"' in (tmp_path / "work/report/index.html").read_text(encoding="utf-8")
    assert " 0 done" in stage("regional", config)


def test_failed_sites_do_not_stop_the_region(stations, tmp_path):
    sites = {name: heights_only(station) for name, station in stations.items()}
    sites["site2"]["waves"] = {"threshold": 4.0, "shape": 2.5}
    sites["site3"]["waves"] = {"threshold": 15}
    sites["site4"]["sources"] = {"hm0": {"files": "absent.noos"}}
    sites["site5"]["waves"] = {"shape": {"tp": 3}}
    output = stage("regional", write_config(tmp_path, {"bootstrap": {"replicates": 0}, "stations": sites}), status=2)
    assert "without site3.hm0, site4.hm0, site5.waves" in output
    assert "needs the source tp" in output
    rows = read_results(tmp_path / "work", "regional")
    assert set(rows.station) == {"site1", "site2"}
    assert set(rows.method) == {"at_site", "simplified", "ordinary"}
    parameters = read_results(tmp_path / "work", "regional_parameters")
    fit = parameters.query("station == 'site2' and method == 'at_site'").set_index("parameter").value
    assert (fit["threshold"], fit["shape"]) == (4.0, 2.5)


def test_the_seven_dutch_sites(shared_data, tmp_path, monkeypatch):
    monkeypatch.setenv("BOIWIND_DATA", str(shared_data))
    config = tmp_path / "waves.yaml"
    shutil.copy(ROOT / "configs/waves.yaml", config)
    assert "only 4.0 years are observed" in stage("regional", config)
    rows = read_results(tmp_path / "work", "regional")
    assert rows.groupby("method").station.nunique().to_dict() == dict.fromkeys(REGIONAL_METHODS, 7)
    # The 10-year heights from table 2.1 of the paper, which has 24 years of measurements.
    heights = dict(zip(paper.SITES, ConditionalWeibull(*paper.AT_SITE[:, :4].T).level(0.1), strict=True))
    published = {name: heights[name.upper()] for name in ("son", "eld", "k13", "ym6", "eur")}
    ours = rows.query("method == 'simplified' and return_period == 10").set_index("station").value
    assert ours[list(published)].to_dict() == pytest.approx(published, rel=0.12)


def test_the_buoy_record(shared_data, tmp_path):
    def source(column, unit):
        columns = {"time": "time (YYYY-MM-DD-HH)", "value": column}
        files = str(shared_data / "buoys/A*.txt.gz")
        return {"files": files, "unit": unit, "timezone": "UTC", "columns": columns, "date_format": "%Y-%m-%d-%H"}

    sources = {"hm0": source("significant wave height (m)", "m"), "tm02": source("zero-up-crossing period (s)", "s")}
    output = stage("regional", write_config(tmp_path, {"stations": {"a": {"sources": sources, "waves": {}}}}))
    assert "needs at least 2 sites" in output
    assert "may be swell" in output

    record = pd.concat(pd.read_csv(path, sep=";") for path in sorted((shared_data / "buoys").glob("A*.txt.gz")))
    annual_maxima = record.iloc[:, 1].groupby(record.iloc[:, 0].str[:4]).max()
    rows = read_results(tmp_path / "work", "regional").query("quantity == 'hm0'").set_index("return_period")
    # A level with one storm a year above it is not reached in a share 1/e of the years.
    assert rows.lower[1] < annual_maxima.quantile(1 / np.e) < rows.upper[1]
