"""Many stocks in one file, as data sets, and the years on which they are scored.

The file is the long format with two more columns, `species` and `region`. One species in one region is a data set.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core import Dataset
from forecast_core.data.history import History
from forecast_core.stats.arrays import Array, earlier_count

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "stocks"
FIRST_SCORED_YEAR = 2000
_EARLIER_RUNS = 12


class StockGroup(NamedTuple):
    species: str
    region: str
    dataset: Dataset


def stock_groups(path: Path = FOLDER / "returns.csv") -> list[StockGroup]:
    table = pd.read_csv(path, dtype={"age": str})
    return [
        StockGroup(species, region, Dataset.from_long(rows, f"{region} {species}"))
        for (species, region), rows in table.groupby(["species", "region"])
    ]


def scored_years(history: History) -> Array:
    """[stock, year]: the years from 2000 that have a run, and 12 or more earlier ones."""
    known = ~np.isnan(history.run)
    return np.asarray(known & (history.years >= FIRST_SCORED_YEAR) & (earlier_count(history.run) >= _EARLIER_RUNS))
