"""The catch forecast, beside past catches and their hindcasts."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis import harvest, harvest_record
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, span
from forecast_core.present.figures.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, hover
from forecast_core.present.sentences.forecast import range_label


def catch_hindcasts(result: Forecast) -> go.Figure:
    record = harvest_record.catch_record(result)
    years, caught, hindcasts = (record[name].to_numpy() for name in ("year", "actual", "forecast"))
    total = harvest.harvest_estimate(result)
    point, lower, upper = total.catch, total.catch_lower, total.catch_upper
    size, unit = fish_axis(caught, hindcasts, point, upper)
    bars = {"type": "bar", "name": "Catch", "marker": {"color": GREY}, "width": 0.8}
    traces: list[Trace] = [{**bars, "x": years, "y": caught / size, **hover(caught)}]
    marker = {"color": ORANGE, "size": 10, "symbol": "diamond", "line": {"color": "white", "width": 1}}
    dots = {"name": "Hindcast", "mode": "markers", "marker": marker}
    traces.append({**dots, "x": years, "y": hindcasts / size, **hover(hindcasts)})
    name = f"{result.year} forecast" if np.isnan(upper) else f"{result.year} forecast and {range_label(result)}"
    whisker = {"array": [(upper - point) / size], "arrayminus": [(point - lower) / size], "thickness": 2.5}
    traces.append(
        {
            "name": name,
            "x": [result.year],
            "y": [point / size],
            "mode": "markers",
            "marker": {"color": BLUE, "size": 13},
            "error_y": whisker | {"color": BLUE},
            "hovertemplate": f"{fish(point)} ({span(lower, upper)})",
        }
    )
    return figure(
        traces, "Hindcasts against the catch", "", unit, xaxis={"tickformat": "d"}, yaxis={"rangemode": "tozero"}
    )
