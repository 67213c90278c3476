"""The reduced files of one model, read as one record."""

from collections.abc import Sequence

from boiwind.gridstore.reduced import ReducedFile
from boiwind.methods.grid.record import Record, Timeline


class Archive:
    """Reads a few cells at a time from all files."""

    def __init__(self, files: Sequence[ReducedFile], year_coverage: float) -> None:
        self.timeline = Timeline([file.read_steps() for file in files], year_coverage)
        self.has_directions = files[0].has_directions
        self._files = [files[index] for index in self.timeline.order]

    def read(self, cells: slice) -> Record:
        return self.timeline.record((file.read_codes(cells) for file in self._files), cells.stop - cells.start)
