"""`boiwind init --from`: the config that it writes, and the lines that it leaves open."""

import re
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from boiwind import api
from boiwind.config.load import load_config
from boiwind.config.paths import find_files
from boiwind.pipeline.downloads.config_text import _spelled
from boiwind.pipeline.downloads.names import place_in_name
from tests.readers import made_up
from tests.readers.made_up import SAMPLES, save
from tests.support import boiwind, read_results, stage


def init(folder, *paths):
    config = folder / "found.yaml"
    return boiwind("init", config, "--from", *paths), config


def fit(config):
    for command in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables"):
        stage(command, config)


def stations(config):
    return yaml.safe_load(config.read_text(encoding="utf-8"))["stations"]


def test_real_downloads_run_unedited(tmp_path, shared_data):
    for name, number in (("IJmuiden_1883-1899", 1), ("IJmuiden_1900-1940", 2)):
        shutil.copy(shared_data / f"rws/high-waters/{name}.txt.gz", tmp_path / f"list{number}.txt.gz")
    output, config = init(tmp_path, tmp_path, shared_data / "knmi/hourly/uurgeg_330_2021-2030.zip")
    assert "knmi_high_waters, station IJmuiden Noordersluis, water level, 1900-01-01 to 1940-12-31, high w" in output
    found = stations(config)
    assert found["ijmuiden_noordersluis"]["sources"]["measured_level"] == {"files": ["list1.txt.gz", "list2.txt.gz"]}
    assert (len(found), found["ijmuiden_noordersluis"]["level"], found["station_330"]["wind"]) == (2, {}, {})
    config.write_text(config.read_text() + "bootstrap: {replicates: 2}\n")
    fit(config)
    assert set(read_results(tmp_path / "work")["station"]) == set(found)


def test_stations_sources_and_what_is_not_used(tmp_path):
    save(tmp_path / "in/two.txt", made_up.knmi_hourly(901) + made_up.knmi_hourly(902).partition("\n\n")[2])
    save(tmp_path / "in/deeper/a.dia", made_up.dia(rows=slice(200)))
    save(tmp_path / "in/deeper/b.dia", made_up.dia(rows=slice(200, None)))
    save(tmp_path / "in/msl.dia", made_up.dia(datum="MSL"))
    save(tmp_path / "in/error.txt", "<html>Too many requests</html>")
    made_up.dcsm_run(tmp_path / "in/model_his.nc", days=3)
    output, config = init(tmp_path, tmp_path / "in")
    assert "error.txt: not used" in output and "16 days are too few" in config.read_text()
    found = {name: station["sources"] for name, station in stations(config).items()}
    assert found["station_902"] == {"measured_wind": {"files": ["in/two.txt"], "location": "902"}}
    assert found["made_up_haven"] == {
        "measured_level": {"files": ["in/deeper/a.dia", "in/deeper/b.dia"]},
        "model_level": {"files": ["in/model_his.nc"], "location": "HAVEN"},
    }
    assert found["made_up_haven_2"] == {"measured_level": {"files": ["in/msl.dia"]}}
    stage("ingest", config)


def test_the_method_follows_the_rows(tmp_path):
    generator = np.random.default_rng(1)
    rows = "".join(f"{year};{generator.gumbel(250, 30):.0f}\n" for year in range(1950, 2020))
    save(tmp_path / "haven.csv", "jaar;waterstand (cm NAP)\n" + rows)
    time = pd.Timestamp("1990") + pd.to_timedelta(generator.exponential(900, 200).cumsum().round() + range(200), "h")
    peaks = {"time (UTC)": time, "wind speed (m/s)": 20 + generator.exponential(2, 200)}
    pd.DataFrame(peaks).to_csv(tmp_path / "storms.csv", index=False)
    found = stations(config := init(tmp_path, tmp_path)[1])
    assert (found["haven"]["level"], found["storms"]["wind"]) == ({"method": "annual_maxima"}, {"method": "pot"})
    assert "rows: peaks and observed:" in boiwind("check", config, status=2)
    text = config.read_text().replace("rows: FILL_IN", "observed: [1990, 2012]\n        rows: peaks")
    config.write_text(text + "bootstrap: {replicates: 2}\n")
    fit(config)
    assert set(read_results(tmp_path / "work")["station"]) == {"haven", "storms"}


def test_check_points_to_each_marked_line(tmp_path):
    save(tmp_path / "odd.csv", "time,a,b\n2020-01-01 00:00,1,2\n")
    made_up.table(tmp_path / "mast.csv", made_up.TIME.tz_localize("UTC"), made_up.WIND)
    _, config = init(tmp_path, tmp_path, SAMPLES / "seasonal_system5.19810101.00.nc")
    output, lines = boiwind("check", config, status=2), config.read_text().split("\n")
    marked = [number for number, line in enumerate(lines, 1) if "FILL_IN" in line]
    assert list(map(int, re.findall(r"found.yaml, line (\d+):", output))) == marked
    for question in ("There are time, a, b", "state no unit", "latitude 52 to 53", "What do the files hold"):
        assert question in output
    with pytest.raises(api.BoiwindError, match="replace FILL_IN") as refusal:
        api.run(config, work_dir=tmp_path / "work")
    assert str(refusal.value) in output and not (tmp_path / "work").exists()
    answers = {
        "FILL_IN: {}": "wind: {}", "FILL_IN:": "measured_wind:", "unit: FILL_IN": "unit: m/s",
        "value: FILL_IN": "value: b", "point: FILL_IN": "point: [52.5, 3.5]",
    }  # fmt: skip
    config.write_text(re.sub("|".join(map(re.escape, answers)), lambda mark: answers[mark[0]], "\n".join(lines)))
    assert "is valid: 3 station(s)" in boiwind("check", config)
    stage("ingest", config)


@pytest.mark.parametrize(("name", "key"), [("wins50_wspeed", "height"), ("era5_oldcds_expver_u100v100", "variables")])
def test_all_that_a_grid_leaves_open_is_asked_at_once(tmp_path, shared_data, name, key):
    [station] = stations(init(tmp_path, shared_data / f"netcdf/{name}.nc")[1]).values()
    assert {key for key, value in station["sources"]["measured_wind"].items() if value == "FILL_IN"} == {key, "point"}


def test_an_archive_with_other_files_and_a_table_without_a_zone(tmp_path):
    rows = "".join(f"{time};{level}\n" for time, level in zip(made_up.TIME, made_up.LEVEL, strict=True))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("haven[1].csv", "tijd;waterstand (m NAP)\n" + rows)
        archive.writestr("notes.txt", "About this download")
    output, config = init(tmp_path, tmp_path / "a.zip")
    assert "not used: notes.txt" in output and "timezone: replace FILL_IN" in boiwind("check", config, status=2)
    config.write_text(config.read_text().replace("FILL_IN", "UTC+1"))
    stage("ingest", config)


def test_tables_of_components_and_without_a_header(tmp_path):
    parts = {"valid_time": made_up.TIME.tz_localize("UTC"), "u10 (m/s)": made_up.WIND, "v10 (m/s)": made_up.WIND / 2}
    pd.DataFrame(parts).to_csv(tmp_path / "era5.csv", index=False)
    save(tmp_path / "bare.csv", "".join(f"2001,1,1,{hour},25{hour}\n" for hour in range(24)))
    found = stations(init(tmp_path, tmp_path)[1])
    assert found["era5"]["sources"]["measured_wind"]["variables"] == ["u10 (m/s)", "v10 (m/s)"]
    assert found["bare"]["sources"]["FILL_IN"]["columns"] == "FILL_IN"


def test_names_stay_text(tmp_path):
    names = ["a #1: [x] 'é'.dia", "${HOME}.dia", "*.dia", 'b"\n  seed: 2.dia', "c\\d.dia"]
    files = [save(tmp_path / name, made_up.dia(place=f"No: #{number}")) for number, name in enumerate(names)]
    loaded = load_config(init(tmp_path, *files)[1]).settings.stations.values()
    assert [station.name for station in loaded] == [f"Made-up No: #{number}" for number in range(len(names))]
    assert [find_files(each.sources["measured_level"].files, tmp_path) for each in loaded] == [(f,) for f in files]


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\ufffd")))
def test_any_text_survives_yaml(text):
    assert yaml.safe_load(f"key: {_spelled(text)}") == {"key": text}


@pytest.mark.parametrize(
    ("name", "place"),
    [("DenHelder_1851-1899.txt.gz", "DenHelder"), ("mast_2_wind_2020-01.csv", "mast 2"), ("1998.csv", "folder")],
)
def test_places_in_file_names(tmp_path, name, place):
    assert place_in_name(name, tmp_path / "folder" / name) == place


def test_many_files_get_a_pattern_only_if_it_fits(tmp_path):
    files = [save(tmp_path / f"part{n}.dia", made_up.dia(rows=slice(40 * n, 40 * n + 40))) for n in range(8)]
    for count, expected in ((8, ["part*.dia"]), (7, [path.name for path in files[:7]])):
        config = init(tmp_path, *files[:count])[1]
        assert stations(config)["made_up_haven"]["sources"]["measured_level"]["files"] == expected
        config.unlink()


def test_where_the_config_goes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = SAMPLES / "levels.dia", SAMPLES / "knmi_hourly.txt"
    boiwind("init", "--from", *files)
    boiwind("init", "--from", *files, "new/last.yaml")
    assert len(stations(tmp_path / "boiwind.yaml")) == 2
    assert "2 station(s), 2 file(s)" in boiwind("check", "new/last.yaml")
    assert "exists already" in boiwind("init", "--from", *files, status=2)
    assert "no config is written" in boiwind("init", "none.yaml", "--from", SAMPLES / "README.md", status=1)
    assert not (tmp_path / "none.yaml").exists()


@pytest.mark.parametrize(
    ("column", "is_asked"),
    [
        ("wind_speed_avg (m/s)", False),
        ("wind_speed_gust (m/s)", True),
        ("windsnelheid_max (m/s)", True),
        ("water_level_predicted (m)", True),
        ("waterstand (astronomisch, m NAP)", True),
        ("surge (m NAP)", True),
    ],
)
def test_a_column_of_gusts_or_computed_levels_is_not_taken_for_the_record(tmp_path, column, is_asked):
    table = pd.DataFrame({"time": made_up.TIME.tz_localize("UTC"), column: made_up.WIND / 4})
    table.to_csv(tmp_path / "a.csv", index=False)
    [source] = stations(init(tmp_path, tmp_path / "a.csv")[1])["a"]["sources"].values()
    assert source["columns"]["value"] == ("FILL_IN" if is_asked else column)
