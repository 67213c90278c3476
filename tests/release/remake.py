"""Remakes d63b4ce.tar.xz with the release's own code. Nothing else may write it.

    git worktree add ../release d63b4ce
    PYTHONPATH=../release python tests/release/remake.py

The imports are the release's, so they do not follow a module that has moved since.

The archive holds study.yaml, its simulated data/, the work/ that the release made of them, the release's configs/, and
released.json with what is in no file. To stay small it lacks the plots and the large files of stages/, except for one
station. The folder in which it was made is called /study in the logs and in hashes.json.
"""

# ruff: noqa: I001 (it would take a module that has moved for a library)

import io
import json
import shutil
import subprocess
import tarfile
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pandas as pd
import surface
from pydantic import BaseModel

import boiwind
from boiwind.config.root import Settings
from boiwind.series.store import write_series
from boiwind.simulate.grid import SimulatedGrid
from boiwind.simulate.region import coast, simulate_region
from boiwind.simulate.site import Site
from boiwind.stats.seeds import Seeds

CHECKOUT = Path(boiwind.__file__).resolve().parents[1]
WHOLE_STATION = "gauge_maxima"


def write_inputs(data):
    series = Site().measured(12, Seeds(2))
    for name, model in Site().model(12, Seeds(1)).items():
        columns = {key: getattr(model, key) for key in ("value", "direction", "stress")}
        series[name] = replace(model, **{k: c.astype("f4").astype(float) for k, c in columns.items() if c is not None})
    for name, waves in simulate_region(coast(5), 3, Seeds(3)).items():
        series[name] = replace(waves["hm0"], value=waves["hm0"].value.round(2))
    for name, one in series.items():
        write_series(one, data / f"{name}.parquet")
    gauge = series["measured_level"]
    centimetres = (105 * gauge.value).round().astype(int)
    pd.DataFrame({"time": gauge.time, "value": centimetres}).to_csv(data / "high_waters.csv", index=False)
    SimulatedGrid(rows=2, columns=2, step_hours=24).write(data / "grid", range(2010, 2016))


def check_keys():
    """keys.yaml must give each field of each settings class a value that is not its default."""

    def fields(annotation):
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            for name, field in annotation.model_fields.items():
                yield from [(annotation.__name__, name), *fields(field.annotation)]
        for inner in get_args(annotation):
            yield from fields(inner)

    def changed(value):
        if isinstance(value, BaseModel):
            for name in value.model_fields_set:
                if getattr(value, name) != type(value).model_fields[name].default:
                    yield from [(type(value).__name__, name), *changed(getattr(value, name))]
        elif isinstance(value, dict | tuple):
            for inner in value.values() if isinstance(value, dict) else value:
                yield from changed(inner)

    configs = (config for *_, config, shown in surface.key_cases() if shown)
    absent = set(fields(Settings)).difference(*(changed(Settings.model_validate(config)) for config in configs))
    assert not absent, sorted(absent)


def describe(folder):
    work, other = folder / "work", folder.with_name("other")
    shutil.copytree(work, other)
    values = other / "results/return_values.csv"
    values.write_text("".join(values.read_text().splitlines(keepends=True)[:-1]))  # so that diff has a move to show
    return {
        "commands": surface.commands(),
        "signatures": surface.signatures(),
        "api_values": surface.api_values(),
        "outputs": surface.outputs(work),
        "status": surface.printed_json("status", folder / "study.yaml", "--work-dir", work)[1],
        "diff": surface.printed_json("diff", work, other)[1],
    }


def pack(folder):
    with tarfile.open(surface.ARCHIVE, "w:xz", preset=9) as archive:
        for path in sorted(filter(Path.is_file, folder.rglob("*")), key=lambda path: (path.suffix, path.name, path)):
            name = path.relative_to(folder)
            internal = name.is_relative_to("work/stages")
            large = path.suffix == ".png" or (internal and (path.suffix == ".parquet" or name.parts[2] == "fit"))
            if large and WHOLE_STATION not in str(name):
                continue
            content = path.read_bytes()
            if name.is_relative_to("work/logs") or path.name == "hashes.json":
                content = content.replace(bytes(folder), b"/study")
            assert not any(bytes(local) in content for local in (folder.parent, CHECKOUT, surface.HERE)), name
            member = tarfile.TarInfo(name.as_posix())
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))


if __name__ == "__main__":
    state = subprocess.check_output(["git", "describe", "--always", "--dirty", "--exclude=*"], cwd=CHECKOUT, text=True)
    assert state.startswith("d63b4ce") and "dirty" not in state, f"{CHECKOUT} is {state.strip()}, not the release"
    check_keys()
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(scratch).resolve() / "study"
        shutil.copytree(CHECKOUT / "configs", study / "configs")
        shutil.copy(CHECKOUT / "boiwind/simulate/starter.yaml", study / "configs")
        shutil.copy(surface.HERE / "study.yaml", study)
        write_inputs(study / "data")
        surface.run_study(study)
        (study / "released.json").write_text(json.dumps(describe(study), indent=1))
        pack(study)
