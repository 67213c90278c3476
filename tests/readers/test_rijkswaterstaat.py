"""Rijkswaterstaat's quality codes, methods and layouts, in made-up files."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from tests.readers import made_up
from tests.readers.made_up import DIRECTION, LEVEL, PEAKS, TIME, WIND, dropped, ingest, refusal, save

WINTER, CENTIMETRES = TIME + pd.Timedelta(hours=1), np.round(100 * LEVEL).astype(int)
CLOCK = TIME.tz_localize("UTC").tz_convert("Europe/Amsterdam")
TOP = LEVEL.argmax()


def export(rows=slice(None), **columns):
    return pd.DataFrame(
        {
            "MEETPUNT_IDENTIFICATIE": "Haven",
            "GROOTHEID_ CODE": "WATHTE",
            "EENHEID_CODE": "cm",
            "WAARNEMINGDATUM": WINTER[rows].strftime("%d-%m-%Y"),
            "WAARNEMINGTIJD (MET/CET)": WINTER[rows].strftime("%T"),
            "NUMERIEKEWAARDE": CENTIMETRES[rows],
        }
        | columns
    )


def waterinfo(quality, method="other:F007"):
    return export(KWALITEITSOORDEEL_CODE=quality, WAARDEBEPALINGSMETHODE_CODE=method).to_csv(sep=";", index=False)


def ddlpy(quality, method="F007"):
    columns = {
        "WaarnemingMetadata.Kwaliteitswaardecode": quality,
        "Meetwaarde.Waarde_Numeriek": CENTIMETRES.astype(float),
        "WaardeBepalingsMethode.Code": method,
        "Grootheid.Code": "WATHTE",
        "Eenheid.Code": "cm",
        "Code": "haven",
    }
    return pd.DataFrame(columns, WINTER.tz_localize("+01:00").rename("time")).to_csv()


def dia(quality):
    return made_up.dia(quality=quality)


def wia(quality):
    return dia(quality).replace("PAR;WATHTE;Waterhoogte;J", "GHD;WATHTE\nPAR;NVT")


CODES = [("25", 1, 0), ("91", 1, 0), ("50", 0, 0), ("75", 0, 0), ("83", 0, 1), ("99", 0, 0), ("55", 1, 1)]
TEXTS = [
    ("Afwijkende waarde i.v.m. extreme situatie", 1, 0),
    ("Afwijkende waarde na validatie goedgekeurd", 1, 0),
    ("Waarde beïnvloed door ijs", 1, 0),
    ("Niet-plausibele waarde", 0, 0),
    ("Afgekeurde waarde", 0, 0),
    ("Afwijkende waarde als gevolg van buiten meetbereik", 0, 1),
    ("Hiaat waarde", 0, 0),
    ("Something new", 1, 1),
]


@pytest.mark.parametrize(
    ("write", "quality", "kept", "warned"),
    [(write, *case) for write in (dia, wia, waterinfo, ddlpy) for case in CODES] + [(waterinfo, *c) for c in TEXTS],
)
def test_quality_of_the_highest_row(tmp_path, write, quality, kept, warned):
    result = ingest("measured_level", save(tmp_path / "a", write(np.where(np.arange(384) == TOP, quality, "00"))))
    assert_array_equal(result.series.time, TIME if kept else TIME.delete(TOP))
    assert_array_equal(result.series.value, LEVEL if kept else np.delete(LEVEL, TOP))
    assert [quality in warning for warning in result.warnings] == [True] * warned
    assert result.quality["flags"] == kept * warned and sum(dropped(result).values()) == 1 - kept


@pytest.mark.parametrize("write", [waterinfo, ddlpy])
@pytest.mark.parametrize(("method", "reason"), [("RWSM-F232", "forecast"), ("other:F227", "astronomical tide")])
def test_computed_rows_are_known_by_their_method(tmp_path, write, method, reason):
    result = ingest("measured_level", save(tmp_path / "a", write("00", np.where(np.arange(384) < 100, "F007", method))))
    assert_array_equal(result.series.value, LEVEL[:100])
    assert dropped(result) == {reason: 284}


@pytest.mark.parametrize("line", ["ANA;F232;", "WBM;RWSM-F232"])
def test_a_forecast_in_dia_is_refused(tmp_path, line):
    assert "only forecasts" in refusal("measured_level", save(tmp_path / "a", dia(0).replace("TYP", f"{line}\nTYP")))


def test_extremes_in_wia(tmp_path):
    text = made_up.dia_extremes().replace("MXP;2;WATHTE;Waterhoogte;J", "MXG;2;WATHTE\nMXP;2;NVT")
    assert_array_equal(ingest("measured_level", save(tmp_path / "a", text)).series.value, LEVEL[PEAKS])


@pytest.mark.parametrize("with_kinds", [True, False])
def test_measured_extremes_of_waterinfo(tmp_path, with_kinds):
    rows = np.column_stack([PEAKS[:-1], PEAKS[:-1] + 6]).ravel()
    levels = export(rows, GROEPERING_CODE="GETETM2", TYPERING_CODE="", ALFANUMERIEKEWAARDE="")
    kinds = levels.assign(TYPERING_CODE="GETETTPE", NUMERIEKEWAARDE="", **{"GROOTHEID_ CODE": "NVT"})
    kinds["ALFANUMERIEKEWAARDE"] = np.resize(["hoogwater", "laagwater"], len(rows))
    text = pd.concat([levels, kinds[::-1]] if with_kinds else [levels]).to_csv(sep=";", index=False)
    series = ingest("measured_level", save(tmp_path / "a", text)).series
    assert_array_equal(series.time, TIME[PEAKS[:-1]])
    assert series.high_waters
    assert "astronomical" in refusal("measured_level", save(tmp_path / "a", text.replace("GETETM2", "GETETBRKD2")))


def chart(path, columns):
    when = {"Datum": CLOCK.strftime("%d-%m-%Y"), "Tijd (NL tijd)": CLOCK.strftime("%R"), "Locatie": "Haven"}
    return save(path, pd.DataFrame(when | columns).to_csv(sep=";", decimal=",", index=False))


@pytest.mark.parametrize("as_table", [False, True])
def test_todays_chart(tmp_path, as_table):
    name = "Waterhoogte {}in Oppervlaktewater t.o.v. Normaal Amsterdams Peil in cm"
    path = chart(tmp_path / "a", {name.format("verwachting "): CENTIMETRES + 9, name.format(""): CENTIMETRES})
    settings = {"format": "table", "columns": {"time": ["Datum", "Tijd"], "value": name.format("")}}
    result = ingest("measured_level", path, **settings if as_table else {})
    assert_array_equal(result.series.time, TIME)
    assert_array_equal(result.series.value, LEVEL)
    assert (result.series.datum, result.warnings) == ("NAP", [])


def test_todays_chart_of_wind(tmp_path):
    columns = {"Windsnelheid in Lucht t.o.v. Mean Sea Level in m/s": WIND, "Windrichting in Lucht in graad": DIRECTION}
    series = ingest("measured_wind", chart(tmp_path / "a", columns)).series
    assert_array_equal([series.value, series.direction], [WIND, DIRECTION])
