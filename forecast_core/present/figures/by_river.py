"""Rivers side by side: their forecasts, how far each could miss, and what a change does to each."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.what_if import differences
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, signed_fish, span
from forecast_core.present.figures.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, safe
from forecast_core.present.sentences import range_label
from forecast_core.present.tables.river import forecast_rivers
from forecast_core.stats.arrays import Array


def _rivers(result: Forecast) -> tuple[Array, Array, Array, Array]:
    """Label, forecast, lower and upper limit."""
    aggregates = [Aggregate("river", name) for name in forecast_rivers(result)]
    rows = [result.hierarchy.row[aggregate] for aggregate in aggregates]
    labels = np.array([safe(aggregate.label + result.mark(aggregate)) for aggregate in aggregates])
    return labels, result.sums.forecast[rows, -1], result.limits[0][rows, -1], result.limits[1][rows, -1]


def _across(traces: list[Trace], title: str, x: str, rivers: int, **layout: object) -> go.Figure:
    bars = [{"type": "bar", "orientation": "h", "cliponaxis": False} | trace for trace in traces]
    axes = {"yaxis": {"autorange": "reversed", "type": "category", "dtick": 1}, "xaxis": {"showgrid": True}}
    return figure(bars, title, x, "", height=170 + 26 * rivers, barmode="overlay", **axes, **layout)


def runs(result: Forecast) -> go.Figure:
    labels, point, lower, upper = _rivers(result)
    size, unit = fish_axis(point, upper)
    districts = [s.district for s in result.dataset.stocks if s.name in forecast_rivers(result)]
    shared = [name if name and districts.count(name) > 1 else None for name in districts]
    trace = {
        "y": [
            f"{label}{f' ({safe(district)} district)' if district else ''}  <b>{fish(run)}</b>"
            for label, district, run in zip(labels, shared, point, strict=True)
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
    return _across(
        [trace], f"{result.year} run by river, with its {range_label(result)}", unit.capitalize(), len(point)
    )


def room_for_error(result: Forecast) -> go.Figure:
    labels, point, lower, upper = _rivers(result)
    order = np.argsort(lower - upper, kind="stable")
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
    return _across(traces, title, f"{unit.capitalize()}, from the forecast", len(point))


def changes(result: Forecast, pinned: Forecast) -> go.Figure:
    table = differences(result, pinned).iloc[:-1]
    # A new goal moves the harvest and leaves the run alone.
    what = "Harvest" if not table["Run change"].any() and table["Harvest change"].any() else "Run"
    change = table[f"{what} change"].to_numpy()
    size, unit = fish_axis(change)
    trace = {
        "y": [safe(name) for name in table["River"]],
        "x": change / size,
        "marker": {"color": np.where(change < 0, ORANGE, BLUE)},
        "text": [signed_fish(each) if each else "" for each in change],
        "textposition": "outside",
        "hoverinfo": "y+text",
    }
    reach = 1.35 * np.nanmax(np.abs(change), initial=0) / size or 1
    drawn = _across([trace], f"{what}: change from the pinned forecast", unit.capitalize(), len(change))
    return drawn.update_xaxes(range=[-reach, reach], zeroline=True, zerolinecolor=GREY)
