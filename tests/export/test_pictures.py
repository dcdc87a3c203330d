"""Pictures of Plotly charts, and the writers that place them. Expected positions are those that Plotly documents."""

import io
import zipfile
from xml.etree import ElementTree

import pandas as pd
import plotly.graph_objects as go
import pytest
from matplotlib import dates

from forecast_core import Settings, forecast
from forecast_core.display import blocks
from forecast_core.display.theme import figure, safe
from forecast_core.export import briefing, contents, memo, pictures
from forecast_core.export.formats import FORMATS
from forecast_core.reading.simulate import simulate
from tests import exported


def panels(traces, **layout):
    return pictures.draw(figure(traces, "Title", "", "", **layout)).axes[0].child_axes


@pytest.mark.parametrize(
    ("mode", "second"),
    [
        ("group", [(0, 0, 0.4, 3), (1, 0, 0.4, -1)]),
        ("overlay", [(-0.4, 0, 0.8, 3), (0.6, 0, 0.8, -1)]),
        ("stack", [(-0.4, 1, 0.8, 3), (0.6, 2, 0.8, -1)]),
        ("relative", [(-0.4, 1, 0.8, 3), (0.6, 0, 0.8, -1)]),
    ],
)
def test_bars_stand_where_the_mode_puts_them(mode, second):
    (panel,) = panels([{"type": "bar", "x": ["a", "b"], "y": y} for y in ([1, 2], [3, -1])], barmode=mode)
    assert [bar.get_bbox().bounds for bar in panel.patches[2:]] == [pytest.approx(bounds) for bounds in second]


def test_lying_bars_keep_their_names_order_and_ranges():
    whiskers = {"array": [2, 1], "arrayminus": [1, 0.5]}
    trace = {"type": "bar", "orientation": "h", "y": ["Wood <b>5</b>", "Egegik"], "x": [5, 3], "error_x": whiskers}
    (panel,) = panels([trace], yaxis={"autorange": "reversed"})
    assert [label.get_text() for label in panel.get_yticklabels()] == ["Wood 5", "Egegik"] and panel.yaxis_inverted()
    assert panel.lines[0].get_xydata()[[0, 1, 3, 4]].round(9).tolist() == [[4, 0], [7, 0], [2.5, 1], [4, 1]]


def test_a_band_over_dates_a_shape_and_a_second_axis():
    days = pd.date_range("2026-07-01", periods=2)
    left, right = panels(
        [
            {"x": days, "y": [1, 2]},
            {"x": days, "y": [3, 5], "fill": "tonexty"},
            {"x": days, "y": [70, 90], "yaxis": "y2"},
        ],
        yaxis2={"overlaying": "y", "side": "right", "range": [0, 100]},
        xaxis={"tickformat": "%-d %b", "tickvals": ["2026-07-02"]},
        shapes=[{"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 9, "y1": 9}],
    )
    first, second = dates.date2num(days)
    assert left.patches[0].get_path().vertices[:4].tolist() == [[first, 3], [second, 5], [second, 2], [first, 1]]
    assert 9 <= left.get_ylim()[1] < 10 and right.get_ylim() == (0, 100) and right.get_xlim() == left.get_xlim()
    assert [label.get_text() for label in left.get_xticklabels()] == ["2 Jul"]


def test_names_stay_text_in_an_svg():
    name = "</svg><script>$x^$ & 川\a"
    chart = figure([{"type": "bar", "x": [safe(name)], "y": [1]}], f'"{name}', "", "")
    root = ElementTree.fromstring(pictures.svg(chart, stamp=name))
    assert [text.strip() for text in root.itertext()].count(name[:-1]) == 2
    assert root.get("aria-label").strip() == f'"{name[:-1]}'


def test_a_trace_that_cannot_be_drawn_is_not_silently_left_out():
    with pytest.raises(NotImplementedError, match="heatmap"):
        pictures.png(go.Figure(go.Heatmap(z=[[1]])))


@pytest.fixture(scope="module")
def result():
    return forecast(simulate(rivers=2), Settings(method="mean"))


def test_every_slide_makes_a_small_svg(result):
    sizes = [len(pictures.svg(slide.chart.build())) for slide in briefing.slides(result) if slide.key != "map"]
    assert len(sizes) > 5 and max(sizes) < 30_000


@pytest.mark.parametrize("extension", ["html", "docx", "xlsx"])
def test_every_writer_takes_every_block(result, extension, monkeypatch):
    def section(_):
        yield from (blocks.Headline("A headline"), blocks.Heading("A heading"), blocks.notes(["A caution"]))
        yield blocks.paragraph("A sentence", lead="A lead")
        yield blocks.cards([blocks.Card("A label", "", "A number", ("A line",), facts=(("A fact", "A value"),))])
        yield blocks.chart(lambda _: figure([{"x": [1], "y": [2]}], "A chart", "", ""), result)

    monkeypatch.setattr(contents, "SECTIONS", dict.fromkeys(contents.SECTIONS, ()) | {"Run": (section,)})
    monkeypatch.setattr(memo, "_SECTIONS", (section,))
    content = FORMATS[extension].build(result)
    text = content.decode() if extension == "html" else exported.text(extension, content)
    words = ("headline", "heading", "caution", "sentence", "lead", "label", "number", "line", "fact", "value", "chart")
    assert [word for word in words if f"A {word}" not in text] == []
    if extension != "html":
        assert sum(name.endswith(".png") for name in zipfile.ZipFile(io.BytesIO(content)).namelist()) == 1
