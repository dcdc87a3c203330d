"""One model's hindcasts against the actual returns, and its errors."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data.models import ModelHistory, error_autocorrelation, model_history
from forecast_core.analysis.comparison.standings import Standings
from forecast_core.data import ages
from forecast_core.formatting import fish
from forecast_core.present.figures.theme import GREY, Trace, age_marker, figure, fish_axis, hover, safe


def hindcasts(ranking: Standings, model: str) -> go.Figure:
    history, title = model_history(ranking, model), f"{ages.of_stock(ranking.river, ranking.age)}: hindcasts"
    return against_returns(history, ranking.age, title, ranking.label(model), ranking.years.tolist())


def against_returns(
    history: ModelHistory, age: str, title: str, made_by: str = "Hindcast", ranked_on: Sequence[int] = ()
) -> go.Figure:
    years, actual, points = history
    # An early hindcast from a few points can be so far off that it would flatten the rest.
    axis_limit = 1.08 * np.fmax(
        np.nanmax(actual), np.fmin(np.nanmax(points), np.fmax(2 * np.nanmax(actual), points[-1]))
    )
    size, unit = fish_axis(axis_limit)
    colour = age_marker(age)["color"]
    traces: list[Trace] = [
        {"type": "bar", "name": "Actual", "x": years, "y": actual / size, "marker": {"color": GREY}, **hover(actual)},
        {
            "name": made_by,
            "x": years[:-1],
            "y": points[:-1] / size,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2.5},
            **hover(points[:-1]),
        },
        {
            "name": safe(f"{years[-1]} forecast: {fish(points[-1])}"),
            "x": years[-1:],
            "y": points[-1:] / size,
            "mode": "markers",
            "marker": {"color": colour, "size": 17, "symbol": "star", "line": {"color": "black", "width": 1}},
            **hover(points[-1:]),
        },
    ]
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": colour, "opacity": 0.15, "layer": "below"}
    ranked_years = [
        band
        | {"x0": year - 0.5, "x1": year + 0.5, "line": {"width": 0}, "name": "Years ranked on", "showlegend": not i}
        for i, year in enumerate(ranked_on)
    ]
    return figure(
        traces,
        title,
        "",
        unit,
        shapes=ranked_years,
        xaxis={"tickformat": "d"},
        yaxis={"range": [0, axis_limit / size or 1]},
    )


def errors_by_size(ranking: Standings, model: str) -> go.Figure:
    years, forecast, actual = ranking.record(model)
    size, unit = fish_axis(forecast, actual)
    trace = {
        "x": forecast / size,
        "y": (forecast - actual) / size,
        "mode": "markers",
        "marker": {"color": age_marker(ranking.age)["color"], "size": 8},
        "hovertext": [
            f"{year}: {fish(predicted)} forecast, {fish(returned)} came"
            for year, predicted, returned in zip(years, forecast, actual, strict=True)
        ],
        "hoverinfo": "text",
    }
    return figure([trace], "Errors against the hindcast", f"Hindcast ({unit})", f"Error ({unit})")


def autocorrelation(ranking: Standings, model: str) -> go.Figure:
    lags, correlations, bound = error_autocorrelation(ranking, model)
    ends = [0.5, len(lags) + 0.5]
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": "Correlation",
            "x": lags,
            "y": correlations,
            "marker": {"color": age_marker(ranking.age)["color"]},
            "hovertemplate": "%{y:.2f}",
        },
        {
            "name": "95% bounds of chance",
            "x": [*ends, None, *ends],
            "y": [bound, bound, None, -bound, -bound],
            "mode": "lines",
            "line": {"color": GREY, "dash": "dash"},
            "hoverinfo": "skip",
        },
    ]
    return figure(traces, "Errors against earlier errors", "Years apart", "Correlation", yaxis={"range": [-1, 1]})
