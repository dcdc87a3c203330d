"""The table of a forecast as it was issued."""

from __future__ import annotations

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.issues import Issue
from forecast_core.display.table import Table

_HEADINGS = {"forecast": "Forecast", "lower": "Low", "upper": "High"}
_HEADINGS |= {"surplus": "Surplus", "catch": "Catch", "pounds": "Pounds"}


def as_issued(issued: Issue) -> Table:
    rows = issued.rows[issued.rows["level"] != "district"].reset_index(drop=True)
    whole = rows["age"] == ages.ALL
    # Each stock's own row goes above its ages.
    rows = rows.iloc[np.lexsort((~whole, pd.factorize(rows["name"])[0]))]
    whole = (rows["age"] == ages.ALL).to_numpy()
    frame = rows[list(_HEADINGS)].rename(columns=_HEADINGS).dropna(axis=1, how="all")
    kinds = dict.fromkeys(frame, "whole")
    frame.insert(0, "Where", rows["name"].where(whole, rows["name"] + " " + rows["age"]))
    title = f"The forecast as issued on {issued.date}, in fish{' and pounds' if 'Pounds' in frame else ''}"
    note = " ".join([f"{issued.stamp}.", *issued.notes])
    return Table(title, frame, kinds, note, tuple(np.flatnonzero(whole)), tuple(np.flatnonzero(~whole)))
