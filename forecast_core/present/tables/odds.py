"""The tables to decide by."""

import pandas as pd

from forecast_core.analysis import catch_odds, odds
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.present.tables.base import Table

# For the goal in use and then its lower end: the heading of its column, and its name within a heading.
_GOAL_NAMES = (("Goal", "goal"), ("Lower end", "lower end"))


def shortfalls(result: Forecast) -> Table:
    columns: dict[str, pd.Series] = {}
    kinds = {"Run": "fish"}
    for end, (heading, name) in zip(odds.goal_ends(result), _GOAL_NAMES, strict=False):
        rows = odds.shortfalls(result, end)
        columns |= {"Run": rows["run"], heading: rows["goal"], f"Chance below {name}": rows["chance"]}
        kinds |= {heading: "fish", f"Chance below {name}": "chance"}
    frame = pd.DataFrame(columns).rename(lambda river: river + result.mark(Aggregate("river", river)))
    if len(frame) > 1:
        chances = [name for name, kind in kinds.items() if kind == "chance"]
        overall = [odds.any_shortfall_chance(result, end) for end in odds.goal_ends(result)]
        frame = pd.concat([frame, pd.DataFrame([overall], ["Any river"], chances)])
    title = "The chance of falling short of the goal, even with no fishing in the district"
    return Table(title, frame.reset_index(names="River"), kinds, strong=(len(frame) - 1,) if len(frame) > 1 else ())


def harvest_risks(result: Forecast, added: tuple[float, ...] = ()) -> Table:
    levels = sorted({*catch_odds.catch_levels(result), *added})
    frame, kinds = pd.DataFrame({"If the catch is": levels}), {"If the catch is": "fish", "Escapement left": "fish"}
    for end, (_, name) in zip(odds.goal_ends(result), _GOAL_NAMES, strict=False):
        rows, heading = catch_odds.catch_risks(result, levels, end), f"Chance below combined {name}"
        frame["Escapement left"], frame[heading], kinds[heading] = rows["escapement"], rows["chance"], "chance"
    note = (
        "For a catch fixed before the season, with all rivers taken together. "
        "One river can miss its goal while the combined goal is met."
    )
    return Table("Catch levels against the risk of missing goals", frame, kinds, note, tuple(map(levels.index, added)))
