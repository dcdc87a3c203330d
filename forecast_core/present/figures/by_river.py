"""Rivers side by side: their forecasts, how far each could miss, and what a change does to each."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.by_river import river_changes, river_forecasts
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, signed_fish, span
from forecast_core.present.figures.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, safe
from forecast_core.present.sentences.forecast import range_label
from forecast_core.stats.arrays import Array


def _labels(result: Forecast, rivers: list[Aggregate]) -> Array:
    return np.array([safe(river.label + result.mark(river)) for river in rivers])


def _horizontal_bars(traces: list[Trace], title: str, x: str, rivers: int, **layout: object) -> go.Figure:
    bars = [{"type": "bar", "orientation": "h", "cliponaxis": False} | trace for trace in traces]
    axes = {"yaxis": {"autorange": "reversed", "type": "category", "dtick": 1}, "xaxis": {"showgrid": True}}
    return figure(bars, title, x, "", height=170 + 26 * rivers, barmode="overlay", **axes, **layout)


def runs(result: Forecast) -> go.Figure:
    rivers, districts, point, lower, upper = river_forecasts(result)
    size, unit = fish_axis(point, upper)
    trace = {
        "y": [
            f"{label}{f' ({safe(district)} district)' if district else ''}  <b>{fish(run)}</b>"
            for label, district, run in zip(_labels(result, rivers), districts, point, strict=True)
        ],
        "x": point / size,
        "marker": {"color": BLUE},
        "error_x": {
            "array": (upper - point) / size,
            "arrayminus": (point - lower) / size,
            "color": ORANGE,
            "thickness": 3,
        },
        "hovertext": [span(*pair) for pair in zip(lower, upper, strict=True)],
        "hoverinfo": "text",
    }
    return _horizontal_bars(
        [trace], f"{result.year} run by river, with its {range_label(result)}", unit.capitalize(), len(point)
    )


def range_widths(result: Forecast) -> go.Figure:
    forecasts = river_forecasts(result)
    point, lower, upper = forecasts.forecast, forecasts.lower, forecasts.upper
    labels, order = _labels(result, forecasts.rivers), forecasts.widest_first
    size, unit = fish_axis(upper - point, point - lower)
    traces: list[Trace] = [
        {
            "name": name,
            "y": labels[order],
            "x": (limit - point)[order] / size,
            "marker": {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}},
            "hovertext": [signed_fish(each) for each in (limit - point)[order]],
            "hoverinfo": "y+text",
        }
        for name, limit, colour, shape in (
            ("Could be smaller", lower, ORANGE, "/"),
            ("Could be larger", upper, BLUE, ""),
        )
    ]
    title = f"How far each river could miss, within its {range_label(result)}"
    return _horizontal_bars(traces, title, f"{unit.capitalize()}, from the forecast", len(point))


def changes(result: Forecast, pinned: Forecast) -> go.Figure:
    quantity, rivers, change = river_changes(result, pinned)
    size, unit = fish_axis(change)
    trace = {
        "y": [safe(name) for name in rivers],
        "x": change / size,
        "marker": {"color": np.where(change < 0, ORANGE, BLUE)},
        "text": [signed_fish(each) if each else "" for each in change],
        "textposition": "outside",
        "hoverinfo": "y+text",
    }
    axis_limit = 1.35 * np.nanmax(np.abs(change), initial=0) / size or 1
    chart = _horizontal_bars([trace], f"{quantity}: change from the pinned forecast", unit.capitalize(), len(change))
    return chart.update_xaxes(range=[-axis_limit, axis_limit], zeroline=True, zerolinecolor=GREY)
