"""The quick axes, legend and PNG writer, against matplotlib's own and Pillow."""

import io

import numpy as np
import pytest
from matplotlib.axes import Axes
from PIL import Image
from scipy.ndimage import binary_dilation

from boiwind.outputs.report import plots
from boiwind.outputs.report.drawing import stamps
from boiwind.outputs.report.drawing.axes import shown_ticks
from boiwind.outputs.report.drawing.png import png_bytes


class StockAxes(Axes):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.spines[["top", "right"]].set_visible(False)
        self.set_axisbelow(True)

    def draw(self, renderer):
        self.minorticks_off()
        super().draw(renderer)


def curves(axes):
    periods = np.geomspace(0.1, 1e7, 30)
    for index in range(5):
        plots.return_curve(axes, periods, np.log(periods) + index, label=f"{10**index}°", index=index)
    plots.band(axes, periods, np.log(periods) - 3, np.log(periods))
    plots.observed_points(axes, [1, 10], [-4, 9])
    axes.set(title="Curves", ylabel="Level [m+NAP]")


def names(axes):
    axes.plot([0, 1, 2], [30, 10, 20], "s")
    axes.invert_yaxis()
    axes.set_xticks([0, 1, 2], ["Ab", "Cde", "F"], rotation=35, ha="right", rotation_mode="anchor")


def a_map(axes):
    axes.figure.colorbar(axes.pcolormesh([3, 4, 5], [51, 52, 53], [[1, 2], [3, 4]]), ax=axes)
    axes.set_aspect(1.6, adjustable="datalim")
    axes.set(xlabel="A label that is too long to fit on the scratch renderer, on which stamps are made")
    axes.grid(False)


def pixels(panel):
    return np.asarray(Image.open(io.BytesIO(plots.plot("a", "", panel, size=(7, 3.3)).png)).convert("L"))


def assert_alike(ours, theirs):
    """Whatever is clearly drawn in the one has ink within two pixels in the other."""
    for one, other in ((ours, theirs), (theirs, ours)):
        for clear, faint in ((100, 200), (240, 250)):  # a thin stroke is paler where it straddles two pixels
            assert not ((one < clear) & ~binary_dilation(other < faint, np.ones((5, 5)))).any()


@pytest.mark.parametrize("panel", [curves, names, a_map])
def test_plain_axes_look_like_matplotlibs(panel, monkeypatch):
    ours = pixels(panel)
    monkeypatch.setattr(plots, "PlainAxes", StockAxes)
    assert_alike(ours, pixels(panel))


@pytest.mark.parametrize("columns", [1, 4, 9])
def test_the_legend_has_the_entries_of_matplotlibs_in_its_order(columns):
    def coloured(legend):
        def panel(axes):
            for index in range(6):
                axes.plot([], [], "s", color=plots.PALETTE[index], markersize=8, label="n" * (index + 1))
            legend(axes)

        image = np.asarray(Image.open(io.BytesIO(plots.plot("a", "", panel, size=(7, 3.3)).png)))
        found = [(image[..., :3] == list(bytes.fromhex(colour[1:]))).all(axis=2) for colour in plots.PALETTE[:6]]
        return [np.argwhere(each).mean(axis=0) for each in found]

    theirs = coloured(lambda axes: axes.legend(ncols=columns, columnspacing=1.2))
    np.testing.assert_allclose(coloured(lambda axes: plots.legend(axes, columns)), theirs, atol=6)


def test_a_factor_that_is_taken_out_of_the_labels_is_shown():
    def millions(factor):
        drawn = []
        image = pixels(lambda axes: (axes.plot([0, 1], [0, 4 * factor]), drawn.append(axes)))
        return image, shown_ticks(drawn[0].yaxis)[1]

    (small, small_labels), (large, large_labels) = millions(1e9), millions(1e12)
    assert small_labels == large_labels and (small != large).any()


def test_a_plot_does_not_depend_on_those_before_it():
    def panel(axes):
        curves(axes)
        plots.legend(axes, 3)

    stamps.text_stamp.cache_clear()
    first = plots.plot("a", "", panel).png
    stamps.text_stamp.cache_clear()
    plots.plot("b", "", names, a_map, simulated=True)
    assert plots.plot("a", "", panel).png == plots.plot("a", "", panel).png == first


def test_pillow_reads_back_the_pixels_and_their_size():
    written = np.random.default_rng(1).integers(0, 256, (7, 5, 4), dtype=np.uint8)
    Image.open(io.BytesIO(png_bytes(written, 120))).verify()
    read = Image.open(io.BytesIO(png_bytes(written, 120)))
    np.testing.assert_array_equal(read, written)
    assert read.info["dpi"] == pytest.approx((120, 120), abs=0.02)
