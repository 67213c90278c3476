import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.config.tables import TableSettings
from boiwind.curves.model import Curves
from boiwind.outputs.boi_tables import dependence_tables, direction_tables, twelve_hour_tables, weibull_tables
from boiwind.outputs.load_curves import fit_load_curves

ROSE = np.array([1] + [1 / 12] * 12 + [1 / 16] * 16)


def exponential_curves(quantity="wl", scale=0.25):
    """700 exp(-(x - 1) / scale), divided evenly over the sectors; two replicates, 0.1 lower and higher."""
    rarity = np.linspace(0, 26, 400)
    levels = 1 + scale * rarity + np.array([[0], [-0.1], [0.1]])
    return Curves("st", quantity, "gw", levels, np.tile(700 * ROSE[:, None] * np.exp(-rarity), (3, 1, 1)), ROSE)


def test_weibull_table_of_a_known_curve():
    files = weibull_tables(fit_load_curves(exponential_curves(), TableSettings()), 2035)
    assert list(files) == ["st_2035_wl_Wbltails_22hdeg.csv", "st_2035_wl_Wbltails_30deg.csv"]
    lines = files["st_2035_wl_Wbltails_30deg.csv"].split("\n")
    assert lines[0] == '"","omni","30","60","90","120","150","180","210","240","270","300","330","360"'
    assert files["st_2035_wl_Wbltails_22hdeg.csv"].startswith('"","omni","22.5","45","67.5",')
    periods = ["1", "10", "100", "1000", "10000", "1e+05", "1e+06", "1e+07"]
    labels = ["shape", "scale", "reffreq", *(f"{kind} {t} yr" for kind in ("RV", "SD") for t in periods)]
    assert [line.split(",")[0] for line in lines[1:]] == [*(f'"{label}"' for label in labels), ""]
    assert [line.split(",")[1] for line in lines[1:4]] == ["1", "0.25", "38218.7"]  # 700 e^4
    assert lines[8].startswith('"RV 10000 yr",4.94,4.32,')  # 1 + 0.25 ln(7e6), and less 0.25 ln(12)
    assert lines[16] == '"SD 10000 yr"' + ",0.141" * 13


def test_wind_tables_start_at_ten_years_and_one_metre_a_second():
    load = fit_load_curves(exponential_curves("potwind", 1.5), TableSettings())
    assert weibull_tables(load, 2035)["st_2035_potwind_Wbltails_30deg.csv"].split("\n")[4].startswith('"RV 10 yr"')
    lines = twelve_hour_tables(load, 2035, ROSE)["st_2035_potwind_condprob_12hour_30deg.csv"].split("\n")
    assert lines[0].startswith('"","potential wind speed [m/s]","omni","30",')
    assert lines[1].startswith('"1",1,') and lines[2].startswith('"2",2,')


def test_twelve_hour_probabilities_of_a_known_curve():
    other_rose = ROSE * np.array([1] + [0.5, 1.5] * 14)
    text = twelve_hour_tables(fit_load_curves(exponential_curves(), TableSettings()), 2035, other_rose)
    table = np.array(list(csv.reader(io.StringIO(text["st_2035_wl_condprob_12hour_30deg.csv"])))[1:], dtype=float)
    levels = table[:, 1]
    assert levels == pytest.approx(np.arange(1, 101) / 10)
    for column, weight in ((2, 1), (3, 0.5), (4, 1.5)):
        expected = np.where(levels < 1, 1, -np.expm1(-700 * np.exp(-4 * (levels - 1)) / 365.25 / weight))
        assert table[:, column] == pytest.approx(expected, rel=6e-4, abs=0)


@given(st.floats(0.3, 1.4), st.floats(-0.02, 0.02))
def test_probabilities_never_rise_where_fit_and_curve_disagree(power, bend):
    rarity = np.linspace(0, 26, 400)
    levels = 1 + 0.3 * rarity**power + bend * np.sin(rarity / 2) * 0.3 * power
    curves = Curves("st", "wl", "gw", levels[None], 700 * np.exp(-rarity)[None, None])
    probabilities = fit_load_curves(curves, TableSettings()).twelve_hour_probabilities(
        np.arange(0, 9, 0.01), np.ones(1)
    )
    assert (np.diff(probabilities) <= 0).all()
    assert probabilities.min() >= 0


def test_a_missing_sector_is_na():
    curves = exponential_curves()
    curves.frequency[:, 2] = np.nan
    load = fit_load_curves(curves, TableSettings())
    for files, position in ((weibull_tables(load, 2035), 3), (twelve_hour_tables(load, 2035, ROSE), 4)):
        rows = [line.split(",") for line in list(files.values())[1].splitlines()[1:]]
        assert {index for row in rows for index, cell in enumerate(row) if cell == "NA"} == {position}
        assert all(row[position] == "NA" for row in rows)


def test_direction_probabilities_sum_to_one_as_printed():
    _, sectors, probabilities = direction_tables("st", 2035, ROSE)["st_2035_windrichting_30deg.csv"].splitlines()
    assert sectors == '"richting",30,60,90,120,150,180,210,240,270,300,330,360'
    assert probabilities == '"kans",0.0837' + ",0.0833" * 11


def test_dependence_layout():
    files = dependence_tables("st", 2035, *({n: np.full(n, value) for n in (12, 16)} for value in (2.04, -0.001)))
    header, row = files["svalues_2035_22hdeg.csv"].splitlines()
    assert header.startswith('"stationsys5","X22.5","X45",') and header.endswith('"X337.5","X0"')
    assert row == '"st"' + ",2.0" * 16
    assert files["corrcoefs_2035_30deg.csv"].endswith('"X360"\n"st"' + ",0.00" * 12 + "\n")


def test_common_levels_keep_their_probability_under_a_bounded_tail():
    rarity = np.linspace(0, 26, 400)
    levels = 25 * -np.expm1(-rarity / 3)
    load = fit_load_curves(
        Curves("st", "wind", "pot", levels[None], 700 * np.exp(-rarity)[None, None]), TableSettings()
    )
    assert load.tails[0].reffreq < 2  # so the fit alone would give every common level about one exceedance a year
    expected = -np.expm1(-700 * (1 - 10 / 25) ** 3 / 365.25)
    assert load.twelve_hour_probabilities(np.array([10.0]), np.ones(1))[0, 0] == pytest.approx(expected, rel=1e-3)
