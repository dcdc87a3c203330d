"""Which years the data cover."""

from enum import StrEnum, auto

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import ALL_STOCKS, RETURN, SMOLTS, SPAWNERS, Dataset, series_label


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
