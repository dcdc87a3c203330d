"""Grids to type into. Each shows what the data set already holds, and gives back only the cells that changed."""

from __future__ import annotations

import datetime
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import ages, history, typed_numbers
from forecast_core.data.dataset import (
    ALL_STOCKS,
    COLUMNS,
    KEY,
    RETURN,
    SMOLTS,
    SPAWNERS,
    TEMPERATURE,
    WEIGHT,
    Dataset,
    series_label,
)
from forecast_core.data.history import MAJOR_SHARE
from forecast_core.errors import InputError
from forecast_core.notes import Kind, of_kind

_EXAMPLES = {TEMPERATURE: "8.5 or -0.3, in °C", WEIGHT: "5.4, in pounds"}  # for the series that are not fish
Labelled = dict[str, dict[str, Any]]  # a row's or column's label, and its part of `KEY`


class Grid(NamedTuple):
    frame: pd.DataFrame  # the first column labels the rows
    cells: pd.DataFrame  # the other cells in the long format, row by row

    @property
    def text(self) -> pd.DataFrame:
        """`frame` as it is shown for typing into, with counts in whole fish."""
        counts = self.cells["measure"].isin([RETURN, SPAWNERS, SMOLTS]).all()
        return typed_numbers.as_text(self.frame.round() if counts else self.frame)

    def changes(self, edited: pd.DataFrame) -> pd.DataFrame:
        """Rows of the long format, from `frame` or `text` as edited. A cell that was emptied has an unknown value."""
        places = (f"{row}, {column}" for row in self.frame.iloc[:, 0] for column in self.frame.columns[1:])
        typed, shown = (grid.iloc[:, 1:].to_numpy(object).ravel() for grid in (edited, self.text))
        old = self.cells["value"].to_numpy()
        new = np.array([_number(*cell) for cell in zip(typed, places, shown, old, self.cells["measure"], strict=True)])
        return self.cells.assign(value=new)[(old != new) & ~(np.isnan(old) & np.isnan(new))]


def _number(cell: object, place: str, shown: str, held: float, measure: str) -> float:
    try:
        return typed_numbers.from_cell(cell, place, {shown: held})
    except InputError:
        if not (example := _EXAMPLES.get(measure.partition(":")[0])):
            raise
        raise InputError(f"{place}: “{str(cell).strip()[:40]}” is not a number. Write it like {example}.") from None


def unfinished_season(dataset: Dataset) -> tuple[int, list[str]]:
    """The season to enter next. One that has been typed in for some stocks comes first, with the stocks it lacks."""
    coming, returns = coming_year(dataset), dataset.counts[dataset.counts["measure"] == RETURN]
    earlier, last = (set(returns.loc[returns["year"] == coming - back, "stock"]) for back in (2, 1))
    begun = last and str(coming - 1) in {note.subject for note in of_kind(dataset.notes, Kind.EDITED)}
    lacking = [stock.name for stock in dataset.stocks if begun and stock.name in earlier - last]
    return coming - 1 if lacking else coming, lacking


def coming_year(dataset: Dataset) -> int:
    """The season to type in: this year's, for data with no returns."""
    return history.coming_year(dataset) or datetime.date.today().year


def one_season(dataset: Dataset, year: int) -> Grid:
    columns = {"Escapement": {"measure": SPAWNERS, "age": ages.ALL}, "Total run": {"measure": RETURN, "age": ages.ALL}}
    columns |= {f"Age {age}": {"measure": RETURN, "age": age} for age in _ages_by_use(dataset)}
    return _grid(dataset, "Stock", {s.name: {"stock": s.name, "year": year} for s in dataset.stocks}, columns)


def smolts(dataset: Dataset, stock: str) -> Grid:
    """With a column for each age that the smolt model looks for."""
    wanted = {ages.freshwater(age) for age in _ages_by_use(dataset)} - {0}
    labels = {*dataset.block(SMOLTS).ages, *(ages.ALL if age is None else str(age) for age in wanted or [None])}
    columns = {
        "Smolts" if age == ages.ALL else f"Age {age} smolts": {"stock": stock, "measure": SMOLTS, "age": age}
        for age in sorted(labels, key=ages.order)
    }
    return _grid(dataset, "Year to sea", _years(dataset), columns)


def temperatures(dataset: Dataset) -> Grid:
    """The temperatures that the stocks share, the ensemble's first, and room for a new one."""
    shared = [measure for measure in _shared(dataset) if measure in dataset.named(TEMPERATURE)]
    labels = {series_label(measure): measure for measure in sorted(shared, key=dataset.ensemble_temperature.__ne__)}
    if (new := f"{TEMPERATURE}: typed in") not in shared:
        labels["A new temperature series (°C)"] = new
    return _shared_grid(dataset, labels)


def other_series(dataset: Dataset) -> Grid:
    """Mean weights, and whatever else the stocks share that is no temperature."""
    others = [measure for measure in _shared(dataset) if measure not in dataset.named(TEMPERATURE)]
    return _shared_grid(dataset, {series_label(measure): measure for measure in [WEIGHT, *others]})


def _shared(dataset: Dataset) -> list[str]:
    return list(dataset.counts.loc[dataset.counts["stock"] == ALL_STOCKS, "measure"].unique())


def _shared_grid(dataset: Dataset, labels: dict[str, str]) -> Grid:
    columns = {label: {"stock": ALL_STOCKS, "measure": measure, "age": ages.ALL} for label, measure in labels.items()}
    return _grid(dataset, "Calendar year", _years(dataset), columns)


def _grid(dataset: Dataset, heading: str, rows: Labelled, columns: Labelled) -> Grid:
    keys = pd.DataFrame([row | column for row in rows.values() for column in columns.values()], columns=KEY)
    cells = keys.astype(dataset.counts.dtypes[KEY]).merge(dataset.counts, how="left", on=KEY)[COLUMNS]
    frame = pd.DataFrame(cells["value"].to_numpy().reshape(len(rows), len(columns)), columns=list(columns))
    frame.insert(0, heading, list(rows))
    return Grid(frame, cells)


def _years(dataset: Dataset) -> Labelled:
    last = coming_year(dataset)
    first = min(dataset.counts["year"].tolist(), default=last)
    return {str(year): {"year": year} for year in range(last, first - 1, -1)}


def _ages_by_use(dataset: Dataset) -> list[str]:
    """The major ages first, then the younger siblings that predict them, then the rest."""
    block = dataset.block(RETURN)
    totals = dict(zip(block.ages, np.nansum(block.values, axis=(0, 2)), strict=True))
    totals.pop(ages.ALL, None)
    major = [age for age, total in totals.items() if total >= MAJOR_SHARE * sum(totals.values())]
    siblings = [ages.younger_sibling(age) for age in major]
    return sorted(totals, key=lambda age: (age not in major, age not in siblings))
