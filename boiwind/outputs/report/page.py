"""One HTML page that reads offline. Every string in it is text, never markup.

Page("Title", [Section("Fit", ["A paragraph.", Table(("T", "Level"), [("10", "3.1")]), figure])]).write(path)
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import isfinite
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

MISSING = "\N{EN DASH}"
WHY = "`boiwind status` tells why."  # ends a notice of what is not available


@dataclass(frozen=True)
class Link:
    """`href` is the path of another file of the report, relative to the page."""

    text: str
    href: str


@dataclass(frozen=True)
class Value:
    """A table cell with a remark, such as its interval, in small print below it."""

    text: str
    remark: str = ""


Cell = str | Link | Value


@dataclass(frozen=True)
class Table:
    """The first `labels` columns are aligned left and the others, as numbers, right. `folded` opens on a click."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    labels: int = 1
    folded: bool = False


@dataclass(frozen=True)
class Figure:
    """As `plots.plot` makes it. `name` is that of its file, without the suffix; `size` is in CSS pixels."""

    name: str
    caption: str
    png: bytes
    size: tuple[int, int]


@dataclass(frozen=True)
class Notice:
    """A paragraph that must not be overlooked, such as what is not available."""

    text: str


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Items:
    items: Sequence[str | Link]


Block = str | Table | Figure | Notice | Heading | Items


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """In order: the banner if `simulated`, the title, `headline`, the warnings, and the sections that have blocks."""

    title: str
    sections: Sequence[Section]
    simulated: bool = False
    warnings: Sequence[str] = ()
    subtitle: str = ""
    headline: Sequence[Block] = ()
    home: str | None = "index.html"

    def write(self, path: Path) -> None:
        """Writes `path`, such as report/grid.html, and its figures in a folder beside it: report/grid_plots/."""
        folder = path.with_name(f"{path.stem}_plots")
        blocks = [*self.headline, *(block for section in self.sections for block in section.blocks)]
        figures = [block for block in blocks if isinstance(block, Figure)]
        if len({figure.name for figure in figures}) < len(figures):
            raise ValueError(f"two figures of {path.name} have the same name")
        (folder if figures else path.parent).mkdir(parents=True, exist_ok=True)
        for figure in figures:
            (folder / f"{figure.name}.png").write_bytes(figure.png)
        sections = [section for section in self.sections if section.blocks]
        path.write_text(_template().render(page=self, sections=sections, plots=folder.name), "utf-8", newline="\n")


def number(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    """For a table cell; a dash where there is no value."""
    return f"{value:{'+' if signed else ''}z.{decimals}f}" if isfinite(value) else MISSING


def years(period: float) -> str:
    """A return period for a table: 10,000."""
    return f"{period:,.12g}"


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("boiwind.outputs.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "url": quote}
    return environment.get_template("page.html")
