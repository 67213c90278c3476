"""The examples of the docs, run as they stand there."""

import contextlib
import io
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest

from boiwind import api
from boiwind.config.load import load_config
from tests import toy
from tests.support import ROOT, boiwind, write_config


def example(page, language, heading=""):
    text = (ROOT / "docs" / page).read_text()
    return re.search(rf"{heading}.*?```{language}\n(.*?)```", text, re.DOTALL)[1]


def environment(folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return os.environ | {"PATH": path, "DASK_TEMPORARY_DIRECTORY": str(folder)}


def shell(command, folder):
    return subprocess.run(command, cwd=folder, env=environment(folder), capture_output=True, text=True)


def configure(folder, tables=None, **wind):
    station = {"sources": {"measured_wind": {"files": "mast.parquet", "unit": "m/s", "timezone": "UTC"}}, "wind": wind}
    settings = {"bootstrap": {"replicates": 5}, "tables": tables or {}, "stations": {"mast": station}}
    return write_config(folder, settings, "boiwind.yaml")


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """A small project, and what the Python example printed when it ran that."""
    folder = tmp_path_factory.mktemp("documented")
    toy.write_table(toy.wind(1), folder / "mast.parquet")
    configure(folder)
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(example("python.md", "python"), {})
    return folder, printed.getvalue()


@pytest.fixture
def folder(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "project")


def test_python(first_run):
    assert "mast" in first_run[1]
    assert float(first_run[1].split()[-1]) == pytest.approx(8 * np.log(4383e4) ** 0.5, rel=0.05)


def test_make_remakes_the_delivery_when_a_delivered_file_changes_and_only_then(folder):
    (folder / "Makefile").write_text(example("operations.md", "make"))
    assert "tar -cf" in shell(["make"], folder).stdout
    again = shell(["make"], folder)
    assert again.returncode == 0 and "tar -cf" not in again.stdout

    work = folder / "work/boiwind"
    values = (work / "results/return_values.csv").read_bytes()
    boiwind("run", configure(folder, {"blocks_per_year": 360}), "--work-dir", work, "--jobs", 1)
    assert (work / "results/return_values.csv").read_bytes() == values
    assert "tar -cf" in shell(["make"], folder).stdout
    with tarfile.open(folder / "delivery.tar") as delivery:
        delivered = {member.name: delivery.extractfile(member).read() for member in delivery if member.isfile()}
    files = (path for name in ("tables", "hydra-nl") for path in (work / name).rglob("*") if path.is_file())
    assert delivered == {path.relative_to(work).as_posix(): path.read_bytes() for path in files}


def test_cron_prints_only_when_values_move(folder):
    api.run(folder / "boiwind.yaml", work_dir=folder / "work/boiwind").rename(folder / "nightly")
    (folder / "nightly.sh").write_text(example("operations.md", "sh", "## Cron"))
    for _ in range(2):
        night = shell(["sh", "nightly.sh"], folder)
        assert (night.returncode, night.stdout, night.stderr) == (0, "", "")
    boiwind("run", configure(folder, shape=1.5), "--work-dir", folder / "nightly", "--jobs", 1)
    night = shell(["sh", "nightly.sh"], folder)
    assert night.returncode == 1 and "wind.shape: null -> 1.5" in night.stdout


def test_the_cluster_gives_the_same_values(folder):
    values = folder / "work/boiwind/results/return_values.csv"
    before = values.read_bytes()
    shutil.rmtree(folder / "work/boiwind/stages/tables")
    values.unlink()
    with socket.create_server(("127.0.0.1", 0)) as free:
        script = example("operations.md", "sh", "## A cluster").replace("8786", str(free.getsockname()[1]))
    with (folder / "printed.txt").open("w") as printed:
        cluster = subprocess.Popen(
            ["sh", "-c", script], cwd=folder, env=environment(folder), stderr=printed, start_new_session=True
        )
    try:
        assert cluster.wait(180) == 0, (folder / "printed.txt").read_text()
    finally:
        os.killpg(cluster.pid, signal.SIGKILL)
    assert values.read_bytes() == before


def test_the_config_example_is_valid(tmp_path):
    (tmp_path / "c.yaml").write_text(example("config.md", "yaml"))
    assert list(load_config(tmp_path / "c.yaml").settings.stations) == ["hoekvanh"]


def test_the_api_raises_its_own_error(tmp_path):
    (tmp_path / "c.yaml").write_text("stations: {a: {sources: {measured_wind: {files: gone.csv}}, wind: {}}}")
    with pytest.raises(api.BoiwindError, match=r"gone\.csv"):
        api.run(tmp_path / "c.yaml", work_dir=tmp_path / "work")
    with pytest.raises(api.BoiwindError, match="missing values"):
        api.fit_gw_tail([1.0, np.nan])


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("docs/*.md")), ROOT / "README.md"], ids=lambda page: page.name)
def test_links_and_named_modules_exist(page):
    text = page.read_text()
    links = [page.parent / target for target in re.findall(r"\]\((?!https?:)([^)#]+)", text)]
    for target, anchor in re.findall(r"\]\(((?:[\w/-]+\.md)?)#([^)]+)", text):
        headings = re.findall(r"^#+ (.*)", (page.parent / target if target else page).read_text(), re.MULTILINE)
        assert anchor in {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
    modules = re.findall(r"`((?:\w+/)+\w+\.py)`", text)
    assert [link for link in links if not link.exists()] == []
    assert [name for name in modules if not (ROOT / name).exists() and not (ROOT / "boiwind" / name).exists()] == []
