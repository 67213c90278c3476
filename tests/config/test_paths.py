import os

import pytest

from boiwind.config.paths import expand, find_files
from boiwind.errors import ConfigError, DataError


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "study [2024]"
    for name in ("b.csv", "a.csv", "copy[1].csv", "old/1990/c.csv", "old/d.csv"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    return folder


def names(patterns, folder):
    return [path.name for path in find_files(patterns, folder)]


def test_patterns_keep_their_order_and_each_file_comes_once(folder):
    assert names(["b.csv", "./?.csv"], folder) == ["b.csv", "a.csv"]


def test_two_stars_reach_any_depth_and_folders_do_not_match(folder):
    assert names(["old/**/*.csv"], folder) == names(["old/**"], folder) == ["c.csv", "d.csv"]


def test_a_file_with_brackets_in_its_name(folder):
    assert names(["copy[1].csv", "[ab].csv"], folder) == ["copy[1].csv", "a.csv", "b.csv"]


def test_backslashes_separate_folders(folder):
    assert find_files([r".\old\1990\*.csv"], folder) == (folder / "old/1990/c.csv",)


def test_the_value_of_a_variable_is_no_pattern(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("DATA", str(folder))
    assert names(["${DATA}/old/*.csv"], tmp_path / "elsewhere") == ["d.csv"]
    assert expand("${DATA}/new", tmp_path) == folder / "new"
    monkeypatch.setenv("DATA", "*")
    with pytest.raises(DataError, match="no file matches"):
        find_files(["${DATA}.csv"], folder)


def test_home_and_parent_folders(folder, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(folder))
    assert names(["~/a.*", "../b.*"], folder / "old") == ["a.csv", "b.csv"]


def test_a_variable_without_a_value_is_named(folder, monkeypatch):
    monkeypatch.delenv("DATA", raising=False)
    with pytest.raises(ConfigError, match="DATA is not set"):
        expand("${DATA}/a.csv", folder)
    monkeypatch.setenv("DATA", "")
    with pytest.raises(ConfigError, match="DATA is empty"):
        expand("${DATA}/a.csv", folder)


def test_a_backslash_that_yaml_took_for_an_escape(folder):
    with pytest.raises(ConfigError, match="single quotes"):
        expand("data\new.csv", folder)


@pytest.mark.parametrize(("pattern", "message"), [("old", "is a folder"), ("*.nc", "no file"), ("x" * 999, "no file")])
def test_a_pattern_without_files(folder, pattern, message):
    with pytest.raises(DataError, match=message):
        find_files(["a.csv", pattern], folder)


@pytest.mark.skipif(os.name == "nt", reason="drives exist on Windows")
def test_a_drive_letter_on_another_system(folder):
    with pytest.raises(DataError, match="Windows path"):
        find_files([r"D:\data\a.csv"], folder)
