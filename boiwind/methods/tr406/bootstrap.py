"""The block bootstrap of the whole recipe: TR-406, section 3.2."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from boiwind.config.tr406 import GwLevelBootstrap
from boiwind.errors import FitError
from boiwind.methods.choices import Resampling
from boiwind.methods.tr406.recipe import Member, Recipe
from boiwind.methods.tr406.sectors import as_measured
from boiwind.stats.resampling.blocks import size_for_few
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.resampling.seeds import Seeds

_FEWEST_BLOCKS, _FEW_BLOCKS = 3, 10


class Replicates(NamedTuple):
    members: list[Member]
    failed: int
    warnings: list[str]


def bootstrap(recipe: Recipe, resampling: Resampling, seeds: Seeds) -> Replicates:
    count, blocks = resampling.replicates, min(record.block_count for record in recipe.records.values())
    years = resampling.gw.block_years if resampling.gw else 1
    unit = "years or model runs" if years == 1 else f"blocks of {years} years"
    if count and blocks < _FEWEST_BLOCKS:
        too_few = f"no SD or interval: a bootstrap needs {_FEWEST_BLOCKS} {unit}, not {blocks}"
        return Replicates([], 0, [too_few])
    warnings = []
    if count and blocks < _FEW_BLOCKS:
        warnings.append(
            f"the bootstrap draws from only {blocks} {unit}: its SDs are rough"
            + " and too low" * (recipe.route.shape != "prior")
        )
    outcomes = list(_outcomes(recipe, resampling, seeds))
    if failures := [outcome for outcome in outcomes if isinstance(outcome, FitError)]:
        message = f"{len(failures)} of {count} bootstrap replicates failed; the first because {failures[0]}"
        if 2 * len(failures) >= count:
            raise FitError(f"{message}. Give shape_prior or shape, or use a longer record.")
        warnings.append(f"{message}. The SDs leave them out, and so are too low.")
    return Replicates([outcome for outcome in outcomes if isinstance(outcome, Member)], len(failures), warnings)


def around(estimate: Member, own: Member, replicates: list[Member]) -> list[Member]:
    """The `replicates` of one fit, `own`, with their errors moved onto the `estimate` of another."""
    shift = estimate.levels - own.levels
    return [replace(member, levels=np.maximum.accumulate(member.levels + shift)) for member in replicates]


def _outcomes(recipe: Recipe, resampling: Resampling, seeds: Seeds) -> Iterator[Member | FitError]:
    sd = resampling.shape_error.shape_sd if resampling.shape_error else 0.0
    prior = recipe.settings.shape_prior if recipe.route.shape == "prior" else None
    sd = prior.sd if prior else sd
    size = size_for_few(recipe.records["measured"].block_count) if prior else None
    options = resampling.gw if isinstance(resampling.gw, GwLevelBootstrap) else GwLevelBootstrap()
    sampling_sd = options.shape_sampling_sd if recipe.route.shape == "model" else None
    split = options.split_years_by_wind
    all_draws = (record.draws(resampling.replicates, size, split_by_wind=split) for record in recipe.records.values())
    for replicate, draws in enumerate(zip(*all_draws, strict=True), start=1):
        noise = sd * seeds.generator("shape", replicate).standard_normal(1 + SECTORS)
        noise[0] *= recipe.settings.tail == "gw"
        shape = None
        if sampling_sd is not None:
            sampling = sampling_sd * seeds.generator("sampled shape", replicate).standard_normal()
            shape = recipe.estimate.tail.shape + sampling * (recipe.omni_tail.model.shape is None)
        try:
            member = recipe.member(dict(zip(recipe.records, draws, strict=True)), noise, shape)
        except FitError as error:
            yield error.with_traceback(None)
        else:
            is_measured = options.sector_replicates == "measured"
            yield replace(member, sectors=as_measured(member.sectors)) if is_measured else member
