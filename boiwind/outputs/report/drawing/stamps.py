"""Texts and samples of lines as small pictures, made once and printed wherever they recur.

Matplotlib lays out and renders each anew, and the pages of a coast repeat a few hundred of them thousands of times.
A stamp takes the style in force when it is first made, so these are only for use within `plots.plot`.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

DPI = 120
_SCRATCH = 480  # pixels square, which holds nearly any stamp
_MARGIN = 3  # pixels, for ink beyond an artist's nominal extent
_LINE_STYLE = ("color", "alpha", "linestyle", "linewidth", "marker", "markersize", "markerfacecolor")


@dataclass(frozen=True)
class Stamp:
    pixels: NDArray[np.uint8]  # RGBA, from the bottom row up
    corner: tuple[int, int]  # the lower left one, from the anchor
    width: float  # without the margin

    def print_at(self, renderer: RendererBase, x: float, y: float) -> None:
        renderer.draw_image(renderer.new_gc(), round(x) + self.corner[0], round(y) + self.corner[1], self.pixels)


@lru_cache(maxsize=2000)
def text_stamp(text: str, **style: Any) -> Stamp:
    """`style` has properties of matplotlib's `Text`."""
    anchor = Affine2D()
    return _stamp(Text(0, 0, text, transform=anchor, **style), anchor)


def line_stamp(line: Line2D, length: float) -> Stamp:
    """A level piece of `length` pixels in the style of `line`, with one marker; anchored at its start."""
    return _line_stamp(length, **{name: getattr(line, f"get_{name}")() for name in _LINE_STYLE})


@lru_cache(maxsize=200)
def _line_stamp(length: float, **style: Any) -> Stamp:
    anchor = Affine2D()
    line = Line2D([0, length / 2, length], [0, 0, 0], markevery=[1], transform=anchor, **style)
    return _stamp(line, anchor)


@cache
def _scratch() -> FigureCanvasAgg:
    """One for all stamps, since matplotlib remembers the size of a text for each renderer."""
    return FigureCanvasAgg(Figure(figsize=(_SCRATCH / DPI,) * 2, dpi=DPI))


def _stamp(artist: Artist, anchor: Affine2D) -> Stamp:
    """Of an artist that is placed at the origin of `anchor`."""
    artist.set_figure(_scratch().figure)
    renderer = _scratch().get_renderer()
    extent = artist.get_window_extent(renderer)
    left, bottom = (math.floor(low) - _MARGIN for low in extent.min)
    width, height = math.ceil(extent.x1) + _MARGIN - left, math.ceil(extent.y1) + _MARGIN - bottom
    if max(width, height) > _SCRATCH:
        renderer = RendererAgg(width, height, DPI)
    pixels = np.asarray(renderer.buffer_rgba())[::-1][:height, :width]
    pixels[:] = 0
    anchor.translate(-left, -bottom)
    artist.draw(renderer)
    return Stamp(pixels.copy(), (left, bottom), extent.width)
