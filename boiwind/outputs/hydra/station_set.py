"""All Hydra-NL files of one station, conditioned on one wind rose and checked, and what it has to do without."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import yaml

from boiwind.arrays import BoolArray, FloatArray
from boiwind.curves.model import SECTOR_COLUMNS, Curves
from boiwind.outputs.boi_tables import WIDTHS, rounded_probabilities
from boiwind.outputs.hydra import check
from boiwind.outputs.hydra.curves import row_levels
from boiwind.outputs.hydra.files import ROSE_DECIMALS, comment, conditional_file, direction_file, sigma_file
from boiwind.stats.directions import SECTOR_COUNTS, centres

SIMULATED = "From SIMULATED data: this says nothing about the real coast."
NOT_POTENTIAL = "measured wind, NOT the potential wind that load models expect"
VARIANTS = {"plain": "", "with_uncertainty": "_metOnzHeid"}
_FIELDS = ("wind_direction_probability", "wind_speed_probability", "sea_level_probability", "sigma_function")
_TITLES = {"potwind": "potential wind speed", "wind": "wind speed", "wl": "high-tide water level"}


@dataclass
class HydraSet:
    """`files` grows with each `add_` call. `rose` is the curves whose direction probabilities condition all of them."""

    station: str
    year: int
    rose: Curves
    blocks_per_year: float
    error_distribution: str
    sectors: tuple[int, ...] = SECTOR_COUNTS
    files: dict[str, str] = field(default_factory=dict)
    named: dict[tuple[int, str, str], str] = field(default_factory=dict)  # by sectors, variant and pydra-core's field
    simulated: bool = False
    _missing: dict[str, list[str]] = field(default_factory=dict)  # by cause, the files that it costs
    _roses: dict[int, FloatArray] = field(default_factory=dict)
    _undirected: set[str] = field(default_factory=set)  # the causes that come down to its own lack of directions
    _notes: list[str] = field(default_factory=list)

    def lacks(self, what: str, cause: str, *, undirected: bool = False) -> None:
        self._undirected |= {cause} if undirected else set()
        if what not in self._missing.setdefault(cause, []):
            self._missing[cause].append(what)

    def missing(self, *, undirected: bool = True) -> str:
        """One line; empty if the station has everything. Not `undirected` leaves out what its fits have explained."""
        causes = [cause for cause in self._missing if undirected or cause not in self._undirected]
        return "; ".join(f"no {' or '.join(self._missing[cause])} ({cause})" for cause in causes)

    def add_directions(self) -> bool:
        """Comes first. False if there is no wind rose, without which there is no file at all."""
        if self.rose.direction_probability is None:
            cause = f"they need the wind rose of {self.rose.station}, which has no directions"
            self.lacks("Hydra-NL files", cause, undirected=self.rose.station == self.station)
            return False
        when = " at high water" if self.rose.quantity == "wl" else ""
        for sectors in self.sectors:
            rose = rounded_probabilities(self.rose.direction_probability[SECTOR_COLUMNS[sectors]], ROSE_DECIMALS)
            header = [f"Probabilities of the wind direction{when} at {self.rose.station}", self._origin(self.rose)]
            name = self._add("windrichting", sectors, "", direction_file(header, rose))
            with _checking(name):
                self._roses[sectors] = check.check_directions(self.files[name])
            self._name(sectors, "wind_direction_probability", name, *VARIANTS)
        return True

    def add_wind(self, plain: Curves, integrated: Curves | None, *, paired: bool) -> None:
        """`paired` if this is the wind that goes with the station's water level."""
        kind = plain.quantity if plain.station == self.station else f"{plain.quantity}_from_{plain.station}"
        notes = [f"This is {NOT_POTENTIAL}."] if plain.quantity == "wind" else []
        for sectors, variant, name in self._conditionals(kind, plain, integrated, notes, check.check_wind):
            if paired:
                self._name(sectors, "wind_speed_probability", name, variant)
        if paired and notes:
            self._notes.append(f"The wind of this set is {NOT_POTENTIAL}.")

    def add_level(self, plain: Curves, integrated: Curves | None, rd: tuple[float, float] | None) -> None:
        if rd is None:
            self.lacks("sea level files", "they hold the station's coordinates: set rd")
            return
        notes = [
            f"{round(rd[0])}, {round(rd[1])}",
            f"Above: RD coordinates. Levels hold for {self.year}, relative to {plain.datum or 'a datum not stated'}.",
        ]
        for sectors, variant, name in self._conditionals("wl", plain, integrated, notes, check.check_level):
            self._name(sectors, "sea_level_probability", name, variant)

    def add_s_values(self, s_values: dict[int, FloatArray] | None, level: Curves) -> None:
        if s_values is None:
            cause = "the high waters have no wind speed and direction beside them"
            self.lacks("s-value files", cause, undirected=not level.has_sectors)
            return
        for sectors in self.sectors:
            if gaps := sectors_in_words(np.isnan(s_values[sectors])):
                self.lacks(f"{sectors}-sector s-value file", f"too few high waters with wind from {gaps}")
                continue
            header = [f"s-values of high water and wind at {self.station}, by wind direction", self._origin(level)]
            name = self._add("sigmafunctie", sectors, "", sigma_file(header, s_values[sectors]))
            with _checking(name):
                check.check_sigma(self.files[name], sectors)
            self._name(sectors, "sigma_function", name, *VARIANTS)

    def add_settings(self) -> None:
        """Comes last. Only whole sets are named: a load model would fill a gap with files for another wind rose."""
        sets = {variant: {key: self.named.get((12, variant, key)) for key in _FIELDS} for variant in VARIANTS}
        whole = {variant: names for variant, names in sets.items() if all(names.values())}
        if not whole:
            undirected = self._undirected >= self._missing.keys()
            self.lacks(f"{self.station}.yaml", "it names whole sets only", undirected=undirected)
            return
        header = [
            f"Settings for pydra-core at {self.station}. Use all four files of a set, or none.",
            f"Also set periods_block_duration to {self.blocks_per_year:g}.",
            *self._notes,
            *([SIMULATED] if self.simulated else []),
        ]
        self.files[f"{self.station}.yaml"] = comment(header, "#") + yaml.safe_dump(whole, sort_keys=False, width=1000)

    def _conditionals(
        self,
        kind: str,
        plain: Curves,
        integrated: Curves | None,
        notes: list[str],
        verify: Callable[[str, int], FloatArray],
    ) -> list[tuple[int, str, str]]:
        """Add the files of 12-hour probabilities that can be made. Gives the sectors, variant and name of each."""
        what = "sea level" if plain.quantity == "wl" else "wind speed"
        what += "" if plain.station == self.station else f" ({plain.station})"
        if not plain.has_sectors:
            own = plain.station == self.station
            self.lacks(f"{what} files", "no wind directions" + " there" * (not own), undirected=own)
            return []
        lowest = float(plain.levels[0, 0])
        levels, added = row_levels(plain.quantity, lowest, float(plain.levels[0, -1])), []
        for sectors, rose in self._roses.items():
            if gaps := sectors_in_words(np.isnan(plain.frequency[0, SECTOR_COLUMNS[sectors], 0])):
                self.lacks(f"{sectors}-sector {what} files", f"no estimate for {gaps}")
                continue
            if gaps := sectors_in_words(rose == 0):
                self.lacks(f"{sectors}-sector {what} files", f"the wind rose of {self.rose.station} is 0 in {gaps}")
                continue
            for (variant, ending), curves in zip(VARIANTS.items(), (plain, integrated), strict=True):
                if curves is None:
                    self.lacks(f"_metOnzHeid files of the {what}", "no SDs, which need bootstrap replicates")
                    continue
                frequency = curves.frequency_at(levels)[SECTOR_COLUMNS[sectors]]
                if gaps := sectors_in_words(np.isnan(frequency[:, 0])):
                    self.lacks(f"{sectors}-sector _metOnzHeid file of the {what}", f"no SD for {gaps}")
                    continue
                probability = -np.expm1(-frequency / (self.blocks_per_year * rose[:, None]))
                probability[:, (levels < lowest) | (levels == levels[0])] = 1
                header = self._conditional_header(plain, notes, integrated=bool(ending))
                name = self._add(kind, sectors, ending, conditional_file(header, plain.unit, levels, probability))
                with _checking(name):
                    table = verify(self.files[name], sectors)
                    check.check_conditioning(table, rose, frequency, self.blocks_per_year)
                added.append((sectors, variant, name))
        return added

    def _conditional_header(self, curves: Curves, notes: list[str], *, integrated: bool) -> list[str]:
        return [
            f"Probability that the 12-hour maximum of the {_TITLES[curves.quantity]} at {curves.station} exceeds a "
            "value, given the wind direction",
            self._origin(curves),
            *notes,
            f"Method {curves.method}; the uncertainty is "
            + (f"integrated out, as a {self.error_distribution} error." if integrated else "not included."),
            f"Only valid with the wind rose of {self.rose.station} and {self.blocks_per_year:g} blocks a year.",
        ]

    def _origin(self, curves: Curves) -> str:
        simulated = curves.simulated or self.rose.simulated
        self.simulated |= simulated
        return f"Made by boiwind. {SIMULATED}" if simulated else "Made by boiwind."

    def _add(self, kind: str, sectors: int, ending: str, text: str) -> str:
        name = f"{self.station}_{self.year}_{kind}_{WIDTHS[sectors]}{ending}.txt"
        self.files[name] = text
        return name

    def _name(self, sectors: int, key: str, name: str, *variants: str) -> None:
        for variant in variants:
            self.named[sectors, variant, key] = name


def sectors_in_words(chosen: BoolArray) -> str:
    """`sectors 30, 60`, or `any sector` for all of them; empty for none."""
    names = [f"{centre:g}" for centre in centres(len(chosen))[chosen]]
    if len(names) in (0, len(chosen)):
        return "any sector" * bool(names)
    return f"sector{'s' * (len(names) > 1)} {', '.join(names)}"


@contextmanager
def _checking(name: str) -> Iterator[None]:
    try:
        yield
    except check.FormatError as error:
        raise check.FormatError(f"{name} would mislead a load model, so none is written: {error}") from None
