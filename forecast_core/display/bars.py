"""Horizontal bar charts of places, each with its forecast and range."""

from collections.abc import Sequence
from math import isnan

import numpy as np
import plotly.graph_objects as go

from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.stamp import range_label
from forecast_core.display.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, safe
from forecast_core.engine.result import Forecast
from forecast_core.formatting import span

MOST_BARS, MOST_BARS_ON_PAPER = 6, 20  # the first is what can be read from the back of a room


def bars_with_ranges(
    result: Forecast, rows: Sequence[tuple[Aggregate, float, float, float]], title: str, most: int = MOST_BARS
) -> go.Figure:
    """Each row is a place, its forecast and its limits. The first is stressed, and only the first `most` are drawn."""
    places, *numbers = zip(*rows[:most], strict=True)
    point, lower, upper = map(np.array, numbers)
    size, unit = fish_axis(point, upper)
    labels = [row_label(result, place, in_unit(value, size)) for place, value in zip(places, point, strict=True)]
    trace = {
        "y": labels,
        "x": point / size,
        "marker": {"color": [BLUE, *[GREY] * (len(labels) - 1)]},
        "error_x": {
            "array": (upper - point) / size,
            "arrayminus": (point - lower) / size,
            "color": ORANGE,
            "thickness": 3,
        },
        "hovertext": [span(*pair) for pair in zip(lower, upper, strict=True)],
        "hoverinfo": "y+text",
    }
    whiskers = "" if isnan(upper[0]) else f", {range_label(result)}"
    return horizontal_bars([trace], title, f"{unit.capitalize()}{whiskers}", len(labels))


def in_unit(count: float, size: float) -> str:
    """Without the unit's name, which the axis gives."""
    return f"{count / size:,.{1 if size > 1 else 0}f}"


def row_label(result: Forecast, place: Aggregate, value: str) -> str:
    return f"{safe(place.name)}{result.mark(place)}  <b>{value}</b>"


def which_rows(count: int, superlative: str, most: int = MOST_BARS) -> str:
    return f": the {most} {superlative}" if count > most else ""


def horizontal_bars(traces: list[Trace], title: str, x: str, rows: int) -> go.Figure:
    bars = [{"type": "bar", "orientation": "h", "cliponaxis": False} | trace for trace in traces]
    axes = {"yaxis": {"autorange": "reversed", "type": "category", "dtick": 1}, "xaxis": {"showgrid": True}}
    return figure(bars, title, x, "", height=170 + 26 * rows, barmode="overlay", **axes)
