"""A legend of lines and markers at the top left, made of stamps, and laid out as matplotlib would."""

from collections.abc import Sequence

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Bbox, BboxTransformTo

from boiwind.outputs.report.drawing.stamps import DPI, line_stamp, text_stamp

# In units of the font size.
_INSET, _PADDING, _ROW, _SAMPLE, _LABEL_GAP, COLUMN_GAP = 0.5, 0.4, 1.55, 2.0, 0.8, 1.2
_BACKGROUND = (1.0, 1.0, 1.0, 0.8)


class LineLegend(Artist):
    """To be added to a pair of axes. The entries fill the columns one by one."""

    zorder = 5

    def __init__(self, lines: Sequence[Line2D], columns: int) -> None:
        super().__init__()
        self._lines, self._columns = lines, min(columns, len(lines))

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        size = rcParams["legend.fontsize"]
        em = size / 72 * DPI
        left, top = self.axes.bbox.x0 + _INSET * em, self.axes.bbox.y1 - _INSET * em
        x, placed = left + _PADDING * em, []
        columns = np.array_split(np.arange(len(self._lines)), self._columns)
        for column in columns:
            lines = [self._lines[index] for index in column]
            labels = [text_stamp(str(line.get_label()), size=size, va="center_baseline") for line in lines]
            for row, (line, label) in enumerate(zip(lines, labels, strict=True)):
                y = top - (_PADDING + 0.5 + row * _ROW) * em
                placed += [(line_stamp(line, _SAMPLE * em), x, y), (label, x + (_SAMPLE + _LABEL_GAP) * em, y)]
            x += (_SAMPLE + _LABEL_GAP + COLUMN_GAP) * em + max(label.width for label in labels)

        bottom = top - (2 * _PADDING + 1 + (len(columns[0]) - 1) * _ROW) * em
        box = Bbox.from_extents(left, bottom, x + (_PADDING - COLUMN_GAP) * em, top)
        no_edge = renderer.new_gc()
        no_edge.set_linewidth(0)
        renderer.draw_path(no_edge, Path.unit_rectangle(), BboxTransformTo(box), _BACKGROUND)
        for stamp, x, y in placed:
            stamp.print_at(renderer, x, y)
