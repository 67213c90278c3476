"""The examples of the docs, run as they stand there."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from boiwind import api
from boiwind.config.load import load_config
from tests.support import ROOT, boiwind


def example(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1]


@pytest.fixture(scope="module")
def starter(tmp_path_factory):
    folder = tmp_path_factory.mktemp("starter")
    boiwind("init", folder / "boiwind.yaml")
    return folder


def shell(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True)


def test_python_make_and_cron(starter):
    result = shell([sys.executable, "-c", example("python.md", "python")], starter)
    assert result.returncode == 0, result.stderr
    assert float(result.stdout.split()[-1]) == pytest.approx(8 * np.log(4383e4) ** 0.5, rel=0.05)
    assert set(api.return_values(starter / "work/boiwind")["quantity"]) == {"stress", "potwind", "wl"}

    (starter / "Makefile").write_text(example("operations.md", "make"))
    assert "tar -cf" in shell(["make"], starter).stdout
    again = shell(["make"], starter)
    assert again.returncode == 0 and "tar -cf" not in again.stdout

    (starter / "work/boiwind").rename(starter / "nightly")
    (starter / "nightly.sh").write_text(example("operations.md", "sh"))
    for _ in range(2):
        night = shell(["sh", "nightly.sh"], starter)
        assert (night.returncode, night.stdout, night.stderr) == (0, "", "")
    config = starter / "boiwind.yaml"
    config.write_text(config.read_text().replace("wind: {}", "wind: {bias_factor: 1.3}"))
    night = shell(["sh", "nightly.sh"], starter)
    assert night.returncode == 1 and "bias_factor: 1.1 -> 1.3" in night.stdout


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
    modules = re.findall(r"`((?:\w+/)+\w+\.py)`", text)
    assert [link for link in links if not link.exists()] == []
    assert [name for name in modules if not (ROOT / name).exists() and not (ROOT / "boiwind" / name).exists()] == []
