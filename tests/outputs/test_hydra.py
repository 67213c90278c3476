"""The Hydra-NL files, from curves with a known formula."""

from dataclasses import replace

import numpy as np
import pytest
import yaml
from scipy.stats import norm

from boiwind.config.tables import TableSettings
from boiwind.curves.model import COLUMNS, Curves
from boiwind.outputs.hydra import check, station_set
from boiwind.outputs.hydra.check import FormatError
from boiwind.outputs.hydra.curves import hydra_curves
from boiwind.outputs.hydra.station_set import HydraSet
from boiwind.outputs.load_curves import fit_load_curves

ROSE = np.concatenate([[1], np.arange(1, 13) / 78, np.arange(1, 17) / 136])
S_VALUES = {12: np.linspace(1, 2.1, 12), 16: np.linspace(0, 3, 16)}


def exponential(quantity="wl", scale=0.25, sd=0.2, replicates=20):
    """700 exp(-(x - 4 scale) / scale) a year, shared by ROSE. The replicates are shifted, with this SD."""
    rarity, shifts = np.linspace(0, 26, 200), norm.ppf((np.arange(replicates) + 0.5) / max(replicates, 1))
    shifts = np.append(0, shifts * sd / shifts.std(ddof=1) if replicates else [])
    frequency = np.tile(700 * ROSE[:, None] * np.exp(-rarity), (len(shifts), 1, 1))
    return Curves("here", quantity, "gw", scale * (4 + rarity) + shifts[:, None], frequency, ROSE, "NAP")


def tabulate(curves):
    return hydra_curves(fit_load_curves(curves, TableSettings()), "normal")


@pytest.fixture(scope="module")
def level():
    return tabulate(exponential())


@pytest.fixture(scope="module")
def wind():
    return tabulate(exponential("potwind", scale=1.2, sd=1))


def make_set(level, wind, station="here", rd=(67930.4, 445000), s_values=S_VALUES, rose=None):
    files = HydraSet(station, 2035, rose or wind.plain, 365.25, "normal")
    assert files.add_directions()
    files.add_wind(wind.plain, wind.integrated, paired=True)
    files.add_level(level.plain, level.integrated, rd)
    files.add_s_values(s_values, level.plain)
    files.add_settings()
    return files


@pytest.fixture(scope="module")
def files(level, wind):
    return make_set(level, wind).files


def numbers(text):
    return np.loadtxt(text.splitlines(), comments="*")


def test_integrated_return_values_rise_by_the_closed_form(level):
    table = level.return_values.query("return_period >= 100")
    share = np.array([ROSE[COLUMNS.index(column)] for column in zip(table["sectors"], table["sector"], strict=True)])
    exact = 1 + 0.25 * np.log(700 * share * table["return_period"].to_numpy())
    assert table["plain"].to_numpy() == pytest.approx(exact, abs=1e-3)
    assert table["value"].to_numpy() == pytest.approx(exact + 0.2**2 / (2 * 0.25), abs=1e-3)
    assert level.warnings == []


@pytest.mark.parametrize("suffix", ["30deg", "22hdeg"])
def test_the_files_hold_the_closed_form(files, suffix):
    for ending, factor in (("", 1), ("_metOnzHeid", np.exp(0.2**2 / (2 * 0.25**2)))):
        table = numbers(files[f"here_2035_wl_{suffix}{ending}.txt"])
        table = table[table[:, 0] >= 3]
        exact = -np.expm1(-factor * 700 / 365.25 * np.exp(-(table[:, :1] - 1) / 0.25))
        assert table[:, 1:] / exact == pytest.approx(1, abs=3e-3)


def test_a_whole_station_has_twelve_files_and_a_yaml(level, wind):
    whole = make_set(level, wind)
    assert len(whole.files) == 13
    assert whole.missing() == ""
    assert whole.files["here_2035_wl_30deg.txt"].splitlines()[2] == "* 67930, 445000"
    assert numbers(whole.files["here_2035_sigmafunctie_22hdeg.txt"])[0, 1] > 0  # 0 would mean independent
    assert yaml.safe_load(whole.files["here.yaml"])["with_uncertainty"] == {
        "wind_direction_probability": "here_2035_windrichting_30deg.txt",
        "wind_speed_probability": "here_2035_potwind_30deg_metOnzHeid.txt",
        "sea_level_probability": "here_2035_wl_30deg_metOnzHeid.txt",
        "sigma_function": "here_2035_sigmafunctie_30deg.txt",
    }


def test_steep_and_bounded_sectors_stay_positive_and_falling(wind):
    curves = exponential()
    above = curves.levels[0] - 1
    curves.frequency[:, 3] = 20 * np.exp(-((above / 0.15) ** 2))
    curves.frequency[:, 4] = 20.0 * (above < 0.5)
    assert fit_load_curves(curves, TableSettings()).tails[4] is None
    made = make_set(tabulate(curves), wind)
    assert made.missing() == ""
    for ending in ("", "_metOnzHeid"):
        table = numbers(made.files[f"here_2035_wl_30deg{ending}.txt"])
        assert (table[-1, 3:5] > 0).all() and (table[-1, 3:5] < table[-2, 3:5]).all() and (table[-2, 3:5] < 1e-30).all()
    plain = numbers(made.files["here_2035_wl_30deg.txt"])
    assert plain[plain[:, 0] == 1.3, 4] == pytest.approx(-np.expm1(-20 / 365.25 / ROSE[4]), rel=1e-4)


def test_a_missing_sector_costs_only_the_files_of_its_width(wind):
    curves = exponential()
    curves.frequency[:, 14] = np.nan
    made = make_set(tabulate(curves), wind)
    assert made.missing() == "no 16-sector sea level files (no estimate for sector 45)"
    assert len(made.files) == 11
    assert "here.yaml" in made.files


def test_a_sector_without_an_sd_costs_only_the_files_with_uncertainty(wind):
    curves = exponential()
    curves.frequency[1:, 2] = np.nan
    made = make_set(tabulate(curves), wind)
    assert made.missing() == "no 12-sector _metOnzHeid file of the sea level (no SD for sector 60)"
    assert list(yaml.safe_load(made.files["here.yaml"])) == ["plain"]


def test_no_yaml_names_part_of_a_set(level, wind):
    calm = ROSE.copy()
    calm[1:3] = 0, calm[1] + calm[2]
    for made, cause in (
        (make_set(level, wind, rd=None), "set rd"),
        (make_set(level, wind, s_values=None), "no s-value files"),
        (make_set(level, wind, s_values=S_VALUES | {12: np.append(np.ones(11), np.nan)}), "from sector 360"),
        (make_set(level, wind, rose=replace(wind.plain, direction_probability=calm)), "is 0 in sector 30"),
    ):
        assert "here.yaml" not in made.files
        assert cause in made.missing()


def test_names_stay_within_their_comments(level, wind):
    odd = replace(level, plain=replace(level.plain, datum="N\n0.1 Ä"))
    made = make_set(odd, wind, station="Fryslân").files
    assert all(text.isascii() for text in made.values())
    assert r"N\n0.1 \xc4" in made["Fryslân_2035_wl_30deg.txt"]
    assert yaml.safe_load(made["Fryslân.yaml"])["plain"]["sea_level_probability"] in made


def test_warnings_for_sectors_that_do_not_add_up_and_for_a_huge_error():
    curves = exponential(sd=0.9)
    curves.frequency[:, 1:] *= np.e
    summed, uncertain = tabulate(curves).warnings
    assert "5.19 instead of 4.94 m (plain)" in summed
    assert "from 4.94 to 6.56 m" in uncertain


def with_cell(text, row, column, cell):
    lines = text.splitlines()
    index = [i for i, line in enumerate(lines) if not line.startswith("*")][row]
    cells = lines[index].split()
    cells[column] = cell
    return "\n".join([*lines[:index], " ".join(cells), *lines[index + 1 :]]) + "\n"


def without_last(text, rows):
    return "".join(text.splitlines(keepends=True)[:-rows])


@pytest.mark.parametrize(
    ("kind", "damage", "rule"),
    [
        ("windrichting", lambda text: "\ufeff" + text, "ASCII"),
        ("windrichting", lambda text: text + "\n", "blank line"),
        ("windrichting", lambda text: with_cell(text, -1, 0, "0"), "called 360"),
        ("windrichting", lambda text: with_cell(text, 0, 1, "0.0129"), "sum to 1"),
        ("potwind", lambda text: with_cell(text, 5, 1, "NA"), "must be numbers"),
        ("potwind", lambda text: with_cell(text, 0, 1, "1 1"), "13 numbers"),
        ("potwind", lambda text: with_cell(text, -1, 2, "0"), "above 0"),
        ("potwind", lambda text: with_cell(text, 50, 2, "1"), "never rise"),
        ("potwind", lambda text: with_cell(text, -1, 2, text.splitlines()[-2].split()[2]), "fall strictly"),
        ("potwind", lambda text: with_cell(text, 1, 0, "1.0"), "speeds"),
        ("potwind", lambda text: without_last(text, 37), "speeds"),
        ("wl", lambda text: with_cell(text, 0, 3, "0.9999"), "exactly 1"),
        ("wl", lambda text: "*\n" + text, "third line"),
        ("wl", lambda text: text.replace("67930,", "67930.4,"), "third line"),
        ("wl", lambda text: with_cell(text, 3, 0, "1.25"), "by 0.1"),
        ("wl", lambda text: without_last(text, 21), "8 m"),
        ("sigmafunctie", lambda text: with_cell(text, 1, 0, "6.0"), "6.5"),
        ("sigmafunctie", lambda text: with_cell(text, 1, 4, "9"), "equal"),
        ("sigmafunctie", lambda text: text.replace("1.000", "0.000"), "independent"),
    ],
)
def test_each_rule_is_checked(files, kind, damage, rule):
    verify = {
        "windrichting": lambda text, _: check.check_directions(text),
        "potwind": check.check_wind,
        "wl": check.check_level,
        "sigmafunctie": check.check_sigma,
    }[kind]
    with pytest.raises(FormatError, match=rule):
        verify(damage(files[f"here_2035_{kind}_30deg.txt"]), 12)


def test_a_table_for_another_wind_rose_stops_the_set(level, wind, monkeypatch):
    write = station_set.conditional_file

    def misconditioned(header, title, levels, probability):
        return write(header, title, levels, np.where(probability < 1, 0.99 * probability, 1))

    monkeypatch.setattr(station_set, "conditional_file", misconditioned)
    with pytest.raises(FormatError, match=r"here_2035_potwind_30deg.txt .* give back the yearly frequency"):
        make_set(level, wind)
