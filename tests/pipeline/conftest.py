import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml

from tests import toy
from tests.support import stage, write_config


@dataclass
class Project:
    """Three wind stations of simulated data, and a work directory beside their config."""

    folder: Path

    @property
    def config(self):
        return self.folder / "config.yaml"

    @property
    def work(self):
        return self.folder / "work"

    def edit(self, change):
        settings = yaml.safe_load(self.config.read_text())
        change(settings)
        write_config(self.folder, settings)

    def published(self, *folders, work=None):
        root = work or self.work
        paths = (path for name in folders or ("tables", "results", "hydra-nl") for path in (root / name).rglob("*"))
        return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths if path.is_file()}


@pytest.fixture(scope="session")
def finished_project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    stations = {name: toy.wind_station(folder, name, seed) for seed, name in enumerate("abc")}
    stage("run", write_config(folder, {"bootstrap": {"replicates": 5}, "stations": stations}))
    return Project(folder)


@pytest.fixture
def project(finished_project, tmp_path):
    """A copy, already run."""
    return Project(shutil.copytree(finished_project.folder, tmp_path / "project"))
