"""One model's hindcasts against what came, and its errors."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis import diagnostics
from forecast_core.analysis.standings import Standings
from forecast_core.formatting import fish
from forecast_core.present.figures.theme import GREY, Trace, age_marker, figure, fish_axis, hover, safe


def hindcasts(found: Standings, model: str) -> go.Figure:
    years, actual, points = found.base.inputs.years, found.actual, found.points[model]
    since = int(np.isnan(actual).argmin())
    years, actual, points = years[since:], actual[since:], points[since:]
    # An early hindcast from a few points can be so far off that it would flatten the rest.
    top = 1.08 * np.fmax(np.nanmax(actual), np.fmin(np.nanmax(points), np.fmax(2 * np.nanmax(actual), points[-1])))
    size, unit = fish_axis(top)
    colour = age_marker(found.age)["color"]
    traces: list[Trace] = [
        {"type": "bar", "name": "Actual", "x": years, "y": actual / size, "marker": {"color": GREY}, **hover(actual)},
        {
            "name": "Hindcast",
            "x": years[:-1],
            "y": points[:-1] / size,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2.5},
            **hover(points[:-1]),
        },
        {
            "name": safe(f"{found.base.year} forecast: {fish(points[-1])}"),
            "x": years[-1:],
            "y": points[-1:] / size,
            "mode": "markers",
            "marker": {"color": colour, "size": 17, "symbol": "star", "line": {"color": "black", "width": 1}},
            **hover(points[-1:]),
        },
    ]
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": colour, "opacity": 0.15, "layer": "below"}
    scored = [
        band
        | {"x0": year - 0.5, "x1": year + 0.5, "line": {"width": 0}, "name": "Years ranked on", "showlegend": not i}
        for i, year in enumerate(found.years.tolist())
    ]
    title = f"{found.river}, age {found.age}: {found.label(model)}"
    return figure(
        traces, title, "", unit, shapes=scored, xaxis={"tickformat": "d"}, yaxis={"range": [0, top / size or 1]}
    )


def errors_by_size(found: Standings, model: str) -> go.Figure:
    years, forecast, actual = found.record(model)
    size, unit = fish_axis(forecast, actual)
    trace = {
        "x": forecast / size,
        "y": (forecast - actual) / size,
        "mode": "markers",
        "marker": {"color": age_marker(found.age)["color"], "size": 8},
        "hovertext": [
            f"{t}: {fish(f)} forecast, {fish(a)} came" for t, f, a in zip(years, forecast, actual, strict=True)
        ],
        "hoverinfo": "text",
    }
    return figure([trace], "Errors against the hindcast", f"Hindcast ({unit})", f"Error ({unit})")


def autocorrelation(found: Standings, model: str) -> go.Figure:
    record = found.record(model)
    values, chance = diagnostics.autocorrelations(record), 1.96 / np.sqrt(len(record.covered))
    ends = [0.5, len(values) + 0.5]
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": "Correlation",
            "x": np.arange(1, len(values) + 1),
            "y": values,
            "marker": {"color": age_marker(found.age)["color"]},
            "hovertemplate": "%{y:.2f}",
        },
        {
            "name": "95% bounds of chance",
            "x": [*ends, None, *ends],
            "y": [chance, chance, None, -chance, -chance],
            "mode": "lines",
            "line": {"color": GREY, "dash": "dash"},
            "hoverinfo": "skip",
        },
    ]
    return figure(traces, "Errors against earlier errors", "Years apart", "Correlation", yaxis={"range": [-1, 1]})
