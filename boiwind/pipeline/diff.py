"""How the return values of two work directories or sets of BOI tables differ, and which inputs and settings do."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from boiwind.errors import ConfigError
from boiwind.outputs.boi_reading import Values, has_boi_tables, read_boi_set
from boiwind.pipeline.causes import manifest_changes
from boiwind.pipeline.workdir import read_manifest

_RESULTS = ("return_values.csv", "regional.csv")
_KEY = ("station", "quantity", "method", "sectors", "sector", "return_period")


@dataclass(frozen=True)
class Move:
    """A return value that differs. It is None on a side where it is absent or missing."""

    station: str
    quantity: str
    method: str
    sectors: str
    sector: str
    return_period: str
    old: float | None
    new: float | None
    change: float | None
    sds: float | None  # the change over the old SD
    beyond_tolerance: bool


@dataclass(frozen=True)
class Difference:
    compared: int
    moves: list[Move]
    causes: list[str]

    @property
    def alarms(self) -> int:
        return sum(move.beyond_tolerance for move in self.moves)


def compare(old: Path, new: Path, *, tolerance: float, sd_tolerance: float) -> Difference:
    """A move is beyond tolerance if it exceeds both tolerances, or if the value appears or vanishes."""
    if any(has_boi_tables(side) or not (side / "manifest.json").exists() for side in (old, new)):
        before, after, causes = _read_tables(old, new)
    else:
        (before, old_manifest), (after, new_manifest) = _read(old), _read(new)
        causes = manifest_changes(old_manifest, new_manifest)
    keys, moves = list(before | after), []
    for key in keys:
        (was, sd), (now, _) = before.get(key, (None, None)), after.get(key, (None, None))
        if was == now:
            continue
        change = None if was is None or now is None else now - was
        sds = change / sd if change is not None and sd else None
        beyond = change is None or (abs(change) > tolerance and (sds is None or abs(sds) > sd_tolerance))
        moves.append(
            Move(**dict(zip(_KEY, key, strict=True)), old=was, new=now, change=change, sds=sds, beyond_tolerance=beyond)
        )
    return Difference(len(keys), moves, causes)


def _read_tables(old: Path, new: Path) -> tuple[Values, Values, list[str]]:
    """Tables are compared with tables: results/ has the curves themselves, which the tables round and approximate."""
    sets, causes = [], []
    for side, root in (("old", old), ("new", new)):
        folder = next((each for each in (root, root / "tables") if has_boi_tables(each)), None)
        if folder is None:
            raise ConfigError(
                f"{root} is not a work directory with results, nor a folder of BOI tables (*_Wbltails_*.csv). "
                "For a work directory, run `boiwind run` first."
            )
        sets.append(read_boi_set(folder))
        for flag, what in (("INCOMPLETE.txt", "not complete and current"), ("SIMULATED.txt", "from simulated data")):
            causes += [f"the {side} tables are {what}: see {folder / flag}"] * (folder / flag).exists()
    was, now = (each.years for each in sets)
    causes += [f"{' '.join(site)} is {'gone' if site in was else 'new'}" for site in sorted(was.keys() ^ now.keys())]
    causes += sorted({f"the year: {was[site]} -> {now[site]}" for site in was.keys() & now if was[site] != now[site]})
    return sets[0].values, sets[1].values, causes


def _read(root: Path) -> tuple[Values, dict[str, Any]]:
    manifest, paths = read_manifest(root), [path for name in _RESULTS if (path := root / "results" / name).exists()]
    if manifest is None or not paths:
        raise ConfigError(f"{root} is not a work directory with results. Run `boiwind run` for it first.")
    values: Values = {}
    for path in paths:
        try:
            with path.open(newline="", encoding="utf-8") as file:
                for row in csv.DictReader(file):
                    row = {"sectors": "1", "sector": "omni"} | row
                    value, sd = (float(row[k]) if row[k] else None for k in ("value", "sd"))
                    values[tuple(row[k] for k in _KEY)] = value, sd
        except (KeyError, ValueError) as error:
            raise ConfigError(f"{path} is not as boiwind wrote it ({error}). Run again to restore it.") from None
    return values, manifest


def describe(difference: Difference, most: int = 5) -> list[str]:
    """Lines for a reader: the `most` largest moves of each station and quantity, and the causes."""
    counts = f"{len(difference.moves)} of {difference.compared} return values differ"
    lines = [f"{counts}, {difference.alarms} beyond the tolerance."]
    groups: dict[tuple[str, str], list[Move]] = {}
    for move in difference.moves:
        groups.setdefault((move.station, move.quantity), []).append(move)
    for (station, quantity), moves in groups.items():
        lines.append(f"{station} {quantity}: {len(moves)} differ")
        moves.sort(
            key=lambda move: (not move.beyond_tolerance, move.sector != "omni", -abs(move.sds or move.change or 0))
        )
        for move in moves[:most]:
            where = "omni" if move.sector == "omni" else f"sector {move.sector} of {move.sectors}"
            was, now = ("none" if value is None else f"{value:.3f}" for value in (move.old, move.new))
            sizes = [f"{size:+.3g}{unit}" for size, unit in ((move.change, ""), (move.sds, " SD")) if size is not None]
            lines.append("  " + ", ".join([f"{move.method} {where} {move.return_period} yr: {was} -> {now}", *sizes]))
    if difference.causes:
        shown = difference.causes[:40] + (["and more: see --json"] if len(difference.causes) > 40 else [])
        lines += ["Inputs and settings that differ:", *(f"  {cause}" for cause in shown)]
    return lines
