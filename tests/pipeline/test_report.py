"""`boiwind report`, on simulated records."""

import os
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

from boiwind.config.analysis import WindSettings
from boiwind.outputs.report.station.model import Results
from boiwind.outputs.report.station.sectors import storm_shares
from boiwind.pipeline.stages import index
from boiwind.pipeline.task import Job, Upstream
from tests import toy
from tests.report_pages import ReadPage
from tests.support import read_results, stage, write_config
from validation import fitting

NAME = "<script>document.title='ran'</script> $x_$ & Co"
REFERENCES = [
    {"source": "Earlier", "quantity": "wl", "year": 2015, "values": {10: 3.0, 10000: 5.0}, "sd": {10: 0.05}},
    {"source": "Same", "quantity": "wl", "year": 2035, "values": {100: 4.0}},
    {"source": "By sector", "quantity": "potwind", "values": {10: 20}, "sectors": {10: {60: 17.5}}},
    {"source": "Undated", "quantity": "wl", "values": {1000: 4.5}},
    {"source": "Other wind", "quantity": "wind", "values": {10: 25}},
]


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")

    def source(name, series):
        return toy.write_table(series, folder / f"{name}.parquet")

    wind = toy.wind(1)
    model = source("model", toy.tides(2, years=100))
    stations = {
        "index": {
            "name": NAME,
            "sources": {
                "model_stress": source("stress", replace(wind, value=0.002 * wind.value**2, quantity="stress")),
                "measured_wind": source("wind", toy.wind(3)),
                "model_level": model | {"simulated": True},
                "measured_level": source("gauge", toy.tides(4, location=1.2, trend=0.003)),
            },
            "wind": {},
            "level": {},
            "reference_values": REFERENCES,
        },
        "no gauge": {"sources": {"model_level": model}, "level": {"reference": "index"}},
        "classic": {
            "sources": {
                "measured_wind": source("mast", replace(wind, time=wind.time + np.timedelta64(21 * 365, "D"))),
                "measured_level": source("old", replace(toy.tides(6), direction=None, stress=None)),
            },
            "wind": {"method": "pot"},
            "level": {"method": "annual_maxima", "trend": False},
        },
        "lost": {"sources": {"measured_wind": {"files": "absent.csv"}}, "wind": {}},
    }
    stage("run", write_config(folder, {"bootstrap": {"replicates": 10}, "stations": stations}), status=1)
    return folder / "work"


def read(work, station):
    return ReadPage(work / "report" / f"station-{station}.html")


def plots_of(work, station):
    return {path.stem for path in (work / "report" / f"station-{station}_plots").glob("*.png")}


def omni(work, station, quantity, method):
    rows = read_results(work).query("station == @station and quantity == @quantity and method == @method")
    return rows[rows["sector"] == "omni"].set_index("return_period")


@pytest.mark.parametrize(
    ("station", "position", "quantity", "method"),
    [("index", 0, "potwind", "gw"), ("index", 1, "wl", "gw"), ("no gauge", 0, "wl", "gw"),
     ("classic", 0, "wind", "pot"), ("classic", 1, "wl", "annual_maxima")],
)  # fmt: skip
def test_the_page_and_the_index_show_the_values_of_results(work, station, position, quantity, method):
    digits = 2 if quantity == "wl" else 1
    cells = [
        f"{row.value:.{digits}f} {row.lower:.{digits}f} to {row.upper:.{digits}f}"
        for row in omni(work, station, quantity, method).itertuples()
    ]
    assert read(work, station).rows("Estimate 95% interval")[position] == cells
    in_index = ReadPage(work / "report" / "index.html").rows(NAME if station == "index" else station)
    assert cells[1:] in [row[1:] for row in in_index]


def test_a_sector_table_shows_the_values_of_results(work):
    rows = read_results(work).query("station == 'no gauge' and sector == '292.5'")
    assert [cell.split()[0] for cell in read(work, "no gauge").rows("292.5")[0]] == [f"{v:.2f}" for v in rows["value"]]


def test_measured_dependence_stands_beside_that_of_the_model(work):
    assert set(read_results(work, "dependence").query("station == 'index'")["source"]) == {"model_level"}
    rows = read_results(work, "dependence_comparison").query("sector == '247.5' and fraction == 0.05")
    page = read(work, "index")
    expected = [f"{value:z.2f}" for pair in rows[["measured", "model"]].to_numpy() for value in pair]
    assert expected in [[cell.split()[0] for cell in row[2:] if cell] for row in page.rows("247.5")]
    assert "differ by more than their sampling error" in page.text


def test_the_values_come_first_then_the_warnings_then_the_evidence(work):
    text = read(work, "classic").text
    assert text.index("Estimate") < text.index("level: no wind directions") < text.index("Frequency curve")


def test_every_method_has_its_evidence(work):
    gw = {"frequency", "sample_fraction", "sectors", "sector_shares", "extremal_index", "model_against_measured"}
    level = {f"level_{name}" for name in gw} | {"dependence", "coverage"}
    assert plots_of(work, "no gauge") == level
    assert plots_of(work, "index") == level | {f"wind_{name}" for name in gw} | {"level_trend", "dependence_measured"}
    pot = {f"wind_{name}" for name in ("frequency", "threshold", "sectors", "sector_shares", "sector_fits")}
    assert plots_of(work, "classic") == pot | {"level_frequency", "level_maxima", "coverage"}
    assert read(work, "classic").text.count("wind directions") == 1


def test_pages_need_nothing_outside_their_folder_and_hold_no_local_path(work):
    pages = list((work / "report").glob("*.html"))
    assert len(pages) == 5
    for path in pages:
        page = ReadPage(path)
        assert all((path.parent / target).is_file() and not target.startswith(("/", "..")) for target in page.targets)
        assert str(work.parent) not in page.text and "script" not in page.tags
    assert read(work, "index").rows("measured_level")[-1] == ["gauge.parquet"]
    assert read(work, "no gauge").rows("level.reference") == [["index"]]


def test_the_banner_follows_simulated_input_even_through_a_reference_station(work):
    banners = {name: "SIMULATED DATA" in read(work, name).text for name in ("index", "no gauge", "classic")}
    assert banners == {"index": True, "no gauge": True, "classic": False}
    assert "SIMULATED DATA" in ReadPage(work / "report" / "index.html").text


def test_a_difference_with_reference_values_is_for_one_year_and_one_quantity(work):
    page, ours = read(work, "index"), omni(work, "index", "wl", "gw")["value"]
    assert page.rows("Earlier, for 2015") == [["3.00 SD 0.05", "5.00"]]
    assert page.rows("Difference, for 2015") == [[f"{ours[10] - 0.06 - 3:+.2f}", f"{ours[10000] - 0.06 - 5:+.2f}"]]
    assert page.rows("Difference")[-1] == [f"{ours[100] - 4:+.2f}"]
    assert page.rows("Undated") == [["4.50"]] and "state no year" in page.text
    assert page.rows("Other wind") == [["25.0"]] and "no result of wind speed" in page.text


def test_reference_values_by_sector_stand_in_their_own_column(work):
    page = read(work, "index")
    ours = read_results(work).query(
        "station == 'index' and quantity == 'potwind' and sectors == 12 and return_period == 10"
    )
    assert page.rows("By sector")[1][1] == "17.5"
    assert [f"{value:.1f}" for value in ours["value"]] in page.rows("Ours")


def test_the_residual_trend_is_that_of_a_regression(work):
    annual = pd.read_csv(work / "stages/prepare/index/measured_level/annual.csv").query("complete")
    line = linregress(annual["year"], annual["corrected_q99"])
    assert read(work, "index").rows("99% quantile")[0][:2] == [f"{1000 * line.slope:+.2f}", f"{1000 * line.stderr:.2f}"]


def test_a_failed_station_says_so_on_its_page_and_in_the_index(work):
    assert "Wind: no return values" in read(work, "lost").text
    assert "measured_wind could not be read" in read(work, "lost").text
    assert "Results are missing for lost." in ReadPage(work / "report" / "index.html").text


def test_the_index_links_other_pages_when_no_station_has_one(tmp_path):
    summary = {"page": {"title": "Wind over the grid", "href": "grid.html"}, "simulated": True}
    upstream = {"grid/page": Upstream(tmp_path, summary, ()), "grid/fit": Upstream(tmp_path, {}, ())}
    settings = index.Indexing("t", ["late", "buoy"], ["wrong"], ["late"], reference_year=2035, scenarios={}, fills={})
    index.index(Job("", "", settings, (), upstream, tmp_path))
    page = ReadPage(tmp_path / "report" / "index.html")
    assert page.targets == ["grid.html"]
    assert "No current page for wrong, late." in page.text and "SIMULATED DATA" in page.text


def test_a_report_without_replicates_is_the_same_wherever_it_is_made(tmp_path):
    made = []
    for folder in (tmp_path / "a", tmp_path / "b"):
        folder.mkdir()
        source = toy.write_table(replace(toy.wind(1), direction=None), folder / "mast.parquet")
        settings = {"bootstrap": {"replicates": 0}, "stations": {"mast": {"sources": {"measured_wind": source}}}}
        settings["stations"]["mast"]["wind"] = {}
        stage("run", write_config(folder, settings))
        made.append({path.name: path.read_bytes() for path in (folder / "work/report").rglob("*.*")})
    assert made[0] == made[1]
    assert "No intervals" in read(tmp_path / "a/work", "mast").text


def test_empirical_shares_of_pot_are_counts_of_storms():
    settings = WindSettings(method="pot")
    fit = fitting.fit(toy.wind(1), method="pot")
    results = Results("wind", settings, fit.curves, False, pd.DataFrame(), fit.evidence(), "measured")
    shares = storm_shares(results).dropna()
    np.testing.assert_allclose(shares.groupby(["source", "frequency"])["share"].sum(), 1)

    lowest = shares[(shares["source"] == "measured") & (shares["frequency"] == shares["frequency"].max())]
    observed = results.evidence["observed"]
    level = observed[observed["sectors"] != 12].groupby("sector")["level"].min().max()
    counts = observed[(observed["sectors"] == 16) & (observed["level"] >= level)]["sector"].value_counts()
    expected = counts.reindex(lowest["sector"], fill_value=0) / counts.sum()
    # A plotting position lies 0.44 below its count.
    np.testing.assert_allclose(lowest["share"], expected, atol=1 / counts.sum())


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_a_browser_shows_every_plot_and_the_name_as_text(work, tmp_path):
    probe = tmp_path / "probe.html"
    probe.write_text(
        f'<iframe src="{(work / "report/station-index.html").as_uri()}" width="400" onload="'
        "const d = this.contentDocument, page = d.documentElement;"
        "document.title = [[...d.images].filter(i => i.naturalWidth).length, d.scripts.length,"
        'page.scrollWidth <= page.clientWidth].join()"></iframe>'
    )
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", "--allow-file-access-from-files"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", probe.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    assert re.findall("<title>(.*)</title>", shown) == [f"{len(plots_of(work, 'index'))},0,true"]
