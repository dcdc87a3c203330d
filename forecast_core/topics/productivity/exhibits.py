"""Charts of return per spawner and temperature. Their deviations by year are figure 11 of the 1991 report."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.display.theme import BLUE, GREY, ORANGE, Trace, figure, safe
from forecast_core.topics.outlook.sentences import title as outlook_title
from forecast_core.topics.productivity.numbers import MOVING_YEARS, Productivity, against_temperature

_LATEST_YEARS = 5


def scatter(productivity: Productivity) -> go.Figure:
    data = against_temperature(productivity)
    earlier, latest = slice(-_LATEST_YEARS), slice(-_LATEST_YEARS, None)
    traces: list[Trace] = [
        {
            "name": name,
            "x": data.temperature[years],
            "y": data.per_spawner[years],
            "customdata": data.years[years],
            "mode": "markers",
            "marker": marker,
            "hovertemplate": "%{customdata}: %{y:.1f} fish per spawner at %{x:.1f} °C<extra></extra>",
        }
        for name, years, marker in (
            ("Earlier runs", earlier, {"color": GREY, "size": 9}),
            (
                f"Runs of {data.years[latest][0]}-{data.years[-1]}",
                latest,
                {"color": BLUE, "size": 13, "symbol": "diamond"},
            ),
        )
    ]
    line = {"mode": "lines", "line": {"color": ORANGE, "width": 3}, "hoverinfo": "skip"}
    traces.append({"name": "Trend", "x": data.line_temperature, "y": data.line_per_spawner, **line})
    if not np.isnan(data.coming_temperature):
        traces.append(
            line
            | {
                "name": f"What the {data.coming_year} run met",
                "x": [data.coming_temperature] * 2,
                "y": [0, data.per_spawner.max()],
                "line": {"color": BLUE, "dash": "dot"},
            }
        )
    title = f"{productivity.river}, by temperature" if productivity.river else "Return per spawner by temperature"
    x_title = f"{productivity.temperature} (°C)"
    return figure(traces, title, x_title, "Fish per spawner", height=420, yaxis={"rangemode": "tozero"})


def deviations(productivity: Productivity) -> go.Figure:
    shown = slice(int(np.isnan(productivity.observed).argmin()), None)
    years, warmth = productivity.years[shown], productivity.index_anomaly[shown]
    hatched = {"color": BLUE, "pattern": {"shape": "/", "fillmode": "overlay"}}
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": name,
            "x": years,
            "y": per_spawner - productivity.mean,
            "customdata": per_spawner,
            "hovertemplate": "%{x}: %{customdata:.2f} fish per spawner",
            "marker": marker,
        }
        for name, per_spawner, marker in (
            ("Return per spawner", productivity.observed[shown], {"color": GREY}),
            (outlook_title(productivity.outlook), productivity.expected[shown], hatched),
        )
    ]
    layout: Trace = {"yaxis": {"range": _symmetric_range(np.concatenate([bars["y"] for bars in traces]))}}
    if productivity.temperature:
        traces.append(
            {
                "name": f"Temperature index: {safe(productivity.temperature)}",
                "x": years,
                "y": warmth,
                "yaxis": "y2",
                "mode": "lines",
                "line": {"color": ORANGE, "width": 3},
                "hovertemplate": "%{x}: %{y:+.2f} °C<extra></extra>",
            }
        )
        axis = {"overlaying": "y", "side": "right", "showgrid": False, "automargin": True, "tickformat": ".1f"}
        layout["yaxis2"] = axis | {"title": {"text": "°C from the mean"}, "range": _symmetric_range(warmth)}
    title = "Return per spawner" + (" and temperature at sea" if productivity.temperature else "")
    return figure(
        traces,
        f"{productivity.river}, year by year" if productivity.river else title,
        "",
        "Fish per spawner, from the mean",
        barmode="overlay",
        xaxis={"tickformat": "d"},
        **layout,
    )


def moving_correlation(productivity: Productivity) -> go.Figure:
    moving = productivity.moving_correlation
    years = productivity.years[~np.isnan(moving)]
    traces: list[Trace] = [
        {
            "name": f"{MOVING_YEARS} years to date",
            "x": years,
            "y": moving[~np.isnan(moving)],
            "mode": "lines+markers",
            "line": {"color": BLUE},
        },
        {
            "name": "All years",
            "x": years,
            "y": [productivity.correlation] * len(years),
            "mode": "lines",
            "line": {"color": GREY, "dash": "dash"},
        },
    ]
    axes = {"xaxis": {"tickformat": "d"}, "yaxis": {"range": [-1, 1], "hoverformat": ".2f"}}
    link = f"the link with {productivity.temperature} held?"
    title = f"{productivity.river}: has {link}" if productivity.river else f"Has {link}"
    return figure(traces, title, "", "Correlation", height=320, **axes)


def _symmetric_range(values: np.ndarray) -> list[float]:
    """An axis range centred on zero, so that both axes put zero at the same height."""
    limit = 1.1 * np.nanmax(np.abs(values), initial=0.01)
    return [-limit, limit]
