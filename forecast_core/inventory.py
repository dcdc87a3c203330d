"""What a data set holds, and what more would unlock."""

import pandas as pd

from forecast_core import ages
from forecast_core.dataset import RETURN, SMOLTS, SPAWNERS, TEMPERATURE, Dataset
from forecast_core.tables.base import Table
from forecast_core.words import listed

UNLOCKS = {
    "ages": "Returns by age would unlock the sibling and spawner-recruit models.",
    SPAWNERS: "Escapements would unlock the spawner-recruit model, return per spawner and the four-year outlook.",
    SMOLTS: "Smolt counts would unlock the smolt model.",
    TEMPERATURE: "A temperature series would unlock the temperature index and its correlation with returns.",
    "goals": "Escapement goals would unlock the harvest forecast. Enter them on the Data page.",
}


def missing(dataset: Dataset) -> list[str]:
    """The keys of `UNLOCKS` that the data set lacks."""
    has = {
        "ages": any(age != ages.ALL for age in dataset.block(RETURN).ages),
        SPAWNERS: SPAWNERS in dataset.measures,
        SMOLTS: SMOLTS in dataset.measures,
        TEMPERATURE: bool(dataset.named(TEMPERATURE)),
        "goals": any(s.goal_lower is not None or s.goal_upper is not None for s in dataset.stocks),
    }
    return [key for key in UNLOCKS if not has[key]]


def summary(dataset: Dataset) -> str:
    years = dataset.counts.loc[dataset.counts["measure"] == RETURN, "year"]
    stocks = f"{len(dataset.stocks)} stock{'' if len(dataset.stocks) == 1 else 's'}"
    returns = f"returns from {years.min()} to {years.max()}" if len(years) else "no returns"
    return f"{dataset.name} holds {stocks}, with {returns}."


def contents(dataset: Dataset) -> Table:
    rows = [
        (
            measure[:1].upper() + measure[1:],
            listed(part["stock"].unique(), most=4),
            f"{part['year'].min()}-{part['year'].max()}",
            listed(sorted(part["age"].unique(), key=ages.order)),
            len(part),
        )
        for measure, part in dataset.counts.groupby("measure")
    ]
    frame = pd.DataFrame(rows, columns=["Series", "Stocks", "Years", "Ages", "Values"])
    return Table("What was understood", frame, {"Values": "whole"})
