"""The last years of a data set, by which a reader can tell at a glance whether a file was understood."""

import numpy as np
import pandas as pd

from forecast_core.data.dataset import RETURN, SPAWNERS, Dataset
from forecast_core.data.history import whole_history

ROWS = 8


def latest_counts(dataset: Dataset) -> pd.DataFrame:
    """`stock`, `year`, `run` and `spawners` in the last years with a whole run, for as many stocks as fit."""
    rows = []
    if RETURN in dataset.measures:
        history = whole_history(dataset)
        spawners, each = history.series(SPAWNERS), max(1, min(6, ROWS // len(history.stocks)))
        for row, (stock, runs) in enumerate(zip(history.stocks, history.settled_run, strict=True)):
            for column in np.flatnonzero(~np.isnan(runs))[-each:]:
                rows.append((stock, history.years[column], runs[column], spawners[row, column]))
    return pd.DataFrame(rows[:ROWS], columns=["stock", "year", "run", "spawners"])
