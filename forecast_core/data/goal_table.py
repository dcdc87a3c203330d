"""Goals by year, and rules on the forecast, as a table to edit."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd

from forecast_core.data import dated_goals, typed_numbers
from forecast_core.data.dataset import ISSUED, Dataset
from forecast_core.data.dated_goals import GoalChange
from forecast_core.data.goal_notes import without_goal_sources
from forecast_core.data.season.merge import marked_edited
from forecast_core.errors import InputError
from forecast_core.formatting import listed

STOCK, YEAR, AGENCY = "Stock", "From year", "Whose forecast"
_PERCENT = "Add % of forecast"
NUMBERS = ("Lower goal", "Upper goal", _PERCENT, "If forecast is over")


def editable(dataset: Dataset) -> pd.DataFrame:
    """All as text."""
    table = pd.DataFrame(dated_goals.changes(dataset.counts), columns=list(GoalChange._fields))
    table = table.set_axis([STOCK, YEAR, *NUMBERS, AGENCY], axis=1).astype(dict.fromkeys([YEAR, *NUMBERS], float))
    table[_PERCENT] *= 100
    return typed_numbers.as_text(table, ungrouped=[YEAR]).astype("string")


def apply(dataset: Dataset, table: pd.DataFrame) -> Dataset:
    """The data set with the table's rows in place of its own dated goals. Empty rows are passed over."""
    before, cells = editable(dataset), table.astype("string").fillna("")
    unedited = dict(zip(map(tuple, before.to_numpy()), dated_goals.changes(dataset.counts), strict=True))
    changes: dict[tuple[str, int], GoalChange] = {}
    for number, row in enumerate(cells.to_dict("records"), start=1):
        if any(text.strip() for text in row.values()):
            change = unedited.get(tuple(row.values())) or _read(dataset, row, f"Goals by year, row {number}")
            if changes.setdefault((change.stock, change.year), change) is not change:
                raise InputError(f"Goals by year, row {number}: {change.stock} already has a row for {change.year}.")
    if set(changes.values()) == set(unedited.values()):
        return dataset
    old = dataset.counts[dated_goals.goal_rows(dataset.counts)].assign(value=math.nan)
    edited = dataset.with_rows(pd.concat([rows for rows in (old, dated_goals.as_rows(changes.values())) if len(rows)]))
    stocks = sorted({change.stock for change in set(changes.values()) ^ set(unedited.values())})
    edited = replace(edited, notes=without_goal_sources(edited.notes))
    return marked_edited(edited, f"The goals by year of {listed(stocks)} were edited on the Data page.")


def agencies(dataset: Dataset) -> list[str]:
    """Those whose forecast a rule can read, or already names."""
    named = (change.agency for change in dated_goals.changes(dataset.counts) if change.agency)
    return list(dict.fromkeys([*dataset.named(ISSUED).values(), *named]))


def _read(dataset: Dataset, row: dict[Any, str], place: str) -> GoalChange:
    if row[STOCK] not in [stock.name for stock in dataset.stocks]:
        raise InputError(f"{place}: Choose a stock.")
    if not (year := row[YEAR].strip()).isdecimal() or not 1800 <= int(year[:9]) <= 2200:
        raise InputError(f"{place}, {YEAR}: Give the first year of this goal, such as 2015.")
    row = row | {_PERCENT: row[_PERCENT].rstrip("% ")}
    typed = (typed_numbers.parse_fish(row[label], f"{place}, {label}") for label in NUMBERS)
    lower, upper, percent, threshold = numbers = [math.nan if value is None else value for value in typed]
    if all(map(math.isnan, numbers)):
        raise InputError(f"{place}: Give a lower goal, an upper goal or a percentage of the forecast.")
    if percent > 100:
        raise InputError(f"{place}, {_PERCENT}: Give a percentage from 0 to 100.")
    return GoalChange(row[STOCK], int(year), lower, upper, percent / 100, threshold, row[AGENCY])
