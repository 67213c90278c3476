"""Wave statistics by regional frequency analysis: section 3 of the wave paper (docs/regional.md).

Every step works on all members at once. Member 0 is the record as it is; each other member draws calendar years
with replacement, the same ones at all sites, and keeps the thresholds.
"""

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.waves import MIN_PEAKS, WAVE_QUANTITIES, PoolingSettings
from boiwind.errors import FitError
from boiwind.methods.regional.checks import check_homogeneity, relate_period_to_height
from boiwind.methods.regional.result import PERIODS, REGION, Estimate, Key, RegionalResult, Site
from boiwind.methods.regional.samples import PivotalSample, Sample
from boiwind.stats.resampling.blocks import draw_counts
from boiwind.stats.resampling.intervals import reflected
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.conditional_weibull import ConditionalWeibull, at_bound
from boiwind.stats.tails.pooling import fit_shape_relation, growth_curve, known_mean, mean_residual

_UNEQUAL_RATES = 1.5


_Samples = dict[tuple[str, str], Sample]  # by station and quantity
_Shapes = dict[tuple[str, str], FloatArray]


def analyse_region(sites: dict[str, Site], settings: PoolingSettings, replicates: int, seeds: Seeds) -> RegionalResult:
    """All methods that the sites allow. One that they do not allow leaves a warning."""
    sites, result = dict(sorted(sites.items())), RegionalResult()
    records = {(name, str(quantity)): one for name, site in sites.items() for quantity, one in site.storms.items()}
    years = np.unique(np.concatenate([storms.calendar_years for storms in records.values()]))
    drawn = np.vstack([np.ones(len(years), dtype=int), draw_counts(len(years), seeds, range(replicates))])
    plain = {key: Sample.drawn(storms, years, drawn) for key, storms in records.items()}
    pivotal = settings.interval == "pivotal"
    samples: _Samples = {key: PivotalSample.of(one) for key, one in plain.items()} if pivotal else plain
    _describe(result, samples)

    fits = _at_site(result, sites, samples, listed="at_site" in settings.methods)
    simplified = _simplified(result, samples) if "simplified" in settings.methods else {}
    if "ordinary" in settings.methods:
        _ordinary(result, plain, pivotal=pivotal)
    modified = _modified(result, sites, samples) if "modified" in settings.methods else {}
    for method, shapes in (("simplified", simplified), ("modified", modified)):
        for key, shape in shapes.items():
            _add_fit(result, Key(*key, method), samples[key].fit(shape))
        if compared := [key for key in modified or simplified if key in shapes]:
            at_site = np.stack([samples[key].free_shape for key in compared], axis=1)
            pooled = np.stack([shapes[key] for key in compared], axis=1)
            result.add(Key(REGION, REGION, method), residual=mean_residual(at_site, pooled)[0])
    if not result.levels:
        raise FitError(" ".join(["no method gave a result.", *result.warnings]))

    check_homogeneity(result, sites, settings.simulations, seeds)
    for name, site in sites.items():
        if (height := samples.get((name, "hm0"))) is not None:
            relate_period_to_height(result, name, site, height.weights, fits.get((name, "hm0")), pivotal=pivotal)
    return result


def _describe(result: RegionalResult, samples: _Samples) -> None:
    failures = []
    for (name, quantity), sample in samples.items():
        key, storms, failed = Key(name, quantity, "record"), sample.storms, int(np.isnan(sample.rate).sum())
        result.add(key, peaks=len(storms.peaks), years=storms.years, highest=float(storms.peaks.max()))
        result.add(key, failed_replicates=failed, simulated=storms.simulated)
        if failed:
            failures.append(f"{failed} of {len(sample.rate) - 1} at {name}.{quantity}")
    if failures:
        result.warnings.append(
            f"replicates that drew fewer than {MIN_PEAKS} peaks are left out: {', '.join(failures)}."
        )


def _add_fit(result: RegionalResult, key: Key, fit: ConditionalWeibull) -> None:
    result.levels[key] = Estimate.of(fit.level(1 / PERIODS[:, None]).T)
    result.add(key, shape=fit.shape, scale=fit.scale, threshold=fit.threshold[0], rate=fit.rate)


def _at_site(
    result: RegionalResult, sites: dict[str, Site], samples: _Samples, *, listed: bool
) -> dict[tuple[str, str], ConditionalWeibull]:
    """Section 2.2: each record by itself."""
    fits = {}
    for (name, quantity), sample in samples.items():
        imposed = {str(key): value for key, value in sites[name].settings.shape.items()}.get(quantity)
        if at_bound(sample.free_shape[0]):
            result.warnings.append(
                f"{name}.{quantity}: no Weibull fits these {len(sample.storms.peaks)} peaks with a free shape: the "
                f"likelihood rises up to the bound {sample.free_shape[0]:g}, which enters the pooled shapes."
                + ("" if imposed else " For an at_site result, change peaks: or impose a shape.")
            )
            if imposed is None:
                continue
        elif sample.free_shape[0] < 1 and imposed is None:
            result.warnings.append(
                f"{name}.{quantity}: the at-site shape is {sample.free_shape[0]:.2f}, a tail heavier than the "
                "exponential. Distrust its at_site values, and the ordinary ones of all sites."
            )
        fits[name, quantity] = sample.fit(sample.free_shape if imposed is None else np.full_like(sample.rate, imposed))
        if listed:
            _add_fit(result, Key(name, quantity, "at_site"), fits[name, quantity])
    return fits


def _groups(result: RegionalResult, samples: _Samples, method: str) -> dict[str, dict[str, Sample]]:
    """The samples by quantity and station, for the quantities that more than one site has."""
    groups: dict[str, dict[str, Sample]] = {}
    for quantity in WAVE_QUANTITIES:
        group = {name: sample for (name, own), sample in samples.items() if own == quantity}
        if len(group) > 1:
            groups[quantity] = group
        elif group:
            result.warnings.append(f"method {method} is left out for {quantity}: it needs at least 2 sites, and has 1.")
    return groups


def _simplified(result: RegionalResult, samples: _Samples) -> _Shapes:
    """Section 3.2: every site gets the mean of the at-site shapes."""
    shapes: _Shapes = {}
    for quantity, group in _groups(result, samples, "simplified").items():
        mean = known_mean(np.array([sample.free_shape for sample in group.values()]), axis=0)
        shapes |= {(name, quantity): mean for name in group}
    return shapes


def _ordinary(result: RegionalResult, samples: _Samples, *, pivotal: bool) -> None:
    """Section 3.3: one curve for the region, times each site's mean peak.

    Its bias arises in the averaging, so it is the return values themselves that are `pivotal`.
    """
    for quantity, group in _groups(result, samples, "ordinary").items():
        if unfit := [name for name, sample in group.items() if at_bound(sample.free_shape[0])]:
            cause = f"it averages the at-site curves, and there is none at {', '.join(unfit)}"
            result.warnings.append(f"method ordinary is left out for {quantity}: {cause}.")
            continue
        rates = [sample.storms.rate for sample in group.values()]
        if max(rates) > _UNEQUAL_RATES * min(rates):
            result.warnings.append(
                f"method ordinary scales {quantity} by the mean peak, but the sites have {min(rates):.1f} to "
                f"{max(rates):.1f} peaks a year, so their means do not compare. Set peaks: in proportion to the years."
            )
        fits = np.stack([sample.fit(sample.free_shape) for sample in group.values()], axis=-1)
        means = [(one.weights * one.storms.peaks).sum(axis=1) / one.weights.sum(axis=1) for one in group.values()]
        growth = growth_curve(ConditionalWeibull(*fits), np.stack(means, axis=1), 1 / PERIODS)
        for name, mean in zip(group, means, strict=True):
            levels = mean[:, None] * growth
            result.levels[Key(name, quantity, "ordinary")] = Estimate.of(reflected(levels) if pivotal else levels)
            result.add(Key(name, quantity, "ordinary"), index=mean)


def _modified(result: RegionalResult, sites: dict[str, Site], samples: _Samples) -> _Shapes:
    """Section 3.4: the shape follows from fetch and depth, by one relation for all wave parameters."""
    placed = [name for name, site in sites.items() if site.settings.fetch and site.settings.depth]
    if placed and (others := [name for name in sites if name not in placed]):
        result.warnings.append(f"method modified is left out at {', '.join(others)}: give both depth: and fetch:.")
    samples = {key: sample for key, sample in samples.items() if key[0] in placed}
    groups = _groups(result, samples, "modified") if len(placed) > 1 else {}
    names = [name for name in placed if not groups or any(name in group for group in groups.values())]
    members = max((len(sample.rate) for sample in samples.values()), default=1)
    shapes = np.full((members, len(names), len(groups)), np.nan)
    cells = {(name, quantity): (names.index(name), j) for j, quantity in enumerate(groups) for name in groups[quantity]}
    for key, (row, column) in cells.items():
        shapes[:, row, column] = samples[key].free_shape
    fetch, depth = (np.array([getattr(sites[name].settings, key) for name in names]) for key in ("fetch", "depth"))
    try:
        relation = fit_shape_relation(shapes, fetch, depth)
        if np.isnan(relation.factor[0]):
            raise FitError("no power law in fetch and depth fits the at-site shapes")
    except FitError as error:
        result.warnings.append(f"method modified is left out: {error}.")
        return {}
    if failed := int(np.isnan(relation.factor).sum()):
        result.warnings.append(f"method modified failed in {failed} of {members - 1} replicates, which are left out.")
    result.add(
        Key(REGION, REGION, "modified"),
        factor=relation.factor[0],  # its spread would only mirror that of the exponents
        fetch_exponent=relation.fetch_exponent,
        depth_exponent=relation.depth_exponent,
    )
    return {key: relation.shapes[:, row, column] for key, (row, column) in cells.items()}
