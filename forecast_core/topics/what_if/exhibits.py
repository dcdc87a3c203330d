"""The table and the chart of what a change does to each river."""

import numpy as np
import plotly.graph_objects as go

from forecast_core.display.bars import horizontal_bars
from forecast_core.display.stamp import stamp
from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, GREY, ORANGE, fish_axis, safe
from forecast_core.engine.result import Forecast
from forecast_core.formatting import signed_fish
from forecast_core.topics.harvest.numbers import leads_with_surplus
from forecast_core.topics.harvest.sentences import inshore_name
from forecast_core.topics.what_if.numbers import QUANTITIES, differences, river_changes


def changes_table(result: Forecast, before: Forecast) -> Table:
    headings = {f"{name} pinned": f"{name} before" for name in QUANTITIES}
    frame = differences(result, before).dropna(axis=1, how="all").rename(columns=headings)
    if not leads_with_surplus(result) and "Catch now" in frame:
        frame = frame.loc[:, ~frame.columns.str.startswith("Surplus")]
    kinds = dict.fromkeys(frame.columns[1:], "fish") | {f"{name} change": "change" for name in QUANTITIES}
    note = f"{'' if inshore_name(result) == 'catch' else 'The catch is the inshore catch. '}Before: {stamp(before)}"
    return Table("Before and now, by river", frame, kinds, note, strong=(len(frame) - 1,))


def changes_chart(result: Forecast, pinned: Forecast) -> go.Figure:
    quantity, rivers, change = river_changes(result, pinned)
    size, unit = fish_axis(change)
    trace = {
        "y": [safe(name) for name in rivers],
        "x": change / size,
        "marker": {"color": np.where(change < 0, ORANGE, BLUE)},
        "text": [signed_fish(count) if count else "" for count in change],
        "textposition": "outside",
        "hoverinfo": "y+text",
    }
    axis_limit = 1.35 * np.nanmax(np.abs(change), initial=0) / size or 1
    chart = horizontal_bars([trace], f"{quantity}: change by river", unit.capitalize(), len(change))
    return chart.update_xaxes(range=[-axis_limit, axis_limit], zeroline=True, zerolinecolor=GREY)
