import csv

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from boiwind.outputs.tidy import number_cell, read_cells, read_tidy, write_cells, write_tidy


def test_numbers_and_labels_come_back_exactly(tmp_path):
    values = np.append(np.random.default_rng(0).lognormal(0, 8, 2999), np.nan)
    write_tidy(pd.DataFrame({"station": ["NA", "007", "1e3"] * 1000, "value": values}), tmp_path / "t.csv")
    table = read_tidy(tmp_path / "t.csv")
    assert table["station"].tolist()[:3] == ["NA", "007", "1e3"]
    assert np.array_equal(table["value"], values, equal_nan=True)


def test_formulas_become_text_and_all_else_keeps_its_bytes(tmp_path):
    runs = ["=2+2", "@SUM(A1)", "+A1", "-A1", " =1", "a;=1", "'=1", "-1.5", "-", "a-b", "'s-Gravenhage", "007"]
    frame = pd.DataFrame({"run": runs, "=x": -1.0, "kind": pd.Categorical(["=a"] * len(runs))})
    write_tidy(frame, tmp_path / "t.csv")
    header, *rows = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    assert header == ["run", "'=x", "kind"]
    assert [row[0] for row in rows] == ["'=2+2", "'@SUM(A1)", "'+A1", "'-A1", "' =1", "a;'=1", "''=1", *runs[7:]]
    assert {tuple(row[1:]) for row in rows} == {("-1.0", "'=a")}
    assert read_tidy(tmp_path / "t.csv").to_dict("list") == frame.to_dict("list")


@given(st.lists(st.text("=+-@'; \t\n\",1a", min_size=1, max_size=6), min_size=1, max_size=20))
def test_any_text_comes_back(tmp_path_factory, runs):
    path = tmp_path_factory.getbasetemp() / "texts.csv"
    write_tidy(pd.DataFrame({"run": runs, "value": 1}), path)
    assert read_tidy(path)["run"].tolist() == runs


@given(st.lists(st.floats(), min_size=1), st.text('=a;," \n'))
def test_cells_are_written_as_pandas_writes_them(tmp_path_factory, values, text):
    first, second = (tmp_path_factory.mktemp("cells") / name for name in ("first.csv", "second.csv"))
    write_tidy(pd.DataFrame({"run": text, "value": values}), first)
    write_cells([row | {"value": number_cell(v)} for row, v in zip(read_cells(first), values, strict=True)], second)
    assert second.read_bytes() == first.read_bytes()
