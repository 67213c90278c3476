"""Messages on standard error: with progress bars on a terminal, as plain lines elsewhere."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from boiwind.pipeline.journal import PREFIXES, Level, Listener

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID


class Lines(Listener):
    def __init__(self, *, quiet: bool) -> None:
        self._quiet = quiet

    def message(self, level: Level, text: str) -> None:
        if level in ("warning", "error") or not self._quiet:
            click.echo(PREFIXES[level] + text, err=True)


class Bars(Listener):
    """A bar for each stage. Above them come warnings, errors and the reasons for redoing a task."""

    def __init__(self, progress: "Progress") -> None:
        self._progress = progress
        self._bars: dict[str, TaskID] = {}

    def message(self, level: Level, text: str) -> None:
        if level != "start":
            style = {"info": "dim", "error": "red"}.get(level, "yellow")
            self._progress.console.print(
                PREFIXES[level] + text, style=style, markup=False, highlight=False, emoji=False, soft_wrap=True
            )

    def progress(self, stage: str, done: int, total: int) -> None:
        if stage not in self._bars:
            self._bars[stage] = self._progress.add_task(stage, total=total)
        self._progress.update(self._bars[stage], completed=done)


@contextmanager
def listening(*, quiet: bool) -> Iterator[Listener]:
    if quiet or not sys.stderr.isatty():
        yield Lines(quiet=quiet)
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True)) as progress:
        yield Bars(progress)
