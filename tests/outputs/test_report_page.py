import html
import io

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.image import imread

from boiwind.curves.model import Curves
from boiwind.outputs.report import plots
from boiwind.outputs.report.drawing.axes import shown_ticks
from boiwind.outputs.report.index import Entry, Headline, along_the_coast, index_page
from boiwind.outputs.report.page import Figure, Heading, Items, Link, Notice, Page, Section, Table, Value, number
from tests.report_pages import ReadPage

MARKUP = st.lists(st.sampled_from(["<script>", "</td>", '"><img src=x>', "&amp;", "{{ 7 }}", "é", "'"]), min_size=1)


def exponential_curves(scales=(1.0,)):
    """A frequency of 100 exp(-2.5 x / scale) for each member."""
    grid = np.linspace(0, 10, 50)
    frequency = np.tile(100 * np.exp(-2.5 * grid), (len(scales), 1, 1))
    return Curves("a", "wl", "gw", np.outer(scales, grid), frequency, datum="NAP")


def curve_panel(axes):
    plots.frequency_curve(axes, exponential_curves(), label=r"$\frac{ not mathtext$")
    plots.legend(axes, room=0.1)


@given(MARKUP.map("".join))
def test_text_stays_text_in_every_kind_of_block(tmp_path_factory, text):
    path = tmp_path_factory.mktemp("page") / "page.html"
    table = Table([text], [[text], [Value(text, text)], [Link(text, "other.html")]], text)
    blocks = [text, Notice(text), Heading(text), Items([text]), table, Figure("f", text, b"", (1, 1))]
    Page(text, [Section(text, blocks)], warnings=[text], subtitle=text).write(path)
    page = ReadPage(path)
    assert page.tables == [[[text], [text], [f"{text} {text}"], [text]]]
    assert "script" not in page.tags
    assert set(page.targets) == {"index.html", "other.html", "page_plots/f.png"}
    assert html.unescape(path.read_text(encoding="utf-8")).count(text) >= 17


def test_links_are_paths_whatever_they_hold(tmp_path):
    links = [Link("a", "javascript:x"), Link("b", "a #1?.html")]
    Page("t", [Section("s", [Items(links)])]).write(tmp_path / "page.html")
    source = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert 'href="javascript%3Ax"' in source
    assert 'href="a%20%231%3F.html"' in source


def test_two_figures_cannot_share_a_file(tmp_path):
    figure = Figure("f", "", b"", (1, 1))
    with pytest.raises(ValueError, match="same name"):
        Page("t", [Section("s", [figure, figure])]).write(tmp_path / "page.html")


def test_numbers_have_no_negative_zero_and_no_nan():
    assert [number(-0.001), number(0.1, 1, signed=True), number(np.nan)] == ["0.00", "+0.1", "\N{EN DASH}"]


def test_a_plot_has_the_same_bytes_whatever_the_users_matplotlib_settings():
    first = plots.plot("a", "", curve_panel)
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9, "savefig.dpi": 10}):
        assert plots.plot("a", "", curve_panel).png == first.png
        assert matplotlib.rcParams["lines.linewidth"] == 9


def test_a_simulated_plot_is_stamped_in_its_corner():
    plain, stamped = (imread(io.BytesIO(plots.plot("a", "", curve_panel, simulated=s).png)) for s in (False, True))
    rows, columns = np.nonzero((plain != stamped).any(axis=2))
    assert rows.max() < 30 and columns.min() > 450


def test_the_frequency_curve_and_its_band_follow_the_closed_form():
    drawn = []
    plots.plot(
        "a", "", lambda axes: (plots.frequency_curve(axes, exponential_curves((1, 0.9, 1.1))), drawn.append(axes))
    )
    periods, levels = drawn[0].lines[0].get_data()
    np.testing.assert_allclose(levels, np.log(100 * periods) / 2.5)
    assert drawn[0].collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(
        levels[-1] * (1 + 1.959964 * np.std([0.9, 1.1], ddof=1))
    )
    assert drawn[0].get_ylabel() == "Water level [m+NAP]"
    assert {"10", "1000", "10⁷"} <= set(shown_ticks(drawn[0].xaxis)[1])


def test_a_band_that_would_flatten_its_curve_is_cropped():
    tops = []

    def panel(axes):
        plots.return_curve(axes, [1, 10], [20, 30], ([19, 25], [21, 1000]))
        plots.crop_bands(axes)
        tops.append(axes.get_ylim()[1])

    plots.plot("a", "", panel)
    assert 30 < tops[0] < 60


def entry(name, rd=None, headlines=()):
    return Entry(Link(name, f"{name}.html"), rd, False, 0, list(headlines), [])


@given(st.permutations(range(5)))
def test_stations_follow_the_coast_in_whatever_order_they_are_given(order):
    coast = [(30480, 385220), (67930, 445000), (111850, 553230), (156480, 576550), (258000, 594430)]
    stations = [entry("nowhere"), *(entry(str(index), coast[index]) for index in order)]
    assert [each.link.text for each in along_the_coast(stations)] == ["0", "1", "2", "3", "4", "nowhere"]


def test_the_index_keeps_levels_of_different_datums_apart(tmp_path):
    values = [[1.0] * 8, [None] * 8, [None] * 8]
    stations = [entry(d, headlines=[Headline(f"Level [m+{d}]", "Level", "gw", 2, values)]) for d in ("NAP", "MSL")]
    index_page("t", stations, absent=[], others=[], simulated=False).write(tmp_path / "index.html")
    tables = ReadPage(tmp_path / "index.html").tables
    assert [[row[0] for row in table[1:]] for table in tables[:2]] == [["MSL"], ["NAP"]]
