import numpy as np
import pandas as pd

from boiwind.outputs.tidy import read_tidy, write_tidy


def test_numbers_and_labels_come_back_exactly(tmp_path):
    values = np.append(np.random.default_rng(0).lognormal(0, 8, 2999), np.nan)
    write_tidy(pd.DataFrame({"station": ["NA", "007", "1e3"] * 1000, "value": values}), tmp_path / "t.csv")
    table = read_tidy(tmp_path / "t.csv")
    assert table["station"].tolist()[:3] == ["NA", "007", "1e3"]
    assert np.array_equal(table["value"], values, equal_nan=True)
