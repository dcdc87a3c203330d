"""The latest counts of a data set and the years that it covers, which show whether a file was understood."""

from enum import StrEnum, auto

import numpy as np
import pandas as pd

from forecast_core.data import ages, nesting
from forecast_core.data.dataset import (
    ALL_STOCKS,
    HARVEST,
    ISSUED,
    JACKS,
    RETURN,
    SMOLTS,
    SPAWNERS,
    Dataset,
    series_label,
)
from forecast_core.data.history import whole_history

ROWS = 8


def latest_counts(dataset: Dataset) -> pd.DataFrame:
    """`stock`, `year`, `run` and `spawners` in the last years with a whole run, for as many stocks as fit."""
    rows = []
    if RETURN in dataset.measures:
        history = whole_history(dataset)
        spawners, years_shown = history.series(SPAWNERS), max(1, min(6, ROWS // len(history.stocks)))
        for row, (stock, runs) in enumerate(zip(history.stocks, history.settled_run, strict=True)):
            for column in np.flatnonzero(~np.isnan(runs))[-years_shown:]:
                rows.append((stock, history.years[column], runs[column], spawners[row, column]))
    return pd.DataFrame(rows[:ROWS], columns=["stock", "year", "run", "spawners"])


def latest_value(dataset: Dataset, rows: pd.DataFrame) -> float:
    """One series in its last year: the sum over stocks and ages if it counts fish, and otherwise the mean."""
    rows = rows[rows["year"] == rows["year"].max()]
    if rows["measure"].iloc[0].partition(":")[0] not in (RETURN, SPAWNERS, SMOLTS, HARVEST, ISSUED, JACKS):
        return float(rows["value"].mean())
    inside = nesting.contents(dataset.stocks)
    rows = rows[~rows["stock"].isin([part for stock in rows["stock"].unique() for part in inside.get(stock, ())])]
    stated = rows["age"] == ages.ALL
    return float(rows.loc[stated | ~rows["stock"].isin(rows.loc[stated, "stock"]), "value"].sum().round())


class SeriesKind(StrEnum):
    AGED_RETURNS = auto()
    UNAGED_RETURNS = auto()
    ESCAPEMENT = auto()
    SMOLT_COUNTS = auto()
    REGIONAL = auto()  # a series that belongs to no one stock, such as a temperature


def covered_spans(dataset: Dataset) -> pd.DataFrame:
    """The `first` and `last` year of each unbroken span, by `row` (a stock or a regional series) and `kind`."""
    counts = dataset.counts
    counts = counts[(counts["stock"] == ALL_STOCKS) | counts["measure"].isin([RETURN, SPAWNERS, SMOLTS])]
    years = counts.assign(aged=counts["age"] != ages.ALL).groupby(["stock", "measure", "year"])["aged"].any()
    years = years.reset_index()
    regional, measure = years["stock"] == ALL_STOCKS, years["measure"]
    kind = np.select(
        [regional, measure == SPAWNERS, measure == SMOLTS, years["aged"]],
        [SeriesKind.REGIONAL, SeriesKind.ESCAPEMENT, SeriesKind.SMOLT_COUNTS, SeriesKind.AGED_RETURNS],
        SeriesKind.UNAGED_RETURNS,
    )
    years = years.assign(row=measure.map(series_label).where(regional, years["stock"]), kind=kind)
    span = (years["year"] - years.groupby(["row", "kind"]).cumcount()).rename("span")
    return years.groupby(["row", "kind", span])["year"].agg(first="min", last="max").reset_index()
