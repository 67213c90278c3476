"""A damaged file gives a sound series or a DataError. BOIWIND_FUZZ=5000 tries more than the quick default."""

import gzip
import json
import os
import random

import numpy as np
import pandas as pd
import pytest

from boiwind.errors import DataError
from tests.readers.made_up import SAMPLES, ingest, save

ROUNDS = int(os.environ.get("BOIWIND_FUZZ", "25"))
WIND, LEVEL = ("measured_wind", {}), ("measured_level", {})
TARGETS = {
    **dict.fromkeys(
        ["knmi_hourly.txt", "knmi_daily.txt", "knmi_potential.txt", "mast.csv", "mast.gz", "mast.xlsx", "mast.parquet"],
        WIND,
    ),
    **dict.fromkeys(["levels.dia", "extremes.dia", "levels.noos", "knmi_high_waters.txt"], LEVEL),
    **dict.fromkeys(["waterinfo_full.csv", "waterinfo_chart.csv"], LEVEL),
}
TOKENS = [
    b"",
    b'"',
    b",",
    b";",
    b":",
    b"/",
    b"-",
    b"\n",
    b" ",
    b"#",
    b"9" * 25,
    b"1e999",
    b"0",
    "\u0663\u00b2".encode(),
]


def content(name, folder):
    if (SAMPLES / name).exists():
        return (SAMPLES / name).read_bytes()
    frame, path = pd.read_csv(SAMPLES / "mast.csv", parse_dates=["time"], nrows=30), folder / name
    if name == "mast.gz":
        return gzip.compress(frame.to_csv().encode(), mtime=0)
    frame.to_excel(path) if name == "mast.xlsx" else frame.to_parquet(path)
    return path.read_bytes()


def damaged(raw, generator):
    kind = generator.choice(["cut", "bytes", "tokens", "shuffle", "lines"])
    if kind == "cut":
        return raw[: generator.randrange(len(raw))]
    if kind in ("bytes", "tokens"):
        raw = bytearray(raw)
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(min(len(raw), generator.choice([400, len(raw)])))
            raw[at : at + 1] = generator.randbytes(1) if kind == "bytes" else generator.choice(TOKENS)
        return bytes(raw)
    lines = raw.splitlines(keepends=True)
    if kind == "lines":
        return b"".join(line * generator.choice([0, 1, 1, 1, 1, 2]) for line in lines[: generator.choice([8, 20, 999])])
    first = generator.randrange(min(len(lines), 20))
    return b"".join(lines[:first] + generator.sample(lines[first:], len(lines) - first))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("sample", TARGETS)
def test_damage_never_gives_a_traceback(tmp_path, sample):
    raw, (name, settings) = content(sample, tmp_path), TARGETS[sample]
    for seed in range(ROUNDS):
        path = save(tmp_path / f"seed{seed}", damaged(raw, random.Random(seed)))
        try:
            result = ingest(name, path, **settings)
        except DataError as error:
            assert path.name in str(error) and "\n" not in str(error)
        else:
            assert np.isfinite(result.series.value).all() and (np.diff(result.series.time.view(int)) > 0).all()
            json.dumps(result.quality, allow_nan=False)
        path.unlink()
