import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.stats.directions import Arc
from boiwind.stats.resampling.blocks import draw_counts
from boiwind.stats.resampling.ranked import RankedSample
from boiwind.stats.resampling.resample import resamples
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.gw import fit_tail
from boiwind.stats.tails.sector_tails import SectorTails, correction_exponents, normalise, sector_frequencies
from validation import plain_gw as plain


@pytest.mark.parametrize(("resolution", "block_count"), [(0, 40), (1.0, 40), (0, 3)])
def test_fast_bootstrap_equals_copying_sorting_and_refitting(monkeypatch, resolution, block_count):
    # So that the sample is taken in parts, as an archive is.
    for name in ("_FIRST_DEPTH", "_TABLED_ROWS"):
        monkeypatch.setattr(f"boiwind.stats.resampling.ranked.{name}", 1_100)
    rng = np.random.default_rng(3)
    size = 24_000
    direction = np.degrees(rng.vonmises(4.2, 0.7, size)) % 360
    values = rng.weibull(2, size) * (8 + 4 * np.cos(np.radians(direction - 280)))  # offshore sectors lie deep
    direction[rng.random(size) < 0.02] = np.nan
    blocks = np.sort(rng.integers(block_count, size=size))
    tie_order = np.zeros(size)
    if resolution:
        values = values.round()
        tie_order[np.random.default_rng(9).permutation(size)] = np.arange(size)
    sample = RankedSample(
        values, blocks, direction, block_count=block_count, resolution=resolution, generator=np.random.default_rng(9)
    )
    position = np.argsort(np.lexsort((-tie_order, -values)))
    counts = draw_counts(block_count, Seeds(1), range(3))

    for drawn, resample in zip(counts, resamples(sample, counts), strict=True):
        rows = np.concatenate([np.flatnonzero(blocks == b) for b in np.repeat(np.arange(block_count), drawn)])
        rows = rows[np.lexsort((-tie_order[rows], -values[rows]))]
        copy = plain.spread_ties(values[rows], resolution)
        assert resample.size == len(rows)
        assert fit_tail(resample.top(300), resample.size) == pytest.approx(plain.fit(copy, len(rows), 300), abs=1e-7)

        sectors = SectorTails(resample, fraction=0.03, min_values=20)
        for sector, tail in enumerate(sectors.tails(sectors.shapes())):
            centre = 22.5 * (sector + 1)
            assert tail == pytest.approx(plain.sector_fit(direction[rows], centre, 0.03), abs=1e-7)
            inside = rows[(direction[rows] - centre + 11.25) % 360 < 22.5]
            assert resample.knot_counts[sector].tolist() == [(position[inside] < r).sum() for r in sample.knot_ranks]


@given(st.integers(0, 999), st.sampled_from([22.5, 45.0]), st.floats(0.01, 1))
def test_sector_ranks_of_very_unlike_replicates_are_those_of_their_copies(seed, width, share):
    rng = np.random.default_rng(seed)
    blocks, direction = np.repeat(np.arange(4), 500), rng.uniform(0, 180, 2000)
    values = rng.random(2000) + blocks  # a replicate without the last blocks lacks the whole top
    sample = RankedSample(values, blocks, direction, block_count=4, resolution=0, generator=rng)
    counts, narrow, wide = draw_counts(4, Seeds(seed), range(5)), Arc(90, 22.5), Arc(90, width)
    for drawn, resample in zip(counts, resamples(sample, counts), strict=True):
        order = np.argsort(-values)
        downwards = np.repeat(direction[order], drawn[blocks[order]])
        own, pooled = (1 + np.flatnonzero(arc.holds(downwards)) for arc in (narrow, wide))
        used = 1 + int(share * (len(own) - 1)), 1 + int(share * (len(pooled) - 1))
        ((location, ranks),) = resample.sector_ranks([(narrow, used[0], wide, used[1])])
        assert (location, ranks.tolist()) == (own[used[0] - 1], pooled[: used[1]].tolist())


def test_a_replicate_does_not_depend_on_the_others():
    assert (draw_counts(50, Seeds(1), range(9))[7] == draw_counts(50, Seeds(1), [7])[0]).all()
    assert (draw_counts(50, Seeds(1), [7]) != draw_counts(50, Seeds(1).child("other"), [7])).any()


@given(st.integers(0, 999), st.floats(0, 3))
def test_sector_frequencies_sum_to_omni_and_never_rise(seed, roughness):
    omni = 700 * np.exp(-np.linspace(0, 25, 200))
    logs = -np.cumsum(np.random.default_rng(seed).exponential(roughness, (16, 200)), axis=1)
    logs[:, 150:] = -np.inf
    frequencies = sector_frequencies(normalise(logs), omni)
    assert frequencies.sum(axis=0) == pytest.approx(omni, rel=1e-12, abs=0)
    assert (np.diff(frequencies) <= 0).all()


def test_falling_sector_frequencies_are_left_alone():
    rarity = np.linspace(0, 25, 200)
    shares = normalise(-np.linspace(0, 0.9, 16)[:, None] * rarity)
    assert sector_frequencies(shares, np.exp(-rarity)) == pytest.approx(np.exp(shares - rarity), rel=1e-9, abs=0)


def test_smoothing_equals_the_loess_of_the_report():
    ratios = np.random.default_rng(0).uniform(0.6, 1.6, 16)
    tripled, x = np.tile(ratios, 3), np.arange(48)
    expected = []
    for centre in range(16, 32):
        reach = np.sort(np.abs(x - centre))[int(0.25 * 48) - 1]
        weights = np.clip(1 - (np.abs(x - centre) / reach) ** 3, 0, None) ** 3
        expected.append(np.polyfit(x - centre, tripled, 1, w=np.sqrt(weights))[1])
    model = np.full((16, 1), -2.0)
    assert correction_exponents(model * ratios[:, None], model, span=6, limit=2)[:, 0] == pytest.approx(expected)
