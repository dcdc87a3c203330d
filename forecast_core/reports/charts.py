"""The charts of the Reports page: a few series of fish, as bars side by side or as lines."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go

from forecast_core.display.theme import BLUE, DASHES, GREY, ORANGE, SERIES, Trace, figure, fish_axis, hover, safe

_MARKERS: dict[str, Trace] = {
    "Printed": {"color": GREY},
    "Recomputed": {"color": BLUE},
    "Observed": {"color": ORANGE, "pattern": {"shape": "/", "fillmode": "overlay", "fgcolor": "white"}},
}


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    fish: pd.DataFrame  # one column for each series, and the axis in the index
    lines: bool = False


def draw(chart: Chart) -> go.Figure:
    size, unit = fish_axis(chart.fish.to_numpy(float))
    traces = []
    for index, (name, values) in enumerate(chart.fish.items()):
        colour = SERIES[index % len(SERIES)]
        style: Trace = (
            {"mode": "lines", "line": {"color": colour, "dash": DASHES[index % len(DASHES)]}}
            if chart.lines
            else {"type": "bar", "marker": _MARKERS.get(name, {"color": colour})}
        )
        x = [safe(label) for label in values.index]
        traces.append({"name": safe(name), "x": x, "y": values.to_numpy(float) / size, **style, **hover(values)})
    axis = {"type": "category", "nticks": 14}
    # A blank axis title keeps the stamp clear of the labels, which slant on a phone.
    return figure(traces, chart.title, " ", unit, 340, xaxis=axis, yaxis={"rangemode": "tozero"})
