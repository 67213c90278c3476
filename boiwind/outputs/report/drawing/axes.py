"""Axes with a grid and with labels at the bottom and the left, drawn in a fraction of the time of matplotlib's own.

Matplotlib makes five artists for each tick, which cost several times what the data of a plot do. Here its locators and
formatters still choose the ticks, but the grid is one path and each label a stamp. There are no minor ticks, no tick
marks, and no title but the left one. `_init_axis` and `_gen_axes_spines` are private, but are the hooks that
matplotlib's own polar axes use; a test compares the pixels with those of its usual axes.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from boiwind.arrays import FloatArray
from boiwind.outputs.report.drawing.stamps import DPI, text_stamp

_TICK_GAP, _TITLE_GAP = 7 / 72 * DPI, 6 / 72 * DPI  # pixels from the frame
_LINE_WIDTH = 0.8
_UPRIGHT: dict[str, Any] = {"rotation": 90, "rotation_mode": "anchor"}

_Point = tuple[float, float]


class _WithoutTicks(Axis):
    majorTicks = minorTicks = []  # noqa: RUF012 (they stay empty)
    label_style: dict[str, Any] = {}  # noqa: RUF012 (replaced, never changed)

    def get_major_ticks(self, numticks: int | None = None) -> list[Any]:
        return []

    get_minor_ticks = get_major_ticks

    def set_ticklabels(self, labels: Any, *, minor: bool = False, fontdict: Any = None, **style: Any) -> list[Text]:
        self.label_style = style
        return super().set_ticklabels(labels, minor=minor)


class _XAxis(_WithoutTicks, XAxis):
    pass


class _YAxis(_WithoutTicks, YAxis):
    pass


class PlainAxes(Axes):
    """The label of each axis needs a place, from `set_label_coords`."""

    xaxis: _XAxis
    yaxis: _YAxis

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)

    def _gen_axes_spines(self, *_: object) -> dict[str, Any]:
        return {}

    def draw(self, renderer: RendererBase) -> None:
        def write(text: str, at: _Point, **style: Any) -> None:
            if text:
                text_stamp(text, **style).print_at(renderer, *at)

        self.apply_aspect()
        (left, bottom), (right, top) = self.bbox.get_points()
        (x, x_labels), (y, y_labels) = shown_ticks(self.xaxis), shown_ticks(self.yaxis)
        x, y = left + x * (right - left), bottom + y * (top - bottom)
        if self.xaxis.get_tick_params()["gridOn"]:
            grid = [*(((at, bottom), (at, top)) for at in x), *(((left, at), (right, at)) for at in y)]
            _draw_lines(renderer, grid, rcParams["grid.color"])
        frame = {self.patch, self.xaxis, self.yaxis}
        content = [each for each in self.get_children() if each not in frame and not self._is_title(each)]
        for artist in sorted(content, key=lambda each: each.get_zorder()):
            artist.draw(renderer)
        _draw_lines(renderer, [((left, bottom), (left, top)), ((left, bottom), (right, bottom))], "black")

        for at, label in zip(x, x_labels, strict=True):
            write(label, (at, bottom - _TICK_GAP), **{"ha": "center", "va": "top"} | self.xaxis.label_style)
        for at, label in zip(y, y_labels, strict=True):
            write(label, (left - _TICK_GAP, at), **{"ha": "right", "va": "center_baseline"} | self.yaxis.label_style)
        below, beside = (self.transAxes.transform(axis.label.get_position()) for axis in (self.xaxis, self.yaxis))
        write(self.get_xlabel(), tuple(below), ha="center", va="top")
        write(self.get_ylabel(), tuple(beside), ha="center", va="bottom", **_UPRIGHT)
        write(self.get_title("left"), (left, top + _TITLE_GAP), size=rcParams["axes.titlesize"])
        # A factor, such as 1e6, that the formatter has taken out of the labels.
        write(self.xaxis.get_major_formatter().get_offset(), (right, below[1]), ha="right", va="top")
        write(self.yaxis.get_major_formatter().get_offset(), (left - _TICK_GAP, top + _TITLE_GAP), ha="right")

    def _is_title(self, artist: object) -> bool:
        return isinstance(artist, Text) and artist not in self.texts


def shown_ticks(axis: Axis) -> tuple[FloatArray, list[str]]:
    """The place of each tick within the view, from 0 to 1, and its label."""
    ticks, scale = np.asarray(axis.get_majorticklocs(), float), axis.get_transform()
    start, end = scale.transform(np.asarray(axis.get_view_interval(), float))
    places = (scale.transform(ticks) - start) / (end - start)
    inside = np.abs(places - 0.5) <= 0.5 + 1e-9
    labels = axis.get_major_formatter().format_ticks(list(ticks))
    return places[inside], [label for label, shown in zip(labels, inside, strict=True) if shown]


def _draw_lines(renderer: RendererBase, ends: Sequence[tuple[_Point, _Point]], colour: str) -> None:
    """`ends` has the two ends of each line, in pixels."""
    pen = renderer.new_gc()
    pen.set_foreground(colour)
    pen.set_linewidth(_LINE_WIDTH)
    pen.set_capstyle("projecting")
    path = Path(np.reshape(ends, (-1, 2)), [Path.MOVETO, Path.LINETO] * len(ends))
    renderer.draw_path(pen, path, IdentityTransform())
