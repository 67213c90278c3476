"""Each text format and RData, against the numbers that its sample was made from."""

import gzip
import io
import json
import lzma
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from tests.readers import made_up
from tests.readers.made_up import DIRECTION, LEVEL, PEAKS, SAMPLES, TIME, WIND, dropped, ingest, refusal, save
from tests.support import boiwind, stage, write_config

ALL = slice(None)
TEXT_SAMPLES = {
    "knmi_hourly.txt": ("measured_wind", "knmi_hourly", WIND, ALL),
    "knmi_potential.txt": ("measured_wind", "knmi_potential", WIND, ALL),
    "knmi_high_waters.txt": ("measured_level", "knmi_high_waters", LEVEL, PEAKS),
    "levels.dia": ("measured_level", "dia", LEVEL, ALL),
    "extremes.dia": ("measured_level", "dia", LEVEL, PEAKS),
    "waterinfo_full.csv": ("measured_level", "waterinfo", LEVEL, ALL),
    "waterinfo_chart.csv": ("measured_level", "waterinfo", LEVEL, ALL),
    "levels.noos": ("measured_level", "noos", LEVEL, ALL),
}


def assert_is_sample(ingested, sample):
    name, found, values, rows = TEXT_SAMPLES[sample]
    assert ingested.quality["formats"] == [found]
    assert_array_equal(ingested.series.time, TIME[rows])
    assert_array_equal(ingested.series.value, values[rows])
    assert ingested.series.high_waters == (rows is PEAKS)
    assert ingested.warnings == []
    if name == "measured_wind":
        assert_array_equal(ingested.series.direction, DIRECTION)


def zipped(content, name="inner/data.txt"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
        archive.writestr("__MACOSX/._data.txt", b"\0\5")
        archive.writestr("README.txt", "About these data")
    return buffer.getvalue()


def tarred(content):
    buffer, entry = io.BytesIO(), tarfile.TarInfo("../../data.txt")
    entry.size = len(content)
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


SAVINGS = {
    "as it is": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": zipped,
    "tar": lambda text: tarred(text.encode()),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.replace("Made-up", "Made-\xfcp").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: text.replace("\n", "\n\n").encode(),
    "lower case": lambda text: text.lower().encode(),
    "title": lambda text: f"Copy for the dike study\n\n{text}".encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", TEXT_SAMPLES)
def test_samples_are_recognised_however_saved(tmp_path, sample, saving):
    path = save(tmp_path / "no_hint", SAVINGS[saving]((SAMPLES / sample).read_text()))
    assert_is_sample(ingest(TEXT_SAMPLES[sample][0], path), sample)


@pytest.mark.parametrize("sample", ["knmi_hourly.txt", "waterinfo_full.csv", "waterinfo_chart.csv"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_exports_saved_again_from_a_spreadsheet(tmp_path, sample, suffix):
    options = {"skiprows": 2, "skipinitialspace": True} if "knmi" in sample else {"sep": ";"}
    frame, path = pd.read_csv(SAMPLES / sample, **options), tmp_path / f"again.{suffix}"
    for name in {"Datum", "WAARNEMINGDATUM"} & set(frame):
        frame[name] = pd.to_datetime(frame[name], dayfirst=True)
    frame.to_excel(path) if suffix == "xlsx" else frame.to_csv(path, sep=";", decimal=",", date_format="%m/%d/%Y")
    assert_is_sample(ingest(TEXT_SAMPLES[sample][0], path), sample)


def test_the_config_supplies_what_a_cut_down_export_lacks(tmp_path):
    frame = pd.read_csv(SAMPLES / "waterinfo_full.csv", sep=";")[24:].iloc[:, 4:7]
    frame["NUMERIEKEWAARDE"] /= 100
    frame.to_csv(path := tmp_path / "cut.csv", index=False)
    assert "read as cm" in refusal("measured_level", path)
    result = ingest("measured_level", path, unit="m", datum="NAP")
    assert_is_sample(result, "waterinfo_full.csv")
    assert result.series.datum == "NAP"
    assert "says that it is in cm" in refusal("measured_level", SAMPLES / "levels.dia", unit="m")


def test_potential_wind_is_named_so_and_is_not_mixed_with_wind():
    assert ingest("measured_wind", SAMPLES / "knmi_potential.txt").series.quantity == "potwind"
    assert ingest("measured_wind", SAMPLES / "mast.csv", potential=True).series.quantity == "potwind"
    assert "one kind" in refusal("measured_wind", SAMPLES / "knmi_potential.txt", SAMPLES / "knmi_hourly.txt")


def test_knmi_calm_variable_blank_and_hour_24(tmp_path):
    text = "STN,YYYYMMDD,H,DD,FH\n1,20191231,21,0,0\n1,20191231,22,990,10\n1,20191231,23,,\n1,20191231,24,360,50\n"
    result = ingest("measured_wind", save(tmp_path / "a", text))
    assert_array_equal(result.series.direction, [np.nan, np.nan, 0])
    assert result.series.time[-1] == np.datetime64("2020-01-01T00")
    assert dropped(result) == {"missing value": 1}


def test_potential_wind_quality_codes(tmp_path):
    rows = ["250,2,60,0", "250,2,-1,2", "250,2,70,7", "250,2,300,100", "250,-1,80,6", "250,3,90,-1"]
    text = "DATE,TIME, DD,QDD, UP,QUP\n" + "".join(f"19500301,{n:02},{row}\n" for n, row in enumerate(rows, 1))
    result = ingest("measured_wind", save(tmp_path / "a", text))
    assert_array_equal([result.series.value, result.series.direction], [[6, 8], [250, np.nan]])
    assert "the highest 30 m/s" in result.warnings[0]
    assert "not a known quality code" in refusal("measured_wind", save(tmp_path / "a", text.replace(",100", ",5")))


def test_high_waters_with_their_kind_in_words(tmp_path):
    result = ingest("measured_level", save(tmp_path / "a", made_up.high_waters(named=True)))
    assert_is_sample(result, "knmi_high_waters.txt")
    assert result.series.datum == "NAP"


def test_noos_speed_takes_its_directions_from_a_second_file(tmp_path):
    speed = save(tmp_path / "speed", made_up.noos("wind_speed", WIND, zone="MET"))
    turned = np.where(DIRECTION < 90, DIRECTION + 360, DIRECTION)
    direction = save(tmp_path / "direction", made_up.noos("wind_direction", turned, zone="MET"))
    series = ingest("measured_wind", direction, speed).series
    assert_array_equal([series.value, series.direction], [WIND, DIRECTION])
    assert_array_equal(series.time, TIME - pd.Timedelta(hours=1))
    assert "directions only" in refusal("measured_wind", direction)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("measured_level", made_up.dia().replace("WATHTE", "WATHTBRKD"), "astronomical"),
        ("measured_level", made_up.dia().replace("TYP", "ANA;F012;\nTYP"), "astronomical"),
        ("measured_level", made_up.dia_extremes().replace("GETETM2", "GETETBRKD2"), "astronomical"),
        ("measured_level", made_up.waterinfo_full().replace("WATHTE", "WATHTBRKD"), "astronomical"),
        ("measured_level", made_up.noos("waterlevel_astro"), "astronomical"),
        ("measured_level", made_up.noos("waterlevel_surge"), "holds waterlevel_surge"),
        ("measured_level", made_up.noos(zone=""), "Give timezone:"),
        ("measured_level", made_up.knmi_hourly(), "holds wind"),
        ("measured_wind", made_up.dia(), "no measured wind"),
        ("measured_wind", "# STN,YYYYMMDD,FG\n1,20200101,50\n", "daily file"),
        ("measured_wind", "# STN,YYYYMMDD,HH,T\n1,20200101,1,50\n", "without wind"),
    ],
    ids=range(11),
)
def test_files_of_something_else_are_refused_by_name(tmp_path, name, text, cause):
    message = refusal(name, save(tmp_path / "other.txt", text))
    assert "other.txt" in message and cause in message


def test_rdata_runs_start_where_time_jumps():
    pytest.importorskip("rdata")
    wind, level = made_up.r_objects(tides=False), made_up.r_objects(tides=True)
    stress = ingest("model_stress", SAMPLES / "haven_wind.RData").series
    assert_array_equal([stress.value, stress.direction], [wind["mstress"], wind["dstress"]])
    assert_array_equal(stress.run, np.repeat([0, 1, 2], 40))
    assert stress.run_names == ("1990-10.00", "1990-10.01", "1991-04.00")
    assert stress.time[0] == np.datetime64("1990-10-01")
    tides = ingest("model_level", SAMPLES / "haven_multi_int.RData").series
    assert_array_equal([tides.value, tides.stress, tides.direction], [level[k] for k in ("wl", "mstress", "dstress")])
    assert tides.high_waters and tides.run_names == stress.run_names
    assert "_wind.RData" in refusal("model_stress", SAMPLES / "haven_multi_int.RData")
    assert "no object wl" in refusal("model_level", SAMPLES / "haven_wind.RData")


def test_ingest_writes_series_and_summary_and_a_bad_source_stops_no_other(tmp_path):
    save(tmp_path / "page.txt", "<!DOCTYPE html><title>503</title>")
    stations = {
        "good": {"sources": {"measured_level": {"files": str(SAMPLES / "levels.dia")}}},
        "bad": {"sources": {"measured_wind": {"files": "page.txt"}}},
    }
    output = stage("ingest", write_config(tmp_path, {"stations": stations}), status=1)
    assert "bad.measured_wind: page.txt: it is a web page" in " ".join(output.split())
    folder = tmp_path / "work" / "series" / "good"
    assert_array_equal(pd.read_parquet(folder / "measured_level.parquet")["value"], LEVEL)
    quality = json.loads((folder / "measured_level.quality.json").read_text())
    assert [row["value"] for row in quality["highest"]] == sorted(LEVEL, reverse=True)[:10]
    assert quality["highest"][0]["time"] == f"{TIME[LEVEL.argmax()]:%Y-%m-%d %H:%M}"
    assert (quality["datum"], quality["location"], quality["step_hours"]) == ("NAP", "HAVEN", 1)
    assert quality["coverage_by_year"] == {"2019": round(16 / 365, 3)}
    manual = (SAMPLES.parent / "docs" / "inputs.md").read_text()
    assert [key for key in quality if f"`{key}`" not in manual] == []


def test_the_config_beside_the_samples_reads_them(tmp_path):
    pytest.importorskip("rdata")
    boiwind("ingest", SAMPLES / "samples.yaml", "--work-dir", tmp_path, "--jobs", 1)
    assert len(list(tmp_path.glob("series/*/*.parquet"))) == 10
