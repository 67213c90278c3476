"""The whole pipeline, through the command line, on a simulated archive of 4,000 years whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from boiwind.config.simulate import SimulatedSite
from boiwind.curves.store import read_curves
from boiwind.series.store import read_series, write_series
from boiwind.simulate.marginals import Reference
from tests.support import boiwind, read_results, stage, write_config
from validation.sector_bias import method_bias

KEYS = ["quantity", "sectors", "sector", "return_period"]
MODEL, MEASURED = ["model_stress", "model_level"], ["measured_level", "measured_wind"]
ROUTES = {
    "gauged": (MODEL + MEASURED, {"wind": {}, "level": {}}),
    "borrower": (
        MEASURED,
        {"wind": {"shape_prior": None, "clusters_per_hour": 0.5}, "level": {"model_from": "gauged"}},
    ),
    "ungauged": (
        ["model_level"],
        {"level": {"reference": "gauged", "sector_reference": "borrower", "factor": 0.95, "offset": 0.3}},
    ),
    "model_alone": (["model_level"], {"level": {}}),
    "imposed": (MEASURED, {"level": {"shape": 0.9}}),
    "estimated": (MEASURED, {"level": {"shape_prior": None}}),
    "veered": (MEASURED, {"level": {"model_from": "gauged"}}),
}
SITES = {
    "veered": {"level": {"direction": 325}},  # so its model is 15 degrees off
    "borrower": {"level": {"rv10": 4.3, "rv10000": 5.8}},
    "ungauged": {"level": {"rv10": 3.4, "rv10000": 5.1, "shape": 0.75, "direction": 290}},
}
SAMPLING_ONLY = {"wind": {"shape_sd": 0}, "level": {"shape_sd": 0}}  # no model uncertainty in the SDs
ESTIMATES = [
    ("gauged", "stress"),
    ("gauged", "potwind"),
    ("borrower", "wind"),
]
ESTIMATES += [(name, "wl") for name in ROUTES if name != "veered"]


def stations(data, *names):
    return {
        name: {"sources": {s: {"files": str(data / f"{name}_{s}.parquet")} for s in ROUTES[name][0]}} | ROUTES[name][1]
        for name in names
    }


def analyse(folder, settings):
    folder.mkdir(exist_ok=True)
    config = write_config(folder, settings)
    for command in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables"):
        stage(command, config)
    return folder / "work"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    simulate = {"model_years": 4000, "measured_years": 150, "sites": SITES}
    boiwind("simulate", write_config(folder, {"simulate": simulate, "stations": stations(folder, *ROUTES)}))
    return folder


@pytest.fixture(scope="module")
def work(data):
    settings = {"bootstrap": {"replicates": 60}, "defaults": SAMPLING_ONLY, "stations": stations(data, *ROUTES)}
    return analyse(data / "sampling", settings)


@pytest.fixture(scope="module")
def bias():
    """Of the sector method, for each station's climate and threshold."""
    usual, measured = method_bias(), method_bias(fraction=0.048)
    tables = {
        "gauged": usual,
        "borrower": method_bias(SimulatedSite(**SITES["borrower"])),
        "ungauged": method_bias(SimulatedSite(**SITES["ungauged"]), Reference(SimulatedSite().level, 0.95, 0.3)),
        "model_alone": usual.assign(bias=usual["model_bias"]),
        "imposed": measured,
        "estimated": measured,
    }
    return pd.concat({name: table.set_index(KEYS)["bias"] for name, table in tables.items()}, names=["station"])


def errors(data, work):
    """`error` is the estimate minus the truth. A model alone can only recover the model's own climate."""
    truth = pd.read_csv(data / "truth.csv", dtype={"sector": str})
    truth["truth"] = truth["value"].where(truth["station"] != "model_alone", truth["model_value"])
    table = read_results(work).set_index(["station", *KEYS]).join(truth.set_index(["station", *KEYS])["truth"])
    return table.assign(error=table["value"] - table["truth"])


def select(table, station, quantity, condition):
    return table.query(f"station == '{station}' and quantity == '{quantity}' and {condition}")


@pytest.mark.parametrize(("station", "quantity"), ESTIMATES)
def test_omnidirectional_values_recover_the_truth(data, work, station, quantity):
    rows = select(errors(data, work), station, quantity, "sectors == 1")
    assert len(rows) == 8
    assert (rows["error"].abs() < 3 * rows["sd"]).all(), rows
    # A wide SD would make that mean nothing. It is much wider where the measurements must give the shape too.
    widest = 0.15 if station == "estimated" else 0.04
    assert select(rows, station, quantity, "return_period == 10000").eval("sd / truth").item() < widest


@pytest.mark.parametrize(("station", "quantity"), ESTIMATES)
def test_every_sector_recovers_the_truth_but_for_the_bias_of_the_method(data, work, bias, station, quantity):
    rows = select(errors(data, work).join(bias), station, quantity, "sectors > 1")
    rows = rows.query("return_period <= 10000").eval("z = (error - bias) / sd")
    assert len(rows) == 28 * 5
    assert rows.loc[~(rows["z"].abs() < 4), "z"].to_dict() == {}
    assert np.sqrt((rows["z"] ** 2).mean()) < 2


def test_measurements_move_the_sectors_of_a_model_with_wrong_directions_towards_the_truth(data, work):
    """Equations 20 and 21 smooth their correction over eleven sectors, so they remove only part of the error."""
    table = errors(data, work)
    model, real = (select(table, name, "wl", "sectors == 16 and return_period == 1") for name in ("gauged", "veered"))
    uncorrected = model["truth"].to_numpy() - real["truth"].to_numpy()
    assert np.linalg.norm(real["error"]) < 0.75 * np.linalg.norm(uncorrected)


def test_with_model_uncertainty_the_sd_of_the_wind_is_of_the_order_of_the_report_s(data):
    station = {"sources": {"model_stress": {"files": str(data / "gauged_model_stress.parquet")}}, "wind": {}}
    published = analyse(data / "published", {"stations": {"gauged": station}})
    row = select(errors(data, published), "gauged", "potwind", "sectors == 1 and return_period == 10000")
    assert row["sd"].item() == pytest.approx(0.8, abs=0.25)  # TR-406, table 3, has 0.6 to 0.8


def test_sector_frequencies_sum_to_the_omnidirectional_one_and_never_rise(work):
    folders = sorted(path for path in work.glob("stages/bootstrap/*/*") if path.is_dir())
    assert len(folders) == 9
    for folder in folders:
        for curves in read_curves(folder):
            # The replicates of a station without measurements are mapped column by column.
            frequency = curves.frequency[:1] if curves.station == "ungauged" else curves.frequency
            for sectors in (slice(1, 13), slice(13, 29)):
                np.testing.assert_allclose(frequency[:, sectors].sum(axis=1), frequency[:, 0], rtol=1e-5)
            assert (np.diff(curves.levels) >= 0).all()
            assert (np.diff(curves.frequency) <= 0).all()


def test_no_probability_in_the_tables_rises_with_the_level(work):
    paths = sorted(work.glob("tables/*_condprob_*.csv"))
    assert len(paths) == 18
    for path in paths:
        table = pd.read_csv(path, index_col=0).to_numpy()
        assert (np.diff(table[:, 0]) > 0).all()
        assert (np.diff(table[:, 1:], axis=0) <= 0).all(), path.name
        assert ((table[:, 1:] >= 0) & (table[:, 1:] <= 1)).all()


def test_turning_all_directions_turns_the_results(tmp_path):
    """The 30 degree sectors are made from those of 22.5 degrees, so they turn exactly only where both grids do."""
    settings = {
        "simulate": {"model_years": 120, "measured_years": 20},
        "bootstrap": {"replicates": 3},
        "defaults": SAMPLING_ONLY,  # the noise on the shapes is drawn by sector, and does not turn
        "stations": stations(tmp_path, "gauged", "borrower", "ungauged"),
    }
    boiwind("simulate", write_config(tmp_path, settings))
    before = read_results(analyse(tmp_path / "before", settings))
    originals = {path: read_series(path) for path in tmp_path.glob("*.parquet")}
    for degrees, shifts in {22.5: {1: 0, 16: 1}, 90: {1: 0, 12: 3, 16: 4}}.items():
        for path, series in originals.items():
            if series.direction is not None:
                write_series(replace(series, direction=(series.direction.astype(float) + degrees) % 360), path)
        after = read_results(analyse(tmp_path / str(degrees), settings))
        for sectors, shift in shifts.items():
            old, new = (t.loc[t["sectors"] == sectors, ["value", "sd"]].to_numpy() for t in (before, after))
            assert np.isfinite(old[:, 0]).all()
            turned = np.roll(old.reshape(-1, sectors, 8, 2), shift, axis=1)
            np.testing.assert_allclose(new.reshape(turned.shape), turned, rtol=1e-5, atol=1e-6)
