"""A topic's Plotly chart as a still picture: a PNG for Word, or an SVG for a page without scripts.

Plotly needs a browser to make a picture, so Matplotlib draws the same figure from its traces and layout.
"""

import hashlib
import io
import re
import textwrap
import threading
import warnings
from html import escape
from typing import Any
from xml.etree import ElementTree

import matplotlib
import plotly.graph_objects as go
from matplotlib.figure import Figure

from forecast_core.export.pictures.axes import Plot
from forecast_core.export.pictures.marks import draw_annotation, draw_shape, draw_traces
from forecast_core.export.pictures.styles import FONT_POINTS, INK, POINTS_PER_PIXEL, plain_text

WIDTH_INCHES = 6.7
_DOTS_PER_INCH = 170
_USUAL_HEIGHT, _TITLE_HEIGHT = 380, 40  # pixels
_MOST_INCHES = 8  # in height, to fit a page
_STAMP_POINTS = 6.5
_CHARACTER_WIDTH = 0.58  # of the font's size
_LEGEND_KEY = 7  # characters
_LOOK: Any = {
    "font.size": FONT_POINTS,
    "text.parse_math": False,
    "axes.axisbelow": True,
    "axes.xmargin": 0.02,
    "grid.color": "#E3E5E8",
    "hatch.linewidth": 0.6,
    "svg.fonttype": "none",
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
}
_drawing = threading.Lock()  # Matplotlib shares its fonts and settings among threads


def title_of(chart: go.Figure) -> str:
    """The chart's title as plain text. A picture leaves it out, for a caption to carry."""
    return plain_text(chart.layout.title.text or "").replace("\n", " ")


def png(chart: go.Figure, stamp: str = "", inches: float = WIDTH_INCHES) -> bytes:
    """The chart at this width, with `stamp` written under it."""
    return _saved(chart, stamp, inches, format="png", dpi=_DOTS_PER_INCH)


def svg(chart: go.Figure, stamp: str = "", inches: float = WIDTH_INCHES) -> str:
    """An element to put inside HTML, on white, that fills the width it is given. Fewer `inches` suit a phone."""
    # Without the namespace, which HTML does not need, ElementTree writes tags with no prefix.
    source = _saved(chart, stamp, inches, format="svg").decode().replace(' xmlns="http://www.w3.org/2000/svg"', "", 1)
    root = ElementTree.fromstring(source.replace("xlink:href=", "href="))
    body = "".join(_compact(element) for element in root)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{root.get("viewBox")}" role="img" '
        f'aria-label="{escape(title_of(chart))}" font-family="Verdana,sans-serif" stroke-linejoin="round">{body}</svg>'
    )


def height_inches(chart: go.Figure, stamp: str = "", inches: float = WIDTH_INCHES) -> float:
    pixels = (chart.layout.height or _USUAL_HEIGHT) - _TITLE_HEIGHT
    points = pixels * POINTS_PER_PIXEL + 1.2 * _STAMP_POINTS * len(_stamp_lines(stamp, inches))
    return float(min(points / 72, _MOST_INCHES))


def draw(chart: go.Figure, stamp: str = "", inches: float = WIDTH_INCHES) -> Figure:
    layout = chart.layout.to_plotly_json()
    traces = [trace.to_plotly_json() for trace in chart.data if trace.visible in (None, True)]
    figure = Figure((inches, height_inches(chart, stamp, inches)), layout="constrained")
    plot = Plot(figure, layout, traces)
    keys = draw_traces(plot, traces)
    for shape in layout.get("shapes", ()):
        keys += draw_shape(plot, shape)
    plot.finish()
    for annotation in layout.get("annotations", ()):
        draw_annotation(plot, annotation)
    if keys and layout.get("showlegend", len(traces) > 1 or any(trace.get("showlegend") for trace in traces)):
        handles, labels = zip(*keys, strict=True)
        heading = plain_text(layout.get("legend", {}).get("title", {}).get("text", ""))
        columns = _legend_columns(labels, _characters(inches, FONT_POINTS))
        look = {"frameon": False, "alignment": "left", "columnspacing": 1.4, "borderaxespad": 0.1}
        figure.legend(handles, labels, loc="outside upper left", ncols=columns, title=heading or None, **look)
    if stamp_lines := _stamp_lines(stamp, inches):
        figure.supxlabel("\n".join(stamp_lines), x=0.01, ha="left", size=_STAMP_POINTS)
    return figure


def _saved(chart: go.Figure, stamp: str, inches: float, **options: Any) -> bytes:
    # The salt gives a chart the same ids every time, and other ids than its neighbours on a page.
    salt = hashlib.sha256(f"{chart.to_json()}{inches}".encode(errors="replace")).hexdigest()
    with _drawing, matplotlib.rc_context(_LOOK | {"svg.hashsalt": salt}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # a name in another script is drawn as boxes
        draw(chart, stamp, inches).savefig(stream := io.BytesIO(), **options)
    return stream.getvalue()


def _stamp_lines(stamp: str, inches: float) -> list[str]:
    return textwrap.wrap(plain_text(escape(stamp)), _characters(inches, _STAMP_POINTS), max_lines=6, placeholder=" …")


def _characters(inches: float, points: float) -> int:
    return int(72 * inches / (points * _CHARACTER_WIDTH))


def _legend_columns(labels: tuple[str, ...], room: int) -> int:
    """One row if it fits in this many characters, and otherwise as many columns as the longest label allows."""
    widths = [len(label) + _LEGEND_KEY for label in labels]
    return len(labels) if sum(widths) <= room else max(room // max(widths), 1)


def _compact(element: ElementTree.Element) -> str:
    """The element without what draws nothing: metadata, bare groups, spaces and hundredths of a point."""
    if element.tag in ("metadata", "style"):
        return ""
    inside = escape(element.text or "") if element.tag == "text" else "".join(map(_compact, element))
    attributes = {name: value for name, value in element.items() if (element.tag, name) != ("g", "id")}
    if element.tag == "g" and not attributes:
        return inside
    written = "".join(
        f' {name}="{escape(_short(name, value))}"' for name, value in attributes.items() if name[0] != "{"
    )
    return f"<{element.tag}{written}>{inside}</{element.tag}>" if inside else f"<{element.tag}{written}/>"


def _short(name: str, value: str) -> str:
    if name == "style":
        return re.sub(r"([:;]) ", r"\1", re.sub(r"font-family:[^;]*;? ?", "", value))
    if name in ("d", "x", "y", "width", "height", "transform"):
        value = re.sub(r"-?\d+\.\d+", lambda number: f"{round(float(number[0]), 1):g}", value)
    return re.sub(r"\s*([MLCQz])\s*", r"\1", value) if name == "d" else value
