"""One look for every figure. Colours are colour-blind safe and keep 3:1 contrast on white and on near-black."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.graph_objects as go

from forecast_core import formatting
from forecast_core.data import ages
from forecast_core.display.stamp import Stamp
from forecast_core.stats.arrays import Array

BLUE, ORANGE, GREEN, PINK, GOLD, TEAL, PURPLE = (
    "#0F7BBF",
    "#D55E00",
    "#009E73",
    "#C46A9D",
    "#B08500",
    "#3A9AB8",
    "#8C6BD1",
)
GREY = "#868E96"
SERIES = (BLUE, ORANGE, GREEN, PINK, GOLD, TEAL, PURPLE)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x")
_PATTERNS = ("", "/", ".", "\\", "x", "-", "|")
_AGE_STYLE_INDEX = {"1.2": 0, "2.2": 2, "1.3": 1, "2.3": 3, "1.4": 4, "0.3": 5, "1.1": 6, ages.ALL: 0}
_PHONE_LINE = 64  # characters of a stamp that fit across a phone, or half a page
Trace = dict[str, Any]
CURVE_POINTS = 60
SHOWN_YEARS = 30  # of past runs, beside a forecast


def safe(text: object) -> str:
    """Escape users' text for Plotly, which reads a little HTML and `%{...}` templates."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def age_marker(age: str) -> Trace:
    """An age keeps its colour and its pattern in every chart."""
    index = _AGE_STYLE_INDEX.get(age, ((ages.total(age) or ages.ocean(age) or 0) + 3) % len(SERIES))
    pattern = {
        "shape": _PATTERNS[index],
        "fillmode": "overlay",
        "fgcolor": "white",
        "fgopacity": 0.5,
        "solidity": 0.15,
    }
    return {"color": SERIES[index], "pattern": pattern}


def fish_axis(*values: Array | float) -> tuple[float, str]:
    """The divisor and unit for an axis that must hold all these counts."""
    return formatting.unit(max(np.abs(np.nan_to_num(counts)).max(initial=0) for counts in values))


def hover(counts: Iterable[float], where: str = "%{x}") -> Trace:
    return {"customdata": [formatting.fish(count) for count in counts], "hovertemplate": f"{where}: %{{customdata}}"}


def figure(traces: Iterable[Trace], title: str, x: str, y: str, height: int = 380, **layout: Any) -> go.Figure:
    """`title`, `x` and `y` are plain text."""
    usual = {
        "template": {"layout": {"colorway": SERIES}},
        "title": {
            "text": safe(title),
            "x": 0,
            "xref": "container",
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 8, "l": 2},
        },
        "height": height,
        "font": {"size": 14},
        # A margin that is too small for its labels grows, but only by drawing the whole chart a second time.
        "margin": {"l": 72, "r": 10, "t": 72, "b": 10},
        # Hung below the title, so that on a phone its extra rows push the chart down instead of covering it.
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 1 - 30 / height,
            "yanchor": "top",
            "x": 0,
            "traceorder": "normal",
        },
        "xaxis": {"title": {"text": safe(x)}, "automargin": True},
        "yaxis": {"title": {"text": safe(y[:1].upper() + y[1:])}, "automargin": True},
    }
    return go.Figure(list(traces), merged(usual, layout))


def merged(base: Trace, changes: Trace) -> Trace:
    """As Plotly's `update_layout`, which takes longer than drawing the whole figure."""
    nested = {key: merged(base[key], new) for key, new in changes.items() if isinstance(new, dict) and key in base}
    return base | changes | nested


def stamped(chart: go.Figure, stamp: str, narrow: bool = True) -> go.Figure:
    """Write the source under the chart, so that a picture of it still says what it is."""
    width, most_lines = (_PHONE_LINE, 8) if narrow else (130, 4)
    parts = stamp.two_lines if narrow and isinstance(stamp, Stamp) else [stamp]
    lines = [line for part in parts for line in textwrap.wrap(part, width, max_lines=most_lines, placeholder=" …")]
    if narrow and chart.layout.height:
        chart.layout.height += 15 * max(len(lines) - 2, 0)
    has_axes = chart.layout.xaxis.visible is not False
    offset = 50 if chart.layout.xaxis.title.text else 34 if has_axes else 4
    label = {
        "text": "<br>".join(map(safe, lines)),
        "name": "stamp",
        "xref": "paper",
        "yref": "paper",
        "x": 0,
        "y": 0,
        "xanchor": "left",
        "yanchor": "top",
        "xshift": -40 if has_axes else 0,
        "yshift": -offset,
        "align": "left",
        "showarrow": False,
        "font": {"size": 11},
    }
    chart.layout.annotations += (label,)
    chart.layout.margin.b = offset + 6 + 15 * len(lines)
    return chart
