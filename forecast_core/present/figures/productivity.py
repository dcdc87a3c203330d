"""Return per spawner against temperature: figure 11 of the 1991 report."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.productivity import MOVING_YEARS, Productivity
from forecast_core.present.figures.theme import BLUE, GREY, ORANGE, Trace, figure, safe


def deviations(found: Productivity) -> go.Figure:
    shown = found.years >= found.years[~np.isnan(found.observed)][0]
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": name,
            "x": found.years[shown],
            "y": (values - found.mean)[shown],
            "customdata": values[shown],
            "hovertemplate": "%{x}: %{customdata:.2f} fish per spawner",
            "marker": marker,
        }
        for name, values, marker in (
            ("Return per spawner", found.observed, {"color": GREY}),
            ("Outlook", found.expected, {"color": BLUE, "pattern": {"shape": "/", "fillmode": "overlay"}}),
        )
    ]
    layout: Trace = {"yaxis": {"range": _about_zero(np.r_[found.observed, found.expected] - found.mean)}}
    if found.temperature:
        index = found.index_anomaly[shown]
        traces.append(
            {
                "name": f"Temperature index: {safe(found.temperature)}",
                "x": found.years[shown],
                "y": index,
                "yaxis": "y2",
                "mode": "lines",
                "line": {"color": ORANGE, "width": 3},
                "hovertemplate": "%{x}: %{y:+.2f} °C<extra></extra>",
            }
        )
        axis = {
            "overlaying": "y",
            "side": "right",
            "showgrid": False,
            "automargin": True,
            "tickformat": ".1f",
        }
        layout["yaxis2"] = axis | {"title": {"text": "°C from the mean"}, "range": _about_zero(index)}
    title = "Return per spawner" + (" and temperature at sea" if found.temperature else "")
    return figure(
        traces,
        title,
        "",
        "Fish per spawner, from the mean",
        barmode="overlay",
        xaxis={"tickformat": "d"},
        **layout,
    )


def moving_correlation(found: Productivity) -> go.Figure:
    moving = found.moving_correlation
    years = found.years[~np.isnan(moving)]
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
            "y": [found.correlation] * len(years),
            "mode": "lines",
            "line": {"color": GREY, "dash": "dash"},
        },
    ]
    axes = {"xaxis": {"tickformat": "d"}, "yaxis": {"range": [-1, 1], "hoverformat": ".2f"}}
    return figure(traces, "Has the link with temperature held?", "", "Correlation", height=320, **axes)


def _about_zero(values: np.ndarray) -> list[float]:
    """So that both axes put zero at the same height."""
    reach = 1.1 * np.nanmax(np.abs(values), initial=0.01)
    return [-reach, reach]
