"""The quick ways through a clean table give what the careful ones give: series, summary, warnings or error."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boiwind.errors import DataError
from boiwind.readers.text import cells, columns, decoding, times
from tests.readers.made_up import SAMPLES, ingest, knmi_hourly, refusal, save

TWO = {"columns": {"time": ["date", "time"]}}
# The separator, the decimal mark, the spelling of each time column, and the keys of the source.
LAYOUTS = [
    (",", ".", ["%Y-%m-%d %H:%M:%S"], {}),
    (",", ".", ["%Y-%m-%dT%H:%M:%SZ"], {}),
    ("\t", ".", ["%Y-%m-%dT%H:%M+01:00"], {}),
    (",", ".", ['"%Y-%m-%d %H:%M"'], {"timezone": "Europe/Amsterdam"}),
    ("|", ".", ["%Y%m%d%H%M"], {}),
    (",", ".", ["%Y-%m-%d", "%H:%M"], TWO),
    (",", ".", [" %Y%m%d", " %H%M"], TWO),
    (";", ",", ["%d-%m-%Y %H:%M"], {}),
    (";", ",", ["%-d-%-m-%Y %-H:%M"], {}),
    (";", ",", ["%d-%m-%Y", "%H:%M:%S"], TWO),
    (";", ",", ["%d/%m/%y %H:%M"], {"date_format": "%d/%m/%y %H:%M"}),
]
CELLS = [
    "", " ", "NaN", "#N/A", "####", "-999", "1,5", "1.5", "1.234", "1.234.567", "1e3", "ZW", "12°", "é", '"', '"7"',
    ' "7"', '"7" ', '"7"7', '7"', '"7,5"', '"7;5"', '"7\n5"', '""', '"7""5"', "# note", '"# note"', " #", "time",
    "2019-02-30 00:00", "2019-10-14", "2019-10-14 24:00", "2019-10-14 25:00", "2019-10-14T01:00", "2019-10-14  01:00",
    "2019-10-14 01:00 CET", "2019-10-14 01.00", "2019-10-14 1", "2019-10-14 é", "2019-10-1é", "10-14-2019 01:00",
    "14/10/19", "14/10/19 1:5", "31/02/19 01:00", "14 okt 2019 01:00", "2019101401", "20191014010030", "20191014",
    "2019-10-14-01", "20191014-0100", "1019-10-14 01:00", "24", "7.0",
    "2019-10-14 01", "2019-10-14T01:00Z", "2019-10-14T01:00-0130", "2019-10-14 01:00:60", "2019-10-14 01:00:00.6",
    "2019-10-14 01:00 ", "7\t", "\u20037", "7\u2003",
]  # fmt: skip
LINES = [
    "",
    "  ",
    "#",
    "# note",
    '# "note',
    "#,,",
    ",,",
    ";;",
    "####,1,2",
    "Total,1,2",
    "Source: KNMI",
    "2019",
    "1,2,3,4,5",
]


def table_rows(layout, start="2019-10-10", count=60):
    _, mark, spellings, _ = layout
    generator = np.random.default_rng(count)
    moments = pd.date_range(start, periods=count, freq="3h")
    values = [str(value).replace(".", mark) for value in generator.integers(20, 26, count) / 4]
    body = zip(*map(moments.strftime, spellings), values, map(str, 90 * generator.integers(4, size=count)), strict=True)
    return [["date", "time", "value", "direction"][-2 - len(spellings) :], *map(list, body)]


@st.composite
def tables(draw):
    layout = separator, _, _, keys = draw(st.sampled_from(LAYOUTS))
    # Summer time starts soon after the second; the third leaves the order of day and month open.
    start = draw(st.sampled_from(["2019-10-10", "2019-03-28 02:00", "1955-01-02"]))
    rows = table_rows(layout, start, draw(st.sampled_from([60, 1, 20])))
    places = st.integers(1, len(rows) - 1) | st.just(len(rows) - 1)
    for _ in range(draw(st.integers(0, 2))):
        rows[draw(places)][draw(st.integers(0, len(rows[0]) - 1))] = draw(st.sampled_from(CELLS))
    lines = [separator.join(row) for row in rows]
    if draw(st.integers(0, 2)) == 2:
        lines.insert(draw(places | st.just(len(lines))), draw(st.sampled_from([*LINES, lines[0], f"#{lines[1]}"])))
    above = draw(st.sampled_from(["", "Mast 3\nUnit: knots\n", "# Time zone: UTC+1\n\n", 'Zürich "west\n']))
    text = above + "\n".join(lines) + "\n\n"
    text = text[: len(text) - draw(st.sampled_from([1, 0, 2, 4, 7]))]
    return text.replace("\n", draw(st.sampled_from(["\n", "\r\n"]))), keys


def outcome(path, name="measured_wind", **keys):
    try:
        result = ingest(name, path, **keys)
    except DataError as error:
        return str(error)
    series = result.series
    return [
        np.asarray(column).astype(str).tolist() for column in (series.time, series.value, series.direction)
    ], result.quality


def careful_outcome(path, **keys):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(columns, "split_clean", lambda *_: None)
        patch.setattr(times, "as_timestamps", lambda column: column)
        patch.setattr(times, "split_clean_times", lambda *_: None)
        patch.setattr(times, "split_alike", lambda *_: None)
        patch.setattr(times, "_YEAR_FIRST", re.compile("(?!)"))
        patch.setattr(times, "_YEAR_LAST", re.compile("(?!)"))
        patch.setattr(cells, "_repeats", lambda _: False)
        return outcome(path, **keys)


@settings(max_examples=400)
@given(table=tables(), part=st.sampled_from([decoding.PART_LENGTH, 1, 200]))
def test_both_paths_agree(tmp_path_factory, table, part):
    text, keys = table
    path = save(tmp_path_factory.getbasetemp() / "mast.csv", text)
    expected = careful_outcome(path, **keys)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "PART_LENGTH", part)
        assert outcome(path, **keys) == expected


@pytest.mark.parametrize("layout", [*LAYOUTS, None])
def test_a_clean_table_needs_no_care(tmp_path, monkeypatch, layout):
    text = "".join(layout[0].join(row) + "\n" for row in table_rows(layout)) if layout else knmi_hourly()
    path, keys = save(tmp_path / "mast.csv", text), layout[3] if layout else {}
    expected = careful_outcome(path, **keys)
    for module, name in ((columns, "_split_with_care"), (times, "_split"), (times, "_by_format")):
        monkeypatch.delattr(module, name)
    assert not isinstance(expected, str)
    assert outcome(path, **keys) == expected


@pytest.mark.parametrize("sample", ["levels.dia", "extremes.dia"])
def test_dia_in_parts_equals_dia_whole(tmp_path, monkeypatch, sample):
    head, data = (SAMPLES / sample).read_text().split("[WRD]\n")
    expected = outcome(SAMPLES / sample, "measured_level")
    monkeypatch.setattr(decoding, "PART_LENGTH", 50)
    wrapped = re.sub(r"(.{30}[^;])", "\\1\n", data.replace("\n", ""))  # lines end inside items
    assert not isinstance(expected, str)
    assert outcome(save(tmp_path / sample, f"{head}[WRD]\n{wrapped}"), "measured_level") == expected
    items = data.split(":")
    items[39] = "x"
    assert "item 40, 'x', is not" in refusal(
        "measured_level", save(tmp_path / sample, f"{head}[WRD]\n{':'.join(items)}")
    )
