"""The tables to decide by."""

import numpy as np
import pandas as pd

from forecast_core.analysis import odds
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine import harvest
from forecast_core.engine.result import Forecast
from forecast_core.present.sentences import range_label
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.forecast import places
from forecast_core.present.tables.river import forecast_rivers
from forecast_core.stats.arrays import known_sum


def has_odds(result: Forecast) -> bool:
    """Whether the tables of goals and harvest levels can be made: they need a range, and every river's goal."""
    return not np.isnan(result.harvest_limits[1])


def _goal_ends(result: Forecast) -> dict[str, str]:
    """The goal in use, and its lower end too where that differs."""
    used, lowest = (harvest.goals(result.dataset, end) for end in (result.settings.goal, "lower"))
    same = np.array_equal(used, lowest, equal_nan=True)
    return {"Goal": result.settings.goal} | ({} if same else {"Lower end of goal": "lower"})


def by_district(result: Forecast) -> Table:
    rows = []
    for aggregate, members, nested in places(result):
        if nested:
            continue
        district = Aggregate("district", result.dataset.stocks[members[0]].district or "")
        named = (
            district if aggregate.level == "river" and result.hierarchy.groups.get(district) == members else aggregate
        )
        row = result.hierarchy.row[aggregate]
        low, high = harvest.at_runs(result.harvest, members, np.array([each[row, -1] for each in result.limits]))
        rows.append(
            {
                "Where": named.label + result.mark(aggregate),
                "Run": result.sums.forecast[row, -1],
                "Harvest": known_sum(result.harvest.total[members], axis=0).item(),
                "Low": low,
                "High": high,
                "Two-ocean": odds.ocean_share(result, aggregate, 2),
                "Three-ocean": odds.ocean_share(result, aggregate, 3),
            }
        )
    frame = pd.DataFrame(rows).dropna(axis=1, how="all")
    kinds = {name: "percent" if name.endswith("ocean") else "fish" for name in frame.columns[1:]}
    note = f"Low and High bound the harvest's {range_label(result)}. " * ("Low" in frame)
    note += "Three-ocean fish are larger than two-ocean fish; shares are of the run." * ("Two-ocean" in frame)
    strong = (len(rows) - 1,) if len(rows) > 1 else ()
    return Table(f"{result.year} harvest and size of fish by district", frame, kinds, note.strip(), strong)


def shortfalls(result: Forecast) -> Table:
    rows = []
    for river in (Aggregate("river", name) for name in forecast_rivers(result)):
        (stock,) = result.hierarchy.members(river)
        row = {"River": river.label + result.mark(river), "Run": result.harvest.run[stock]}
        for label, end in _goal_ends(result).items():
            row[label] = harvest.goals(result.dataset, end)[stock]
            row[f"Chance below {label.lower().removesuffix(' of goal')}"] = odds.shortfall_chance(result, river, end)
        rows.append(row)
    frame = pd.DataFrame(rows)
    kinds = {name: "chance" if name.startswith("Chance") else "fish" for name in frame.columns[1:]}
    return Table("The chance of falling short of the goal, even with no fishing in the district", frame, kinds)


def harvest_risks(result: Forecast, added: tuple[float, ...] = ()) -> Table:
    levels = sorted({*odds.harvest_levels(result), *added})
    frame = pd.DataFrame({"If the catch is": levels, "Escapement left": np.maximum(result.total - np.array(levels), 0)})
    for label, end in _goal_ends(result).items():
        name = f"Chance below combined {label.lower().removesuffix(' of goal')}"
        frame[name] = [odds.risk_of_harvest(result, level, end) for level in levels]
    kinds = {name: "chance" if name.startswith("Chance") else "fish" for name in frame}
    note = (
        "For a catch fixed before the season, with all rivers taken together. "
        "One river can miss its goal while the combined goal is met."
    )
    return Table(
        "Harvest levels against the risk of missing goals", frame, kinds, note, tuple(map(levels.index, added))
    )
