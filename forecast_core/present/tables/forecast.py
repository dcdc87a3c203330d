"""The tables of the Forecast page."""

import numpy as np
import pandas as pd

from forecast_core.analysis.likely_misses import likely_misses as find_likely_misses
from forecast_core.analysis.summary import places as places
from forecast_core.data import ages
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine import harvest
from forecast_core.engine.pipeline import attempt
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.present.sentences import range_label
from forecast_core.present.tables.base import Table
from forecast_core.settings import CORRECTIONS, WINDOWS
from forecast_core.stats.arrays import known_sum


def place_table(result: Forecast, title: str, frame: pd.DataFrame, note: str, marked: bool = True) -> Table:
    """A table with a row for each of `places`, in fish. `marked` puts an asterisk on overrides."""
    rows = places(result)
    indented = tuple(index for index, place in enumerate(rows) if place.nested)
    strong = tuple(i for i, place in enumerate(rows) if not place.nested and (indented or place.aggregate == TOTAL_RUN))
    frame = frame.dropna(axis=1, how="all")
    kinds = dict.fromkeys(frame, "fish")
    frame.insert(
        0, "Where", [place.aggregate.label + (result.mark(place.aggregate) if marked else "") for place in rows]
    )
    return Table(title, frame, kinds, note, strong, indented)


def by_river(result: Forecast) -> Table:
    shown = result.inputs.scope.major[..., -1].any(axis=0) & (np.array(result.inputs.ages) != ages.ALL)
    rows = []
    for aggregate, members, _ in places(result):
        row, by_age = result.hierarchy.row[aggregate], known_sum(result.cells[members, :, -1], axis=0)
        cells = {f"Age {age}": by_age[index] for index, age in enumerate(result.inputs.ages) if shown[index]}
        rows.append(
            {
                "Forecast": result.sums.forecast[row, -1],
                "Low": result.limits[0][row, -1],
                "High": result.limits[1][row, -1],
                "Actual": result.actual[row, -1],
                **cells,
                "Other ages": known_sum(by_age[~shown], axis=0).item() if shown.any() else np.nan,
            }
        )
    note = f"Low and High bound the {range_label(result)}. Ranges do not add up, since errors partly cancel."
    return place_table(result, f"{result.year} run by district, river and age", pd.DataFrame(rows), note)


def harvest_by_river(result: Forecast) -> Table:
    names = ("Run", "Goal", "Harvest", "Intercepted", "Inshore run", "Inshore harvest", "Shortfall")
    values = np.stack(result.harvest)
    rows = [known_sum(values[:, place.stocks], axis=1) for place in places(result)]
    frame = pd.DataFrame(rows, columns=names)
    share, basis = harvest.interception(result.dataset, result.settings)
    note = f"Each goal is the {'middle' if result.settings.goal == 'middle' else 'lower end'} of its range."
    note += "".join(f" {each}" for each in result.dataset.notes if each.startswith("Goals"))
    if share:
        note += f" The intercepted catch is {100 * share:g}% of the {basis}, charged to rivers by their runs."
    else:
        frame = frame.drop(columns=["Intercepted", "Inshore run", "Inshore harvest"])
    if without := result.without_goals:
        note += f" No goal is set for {listed(without)}, so the harvest leaves that out."
    return place_table(result, f"{result.year} harvest by district and river", frame, note)


def alternatives(result: Forecast) -> Table:
    def total(window: str, correction: str) -> float:
        other = attempt(result, window=window, correction=correction)
        return other.total if other else np.nan

    rows = [[label, *(total(window, correction) for correction in CORRECTIONS)] for window, label in WINDOWS.items()]
    frame = pd.DataFrame(rows, columns=["Window", "No correction", *list(CORRECTIONS.values())[1:]])
    strong = (list(WINDOWS).index(str(result.settings.window)),)
    return Table(
        "The total under each window and correction",
        frame,
        dict.fromkeys(frame.columns[1:], "fish"),
        strong=strong,
    )


def likely_misses(result: Forecast) -> Table:
    wording = {"larger": "▲ Larger", "smaller": "▼ Smaller", "either": "Either way"}
    rows = [(each.where, each.age, wording[each.direction], each.reason) for each in find_likely_misses(result)]
    note = "" if rows else "No predictor is outside its past range, and no uncorrected side has a history of bias."
    return Table(
        "Where the forecast is most likely to miss",
        pd.DataFrame(rows, columns=["Where", "Age", "Run may be", "Why"]),
        note=note,
    )
