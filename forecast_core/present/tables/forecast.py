"""The tables of the Forecast page."""

from dataclasses import replace

import pandas as pd

from forecast_core.analysis import summary
from forecast_core.analysis.comparison.methods import totals_by_window_and_correction
from forecast_core.analysis.summary import places
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.result import Forecast
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.tables.base import Table
from forecast_core.settings import CORRECTIONS, WINDOWS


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
    headings = {"forecast": "Forecast", "lower": "Low", "upper": "High", "actual": "Actual"}
    by_age = summary.by_place_and_age(result)
    by_age.columns = ["Other ages" if age == "other" else f"Age {age}" for age in by_age]
    frame = summary.by_place(result)[list(headings)].rename(columns=headings).join(by_age)
    note = f"Low and High bound the {range_label(result)}."
    if len(frame) > 1:
        note += " Ranges do not add up, since errors partly cancel."
    table = place_table(result, f"{result.year} run by district, river and age", frame, note)
    return replace(table, terms=dict.fromkeys(by_age, "Age"))


def alternatives(result: Forecast) -> Table:
    totals = (
        totals_by_window_and_correction(result).rename(WINDOWS).rename(columns=CORRECTIONS | {"none": "No correction"})
    )
    strong = (list(WINDOWS).index(str(result.settings.window)),)
    title = "The total under each window and correction"
    return Table(title, totals.reset_index(names="Window"), dict.fromkeys(totals, "fish"), strong=strong)
