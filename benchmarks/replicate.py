"""One bootstrap replicate of 8,000 simulated years of stress: ours, a plain one, and one argsort. In CPU time."""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import time

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.analysis import WindSettings
from boiwind.methods.choices import Resampling
from boiwind.methods.tr406.bootstrap import bootstrap
from boiwind.methods.tr406.recipe import Recipe
from boiwind.methods.tr406.record import Record
from boiwind.methods.tr406.routes import MODEL
from boiwind.series.model import Series
from boiwind.simulate.site import Site
from boiwind.stats.resampling.blocks import draw_counts
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.gw import tail_count

SHAPES = np.linspace(-2.005, 2.005, 402)
PLAIN_REPLICATES, REPLICATES = 3, 100


def plain_shape(descending: FloatArray) -> float:
    """The shape by a search over the grid, with the weights as a cumulative sum."""
    size, count = len(descending), tail_count(0.012, len(descending))
    t = np.cumsum(1 / np.arange(size, 0, -1.0))[::-1][:count]
    rank = np.arange(1, count)
    excess = np.cumsum(rank * -np.diff(descending[:count])) / rank
    excess[excess <= 0] = excess[excess > 0].min()

    def contrast(terms: FloatArray) -> float:
        return float(terms[:-1].mean() - terms[-1])

    data, base = contrast(np.log(excess)), contrast(np.log(t[1:]))
    misfit = [
        abs((data - contrast(np.log((np.cumsum(t[:-1] ** r) / rank / t[1:] ** r - 1) / r))) / base - r) for r in SHAPES
    ]
    return float(SHAPES[np.argmin(misfit)])


def plain_replicate(series: Series, counts: IntArray) -> float:
    """Copy the blocks, sort, rank, and fit omni and the 16 sectors. Returns the omnidirectional shape."""
    assert series.direction is not None
    drawn = np.repeat(np.arange(len(counts)), counts)
    values, direction = (column.reshape(len(counts), -1)[drawn].ravel() for column in (series.value, series.direction))
    order = np.argsort(values)[::-1]
    rarity, direction = -np.log(np.arange(1, len(order) + 1) / (len(order) + 1)), direction[order]
    for centre in 22.5 * np.arange(1, 17):
        distance = np.abs(direction - centre)
        distance = np.minimum(distance, 360 - distance)
        narrow = rarity[distance < 11.25]
        narrow[tail_count(0.012, len(narrow)) - 1]  # the location
        plain_shape(rarity[distance < 22.5])
    return plain_shape(values[order].astype(float))


if __name__ == "__main__":
    seeds, settings = Seeds(1), WindSettings(shape_sd=0)
    series = Site().model(8000, seeds, ["model_stress"])["model_stress"]
    clock = [time.process_time()]
    np.argsort(series.value)
    clock.append(time.process_time())
    record = Record("model", series, settings, seeds)
    recipe = Recipe({"model": record}, MODEL, settings, seeds)
    clock.append(time.process_time())
    for member in bootstrap(recipe, Resampling(REPLICATES), seeds).members:
        recipe.frequencies(member)
    clock.append(time.process_time())
    counts = draw_counts(record.block_count, seeds.child("model"), range(1, PLAIN_REPLICATES + 1))
    plain = [plain_replicate(series, row) for row in counts]
    clock.append(time.process_time())
    floor, setup, ours, baseline = np.diff(clock) / [1, 1, REPLICATES, PLAIN_REPLICATES]

    fast = [draw.estimator(0.012).shape() for draw in record.draws(PLAIN_REPLICATES)]
    print(f"{len(series):,} values; shapes on the same draws: plain {np.round(plain, 3)}, ours {np.round(fast, 3)}")
    print(f"one argsort (the floor)       {floor:8.3f} s")
    print(f"ranking and the estimate      {setup:8.3f} s, once")
    print(f"a replicate, ours             {ours:8.4f} s")
    print(f"a replicate, plain            {baseline:8.3f} s")
    print(f"plain over ours               {baseline / ours:8.0f}")
    print(f"with our ranking counted too  {baseline / (ours + setup / REPLICATES):8.0f}")
