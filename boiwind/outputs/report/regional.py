"""The report page of the regional wave analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from boiwind.config.waves import REGIONAL_METHODS, WAVE_QUANTITIES, WaveQuantity
from boiwind.methods.regional.result import PERIODS, REGION, Estimate, Key, RegionalResult, Site
from boiwind.outputs.report import plots
from boiwind.outputs.report.page import MISSING, Block, Cell, Figure, Page, Section, Table, Value, number, years
from boiwind.series.model import UNITS
from boiwind.stats.tails.positions import plotting_frequencies

TITLE = "Waves by region"
_NAMES = {"hm0": "Wave height Hm0", "tp": "Peak period Tp", "tm02": "Mean period Tm02", "tm10": "Mean period Tm-1,0"}
_METHODS = (
    "at_site fits each site alone. simplified gives all sites the mean shape. ordinary scales one regional curve; it "
    "follows the heaviest tail, and so reads high. modified takes the shape from fetch and depth."
)
_DESIGN_PERIOD = 10_000
_PANEL = (3.3, 2.6)


def regional_page(
    result: RegionalResult, sites: dict[str, Site], names: Mapping[str, str], warnings: Sequence[str]
) -> Page:
    view = _View(result, sites, names)
    quantities = [quantity for quantity in WAVE_QUANTITIES if view.having(quantity)]
    sections = [Section(_NAMES[quantity], view.quantity_blocks(quantity)) for quantity in quantities]
    sections += [Section("Pooled shapes", view.pooling_blocks()), Section("Height and period", view.period_blocks())]
    return Page(
        TITLE,
        sections,
        simulated=view.simulated,
        warnings=warnings,
        subtitle="Conditional Weibull fits to storm peaks. Small print and bands are 95% bootstrap intervals, which "
        "hold only where a method suits the region.",
        headline=[view.level_table(quantities[0], _DESIGN_PERIOD), _METHODS],
    )


def _cell(estimate: Estimate | None, index: int = 0, decimals: int = 2) -> Cell:
    if estimate is None:
        return MISSING
    lower, upper = (number(bound[index], decimals) for bound in (estimate.spread.lower, estimate.spread.upper))
    return Value(number(estimate.value[index], decimals), "" if lower == MISSING else f"{lower} to {upper}")


def _label(quantity: str) -> str:
    return f"{_NAMES[quantity]} [{UNITS[quantity]}]"


@dataclass(frozen=True)
class _View:
    result: RegionalResult
    sites: dict[str, Site]
    names: Mapping[str, str]

    @property
    def simulated(self) -> bool:
        return any(storms.simulated for site in self.sites.values() for storms in site.storms.values())

    def having(self, quantity: str) -> list[str]:
        return [name for name, site in self.sites.items() if quantity in site.storms]

    def methods(self, quantity: str) -> list[str]:
        found = {key.method for key in self.result.levels if key.quantity == quantity}
        return [method for method in REGIONAL_METHODS if method in found]

    def cell(self, key: Key, parameter: str, decimals: int = 2) -> Cell:
        return _cell(self.result.parameters.get(key, {}).get(parameter), decimals=decimals)

    def figure(self, name: str, caption: str, panels: Sequence[plots.Panel]) -> Figure:
        size = _PANEL if len(panels) > 2 else (5.0, 3.3)
        return plots.plot(name, caption, *panels, columns=3, size=size, simulated=self.simulated)

    def level_table(self, quantity: str, period: int, *, folded: bool = False) -> Table:
        methods, index = self.methods(quantity), int(np.searchsorted(PERIODS, period))
        rows = [
            [self.names[name], *(_cell(self.result.levels.get(Key(name, quantity, one)), index) for one in methods)]
            for name in self.having(quantity)
        ]
        return Table(["Site", *methods], rows, f"{_label(quantity)}, once in {years(period)} years", folded=folded)

    def quantity_blocks(self, quantity: WaveQuantity) -> list[Block]:
        panels = [partial(self.curves, name=name, quantity=quantity) for name in self.having(quantity)]
        caption = (
            f"{_NAMES[quantity]} by each method, and the storm peaks at Gringorten's positions. "
            "The band is that of the site's last method in the legend."
        )
        return [
            self.figure(quantity, caption, panels),
            *(self.level_table(quantity, period, folded=True) for period in (10, 100, 1000, _DESIGN_PERIOD)),
            self.fit_table(quantity),
            *self.homogeneity_blocks(quantity),
        ]

    def curves(self, axes: Axes, name: str, quantity: WaveQuantity) -> None:
        shown, storms = PERIODS <= _DESIGN_PERIOD, self.sites[name].storms[quantity]
        methods = [method for method in REGIONAL_METHODS if Key(name, quantity, method) in self.result.levels]
        for method in methods:
            value, spread = self.result.levels[Key(name, quantity, method)]
            band = (spread.lower[shown], spread.upper[shown]) if method == methods[-1] else None
            plots.return_curve(
                axes, PERIODS[shown], value[shown], band, label=method, index=REGIONAL_METHODS.index(method)
            )
        periods = 1 / plotting_frequencies(len(storms.peaks), storms.years)
        plots.observed_points(axes, periods, np.sort(storms.peaks)[::-1], label="Storm peaks")
        axes.set(title=name, ylabel=_label(quantity), xscale="log", xlabel=plots.PERIOD_LABEL)
        axes.set_xticks([1, 10, 100, 1000, _DESIGN_PERIOD])
        axes.legend()

    def fit_table(self, quantity: WaveQuantity) -> Table:
        methods = [method for method in self.methods(quantity) if method != "ordinary"]
        rows = []
        for name in self.having(quantity):
            storms = self.sites[name].storms[quantity]
            record = [str(len(storms.peaks)), number(storms.years, 1), number(storms.rate), number(storms.threshold)]
            shapes = [self.cell(Key(name, quantity, method), "shape") for method in methods]
            rows.append([name, *record, number(float(storms.peaks.max())), *shapes])
        header = [
            "Site",
            "Peaks",
            "Years",
            "Per year",
            f"Threshold [{UNITS[quantity]}]",
            f"Highest [{UNITS[quantity]}]",
        ]
        return Table([*header, *(f"Shape, {method}" for method in methods)], rows, "Storm peaks and Weibull shapes")

    def homogeneity_blocks(self, quantity: str) -> list[Block]:
        region = Key(REGION, quantity, "homogeneity")
        if region not in self.result.parameters:
            return []
        columns = {"l_cv": 3, "l_skewness": 3, "l_kurtosis": 3, "discordancy": 2}
        rows = [
            [name or "Region", *(self.cell(region._replace(station=name), *column) for column in columns.items())]
            for name in (*self.having(quantity), REGION)
        ]
        first, second, third, critical = (
            number(self.result.value(region, name)) for name in ("h1", "h2", "h3", "critical_discordancy")
        )
        return [
            Table(["Site", "L-CV", "L-skewness", "L-kurtosis", "Discordancy"], rows, "Homogeneity of the peaks"),
            f"Heterogeneity: H1 {first}, H2 {second}, H3 {third}. A region is possibly heterogeneous from 1 on, and "
            "definitely from 2. Shared storms lower these measures."
            + (f" A site is discordant above {critical}." if critical != MISSING else ""),
        ]

    def pooling_blocks(self) -> list[Block]:
        keys = [Key(REGION, REGION, method) for method in ("simplified", "modified")]
        rows = [[key.method, self.cell(key, "residual")] for key in keys if key in self.result.parameters]
        if not rows:
            return []
        blocks: list[Block] = [
            Table(["Method", "Residual"], rows, "Mean absolute difference from the at-site shapes"),
            "The lower residual keeps more of the differences between sites. With two more coefficients, modified "
            "tends to be lower even where the sites are alike, so see also whether its exponents differ from 0.",
        ]
        if keys[1] in self.result.parameters:
            cells = [self.cell(keys[1], name, 3) for name in ("fetch_exponent", "depth_exponent")]
            row = [f"{self.result.value(keys[1], 'factor'):.3g}", *cells]
            caption = "Relative shape = e1 · (fetch/km)^e2 · (depth/m)^e3"
            blocks.append(Table(["e1", "e2", "e3"], [row], caption, labels=0))
            panels = [partial(self.shapes, quantity=one) for one in WAVE_QUANTITIES if "modified" in self.methods(one)]
            figure = plots.plot("shapes", "The Weibull shape against fetch.", *panels, simulated=self.simulated)
            blocks.append(figure)
        return blocks

    def shapes(self, axes: Axes, quantity: str) -> None:
        names = [name for name in self.having(quantity) if Key(name, quantity, "modified") in self.result.levels]
        fetch = np.array([self.sites[name].settings.fetch for name in names])
        for index, method in enumerate(REGIONAL_METHODS):
            shapes = [self.result.value(Key(name, quantity, method), "shape") for name in names]
            if np.isfinite(shapes).any():
                marker = "-" if method == "simplified" else plots.MARKERS[index]
                axes.plot(fetch, shapes, marker, color=plots.PALETTE[index], label=method)
        axes.set(title=_NAMES[quantity], xlabel="Fetch [km]", ylabel="Shape")
        axes.legend(loc="best")

    def period_blocks(self) -> list[Block]:
        keys = [key for key in self.result.parameters if key.method == "height_period"]
        if not keys:
            return []
        columns = {"storms": 0, "factor": 2, "exponent": 2, "steepness": 3, "shape": 2}
        rows = [[*key[:2], *(self.cell(key, *column) for column in columns.items())] for key in keys]
        header = ["Site", "Period", "Storms", "c", "d", "Median steepness", "Shape implied by height"]
        panels = [partial(self.pairs, name=name) for name in dict.fromkeys(key.station for key in keys)]
        return [
            Table(header, rows, "Period = c · Hm0^d over the storms; a constant steepness has d = 0.5", labels=2),
            self.figure("periods", "The highest period against the highest wave height of each storm.", panels),
        ]

    def pairs(self, axes: Axes, name: str) -> None:
        storms = self.sites[name].storms
        heights = storms["hm0"].peaks
        grid = np.linspace(heights.min(), heights.max(), 20)
        for index, quantity in enumerate(WAVE_QUANTITIES[1:]):
            key = Key(name, quantity, "height_period")
            if key in self.result.parameters and (periods := storms[quantity].in_height_storms) is not None:
                axes.plot(heights, periods, plots.MARKERS[index], color=plots.PALETTE[index], markersize=2, alpha=0.4)
                fitted = self.result.value(key, "factor") * grid ** self.result.value(key, "exponent")
                axes.plot(grid, fitted, label=quantity, **plots.line(index))
        axes.set(title=name, xlabel=_label("hm0"), ylabel="Period [s]")
        axes.legend()
