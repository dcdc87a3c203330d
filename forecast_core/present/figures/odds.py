"""The chance of passing any number of fish."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis import odds
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.present.figures.theme import BLUE, ORANGE, Trace, figure, fish_axis

_SHOWN = slice(10, -9, 10)  # from 99% to 1%


def exceedance(result: Forecast) -> go.Figure:
    curves = {
        "Run": (odds.possible_runs(result), BLUE, "solid"),
        "Harvest": (odds.possible_harvests(result), ORANGE, "dash"),
    }
    size, unit = fish_axis(curves["Run"][0][_SHOWN])
    traces: list[Trace] = [
        {
            "name": name,
            "x": values[_SHOWN] / size,
            "y": 100 * (1 - odds.CHANCES[_SHOWN]),
            "mode": "lines",
            "line": {"color": colour, "dash": dash, "width": 4},
            "customdata": [fish(each) for each in values[_SHOWN]],
            "hovertemplate": "%{y:.0f}% chance of %{customdata} or more",
        }
        for name, (values, colour, dash) in curves.items()
        if not np.isnan(values).any()
    ]
    axes: Trace = {"yaxis": {"range": [0, 100], "ticksuffix": "%"}, "xaxis": {"rangemode": "tozero", "showgrid": True}}
    return figure(traces, "The chance of at least this many fish", unit.capitalize(), "Chance", showlegend=True, **axes)
