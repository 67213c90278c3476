"""docs/walkthrough.md, followed from top to bottom on the real files."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from boiwind.config.load import load_config
from tests.pipeline.test_export import with_fortran_runtime
from tests.support import ROOT, boiwind, read_results

PAGE = (ROOT / "docs/walkthrough.md").read_text(encoding="utf-8")


def test_the_steps_give_what_the_page_says(shared_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "downloads").mkdir()
    for name in re.findall(r"^\| `([^`]+)` \|", PAGE, re.MULTILINE):
        for path in shared_data.glob(f"*/*/{name}*"):
            shutil.copyfile(path, tmp_path / "downloads" / path.name)
    shutil.copyfile(shared_data / "hydra/kust_zuid.sqlite", "kust_zuid.sqlite")

    config, settings, printed, shown = tmp_path / "boiwind.yaml", "", [], 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL):
        if language == "sh":
            program, *words = shlex.split(block)
            assert program == "boiwind"
            printed.append(boiwind(*words, *(["--jobs", 1] if words[0] == "run" else [])))
        elif language == "yaml":
            assert settings or len(load_config(config).settings.stations) == 3
            config.write_text(settings := settings + block)
        elif language == "python":
            call = [sys.executable, "-c", block]
            done = subprocess.run(call, env=with_fortran_runtime(), capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            printed.append(done.stdout)
        else:
            assert f"\n{block}" in f"\n{printed[-1]}"
            shown += 1
    found, first, second, _ = printed
    assert shown == 2

    assert "1975-12-31 to 1994-12-31" in found and "to 2025-05-" in found  # in UTC
    assert re.search(r"^fit ", first, re.MULTILINE) and not re.search(r"^(fit|bootstrap) ", second, re.MULTILINE)
    work = tmp_path / "work/boiwind"
    report = " ".join((work / "report/station-hoek.html").read_text(encoding="utf-8").split())
    for claim in ("day has one direction", r"rests on only \d+ complete years", r"\d+% the prior"):
        assert re.search(claim, PAGE)[0] in report
    assert "NOT the potential wind" in report
    assert all((tmp_path / path).exists() for path in re.findall(r"`(work/[^`]+)`", PAGE))
    now, later = (read_results(each).query("station == 'hoek'")["value"] for each in (work, work / "scenarios/high"))
    assert (later - now).to_numpy() == pytest.approx(0.75)
