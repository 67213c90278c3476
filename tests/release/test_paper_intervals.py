"""`interval: paper` gives the intervals of release d63b4ce."""

import tarfile

import yaml

from boiwind import api
from tests.release import surface
from tests.release.test_release import WITH_SD, assert_same_numbers
from tests.support import read_results, stage, write_config


def test_the_papers_intervals_are_the_released_ones(tmp_path):
    with tarfile.open(surface.ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    released = (tmp_path / "work").rename(tmp_path / "released")
    study = yaml.safe_load((tmp_path / "study.yaml").read_text())
    classical = {"peaks": "wind", "maxima": "wind", "gauge_peaks": "level", "gauge_maxima": "level"}
    stations = {name: own for name, own in study["stations"].items() if name in classical or "waves" in own}
    for name, part in classical.items():
        stations[name][part]["interval"] = "paper"
    settings = {key: study[key] for key in ("seed", "reference_year", "bootstrap")}
    config = write_config(
        tmp_path, settings | {"stations": stations, "regional": study["regional"] | {"interval": "paper"}}
    )
    for name in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "regional"):
        stage(name, config)
    then, work = api.return_values(released), tmp_path / "work"
    assert_same_numbers(then[then["station"].isin(classical)], api.return_values(work), WITH_SD)
    assert_same_numbers(read_results(released, "regional"), read_results(work, "regional"), WITH_SD)
