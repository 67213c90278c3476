import re
from dataclasses import replace

import pytest

from tests import toy
from tests.support import read_results, stage, write_config

QUICK = {"fractions": [0.005, 0.02], "replicates": 5}


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diagnose")
    tides = replace(toy.tides(2, trend=0.004), direction=None, stress=None)
    stations = {
        "mast": toy.wind_station(folder, "mast", 1, method="pot") | {"name": "<b>Mast</b>"},
        "gauge": {
            "sources": {"measured_level": toy.write_table(tides, folder / "gauge.parquet") | {"simulated": True}},
            "level": {"sea_level_rise": 0, "shape_prior": None},
        },
    }
    settings = {"bootstrap": {"replicates": 0}, "diagnose": QUICK | {"subsample_years": 4}, "stations": stations}
    path = write_config(folder, settings)
    stage("diagnose", path)
    return path


def table(config, name):
    return read_results(config.parent / "work", f"diagnose_{name}")


def test_pages_are_linked_and_say_what_is_simulated(config):
    report = config.parent / "work" / "report"
    pages = {name: (report / f"diagnose-{name}.html").read_text(encoding="utf-8") for name in ("mast", "gauge")}
    assert {name: "SIMULATED" in page for name, page in pages.items()} == {"mast": False, "gauge": True}
    assert "<b>Mast" not in pages["mast"]
    assert "it takes an archive" in pages["mast"]
    assert "What would a trend do" in pages["gauge"]
    assert {"periods compared" in page for page in pages.values()} == {True}
    assert "subsamples of 4 years" in pages["gauge"]
    for name, page in pages.items():
        assert f"diagnose-{name}.html" in (report / "index.html").read_text(encoding="utf-8")
        assert {(report / file).is_file() for file in re.findall(r'src="(.*?)"', page)} == {True}
    assert table(config, "tails").groupby("station")["simulated"].all().to_dict() == {"gauge": True, "mast": False}


def test_the_trend_shows_in_the_measured_means_and_not_in_the_corrected_extremes(config):
    trends = table(config, "trends").query("station == 'gauge'").set_index(["sample", "term"])
    assert trends.loc[("annual_means", "slope"), "estimate"] == pytest.approx(0.004, abs=3e-4)
    assert trends.loc[("annual_means", "slope"), "rejected"]
    assert not trends.loc[("highest_peaks", "location_1"), "rejected"]


def test_it_judges_the_same_fits_as_the_methods_make(config):
    for command in ("fit", "bootstrap", "dependence", "tables"):
        stage(command, config)
    work = config.parent / "work"
    own = "station == 'gauge' and return_period == 10000"
    gw = table(config, "tails").query(f"{own} and tail == 'gw' and thresholds == 'equal' and fraction == 0.012")
    assert gw["value"].item() == pytest.approx(read_results(work).query(own)["value"].item(), abs=1e-3)
    compared = table(config, "periods").query(own)
    assert list(compared["first"]) == [1980, 1980, 2000]
    assert compared["value"].iloc[0] == pytest.approx(read_results(work).query(own)["value"].item())
    fitted = read_results(work, "parameters").query("station == 'mast' and parameter == 'threshold' and sectors < 16")
    tested = table(config, "type_one").query("station == 'mast' and sample == 'pot_peaks' and power == 1")
    assert len(tested) > 10
    assert list(tested["threshold"]) == list(fitted.set_index("sector").loc[tested["sector"], "value"])


def test_the_same_input_gives_the_same_bytes(config):
    files = sorted((config.parent / "work" / "results").glob("diagnose_*.csv"))
    before = [file.read_bytes() for file in files]
    stage("diagnose", config, "--force", "--station", "gauge")
    assert len(files) == 13
    assert [file.read_bytes() for file in files] == before


def test_a_record_that_is_too_short_gets_reasons(tmp_path):
    source = toy.write_table(toy.wind(1).take(slice(200)), tmp_path / "short.parquet")
    config = write_config(tmp_path, {"stations": {"short": {"sources": {"measured_wind": source}, "wind": {}}}})
    assert "supports none of the checks" in stage("diagnose", config)
    assert "too little data" in table(config, "left_out").set_index("check").loc["tails", "reason"]


def test_a_wrong_setting_is_named(tmp_path):
    config = write_config(tmp_path, {"diagnose": {"fractions": [1.2]}})
    assert "fractions" in stage("diagnose", config, status=2)


def test_hoek_van_holland(tmp_path, shared_data):
    source = {"files": str(shared_data / "knmi" / "hourly" / "uurgeg_330_*.zip")}
    stations = {
        "hoek": {"sources": {"measured_wind": source}, "wind": {"method": "annual_maxima", "clusters_per_hour": 0.5}}
    }
    config = write_config(tmp_path, {"diagnose": QUICK, "stations": stations})
    stage("diagnose", config)
    tails = table(config, "tails").query("fraction == 0.012 and thresholds == 'equal' and return_period == 10000")
    values = tails.set_index("tail")["value"]
    assert values["gw"] == pytest.approx(29.7, abs=0.05)
    assert values.idxmax() == "exponential"
    assert table(config, "type_one").query("test == 'anderson_darling'")["rejected"].mean() < 0.2


def test_the_five_tails_take_the_resolution_of_the_fit(tmp_path):
    """Another resolution spreads the ties otherwise, which moves a free shape."""
    rounded = replace(wind := toy.wind(1), value=wind.value.round(), direction=None)
    keys = {"shape_prior": None, "clusters_per_hour": 0.1}
    source = {"measured_wind": toy.write_table(rounded, tmp_path / "wind.parquet")}
    stations = {name: {"sources": source, "wind": keys | more} for name, more in (("a", {}), ("b", {"resolution": 2}))}
    quick = {"bootstrap": {"replicates": 0}, "diagnose": {"replicates": 0, "fractions": 0.012}}
    config = write_config(tmp_path, quick | {"stations": stations})
    stage("run", config)
    stage("diagnose", config)
    fitted = read_results(tmp_path / "work", "parameters").query("parameter == 'shape'").set_index("station")["value"]
    tails = table(config, "tails").query("tail == 'gw' and thresholds == 'equal'")
    compared = tails.groupby("station")["shape"].first()
    assert 0.01 < abs(fitted["a"] - fitted["b"]) < 0.1  # a step too coarse blurs the values, and no more
    assert compared.to_dict() == pytest.approx(fitted.to_dict(), abs=1e-3)
