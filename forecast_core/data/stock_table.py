"""Goals, districts and sides as a table to edit."""

from dataclasses import replace
from typing import Any

import pandas as pd

from forecast_core.data.dataset import Dataset
from forecast_core.data.season.merge import marked_edited

_FIELDS = {"District": "district", "Side": "side", "Lower goal": "goal_lower", "Upper goal": "goal_upper"}


def editable(dataset: Dataset) -> pd.DataFrame:
    columns = {
        label: [getattr(s, name) for s in dataset.stocks] for label, name in ({"Stock": "name"} | _FIELDS).items()
    }
    return pd.DataFrame(columns).astype(
        {"District": "string", "Side": "string", "Lower goal": float, "Upper goal": float}
    )


def apply(dataset: Dataset, table: pd.DataFrame) -> Dataset:
    stocks = [
        replace(stock, **{name: _value(row[label]) for label, name in _FIELDS.items()})
        for stock, row in zip(dataset.stocks, table.to_dict("records"), strict=True)
    ]
    return marked_edited(dataset.with_stocks(stocks), "Goals, districts or sides were edited on the Data page.")


def _value(cell: Any) -> Any:
    if pd.isna(cell):
        return None
    return (cell.strip() or None) if isinstance(cell, str) else float(cell)
