"""Rivers side by side, and what a change does to each."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.by_river import river_changes
from forecast_core.engine.result import Forecast
from forecast_core.formatting import signed_fish
from forecast_core.present.figures.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, safe


def horizontal_bars(traces: list[Trace], title: str, x: str, rows: int) -> go.Figure:
    bars = [{"type": "bar", "orientation": "h", "cliponaxis": False} | trace for trace in traces]
    axes = {"yaxis": {"autorange": "reversed", "type": "category", "dtick": 1}, "xaxis": {"showgrid": True}}
    return figure(bars, title, x, "", height=170 + 26 * rows, barmode="overlay", **axes)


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
    chart = horizontal_bars([trace], f"{quantity}: change by river", unit.capitalize(), len(change))
    return chart.update_xaxes(range=[-axis_limit, axis_limit], zeroline=True, zerolinecolor=GREY)
