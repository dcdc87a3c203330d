"""The chance of passing any number of fish."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.odds import exceedance_curves
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.present.figures.theme import BLUE, ORANGE, Trace, figure, fish_axis


def exceedance(result: Forecast) -> go.Figure:
    percent, run, catch, catch_name = exceedance_curves(result)
    curves = {"Run": (run, BLUE, "solid"), catch_name.capitalize(): (catch, ORANGE, "dash")}
    size, unit = fish_axis(run)
    traces: list[Trace] = [
        {
            "name": name,
            "x": values / size,
            "y": percent,
            "mode": "lines",
            "line": {"color": colour, "dash": dash, "width": 4},
            "customdata": [fish(each) for each in values],
            "hovertemplate": "%{y:.0f}% chance of %{customdata} or more",
        }
        for name, (values, colour, dash) in curves.items()
        if not np.isnan(values).any()
    ]
    axes: Trace = {"yaxis": {"range": [0, 100], "ticksuffix": "%"}, "xaxis": {"rangemode": "tozero", "showgrid": True}}
    return figure(traces, "The chance of at least this many fish", unit.capitalize(), "Chance", showlegend=True, **axes)
