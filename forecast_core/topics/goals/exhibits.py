"""Tables and a chart of the chance of missing escapement goals."""

import pandas as pd
import plotly.graph_objects as go

from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.bars import MOST_BARS, horizontal_bars, row_label, which_rows
from forecast_core.display.table import Table
from forecast_core.display.theme import GREY, ORANGE, safe
from forecast_core.engine.result import Forecast
from forecast_core.formatting import chance
from forecast_core.topics.goals import numbers
from forecast_core.topics.goals.sentences import goal_name
from forecast_core.topics.harvest.sentences import inshore_name

# For the goal in use and then its lower end: the heading of its column, and its name within a heading.
_GOAL_NAMES = (("Goal", "goal"), ("Lower end", "lower end"))


def shortfalls(result: Forecast) -> Table:
    columns: dict[str, pd.Series] = {}
    kinds = {"Run": "fish"}
    for end, (heading, name) in zip(numbers.goal_ends(result), _GOAL_NAMES, strict=False):
        rows = numbers.shortfalls(result, end)
        columns |= {"Run": rows["run"], heading: rows["goal"], f"Chance below {name}": rows["chance"]}
        kinds |= {heading: "fish", f"Chance below {name}": "chance"}
    frame = pd.DataFrame(columns).rename(lambda river: river + result.mark(Aggregate("river", river)))
    if len(frame) > 1:
        chances = [name for name, kind in kinds.items() if kind == "chance"]
        overall = [numbers.any_shortfall_chance(result, end) for end in numbers.goal_ends(result)]
        frame = pd.concat([frame, pd.DataFrame([overall], ["Any river"], chances)])
    title = "The chance of falling short of the goal, even with no inshore fishing"
    return Table(title, frame.reset_index(names="River"), kinds, strong=(len(frame) - 1,) if len(frame) > 1 else ())


def harvest_risks(result: Forecast, added: tuple[float, ...] = ()) -> Table:
    levels = sorted({*numbers.catch_levels(result), *added})
    catch, pooled = f"If the {inshore_name(result)} is", len(numbers.rivers_with_goals(result)) > 1
    frame, kinds = pd.DataFrame({catch: levels}), {catch: "fish", "Escapement left": "fish"}
    for end, (_, name) in zip(numbers.goal_ends(result), _GOAL_NAMES, strict=False):
        rows, heading = numbers.catch_risks(result, levels, end), f"Chance below {'combined ' * pooled}{name}"
        frame["Escapement left"], frame[heading], kinds[heading] = rows["escapement"], rows["chance"], "chance"
    note = "For a catch fixed before the season."
    if pooled:
        note += " All rivers are taken together: one can miss its goal while the combined goal is met."
    return Table("Catch levels against the risk of missing goals", frame, kinds, note, tuple(map(levels.index, added)))


def shortfall_bars(result: Forecast) -> go.Figure:
    every = numbers.shortfall_chances(result)
    chances = every.iloc[:MOST_BARS]
    trace = {
        "y": [row_label(result, Aggregate("river", name), safe(chance(risk))) for name, risk in chances.items()],
        "x": chances.to_numpy(),
        "marker": {"color": [ORANGE, *[GREY] * (len(chances) - 1)]},
        "hoverinfo": "y",
    }
    title = f"Chance below {goal_name(result, result.settings.goal)}{which_rows(len(every), 'highest')}"
    return horizontal_bars([trace], title, "Percent", len(chances)).update_xaxes(range=[0, 100])
