"""What a data set holds, and what more would unlock."""

import pandas as pd

from forecast_core.analysis.latest_counts import latest_counts
from forecast_core.data import ages
from forecast_core.data.dataset import (
    ALL_STOCKS,
    HARVEST,
    ISSUED,
    ISSUED_HARVEST,
    ISSUED_TOTAL,
    JACKS,
    RETURN,
    SMOLTS,
    SPAWNERS,
    TEMPERATURE,
    WEIGHT,
    Dataset,
    series_label,
)
from forecast_core.formatting import listed
from forecast_core.models import FAMILIES
from forecast_core.present.tables.base import Table

UNLOCKS = {
    "ages": "Returns by age would unlock the sibling and spawner-recruit models.",
    SPAWNERS: "Escapements would unlock the spawner-recruit model, the catch forecast, return per spawner and the "
    "four-year outlook.",
    SMOLTS: "Smolt counts would unlock the smolt model.",
    TEMPERATURE: "A temperature series would unlock the temperature index and its correlation with returns.",
    "goals": "Escapement goals would unlock the surplus and the odds of missing a goal. Enter them on the Data page.",
}
_NEEDS = {"ages": "returns by age", SPAWNERS: "escapements", SMOLTS: "smolt counts", RETURN: "returns"}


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
    if not dataset.measures and len(dataset.daily):
        return f"{dataset.name} holds daily counts, and no yearly ones."
    years = dataset.counts.loc[dataset.counts["measure"] == RETURN, "year"]
    stocks = f"{len(dataset.stocks)} stock{'' if len(dataset.stocks) == 1 else 's'}"
    returns = f"returns from {years.min()} to {years.max()}" if len(years) else "no returns"
    if years.nunique() == 1:
        returns = f"returns for {years.min()}"
    return f"{dataset.name} holds {stocks}, with {returns}."


def daily_counts(dataset: Dataset) -> str | None:
    if dataset.daily.empty:
        return None
    years = dataset.daily["date"].dt.year
    when = f"in {years.min()}" if years.min() == years.max() else f"from {years.min()} to {years.max()}"
    return f"There are {len(years):,} daily counts {when}, which the In season page uses."


def latest_runs(dataset: Dataset) -> Table:
    frame = latest_counts(dataset).set_axis(["Stock", "Year", "Run", "Escapement"], axis=1).dropna(axis=1, how="all")
    frame = frame.drop(columns="Stock", errors="ignore") if len(dataset.stocks) == 1 else frame
    return Table("The last runs, in fish", frame.round(), {"Year": "year", "Run": "precise", "Escapement": "precise"})


def contents(dataset: Dataset) -> Table:
    rows = [
        (
            series_label(measure),
            _which_stocks(dataset, list(part["stock"].unique())),
            part["year"].min(),
            part["year"].max(),
            listed(sorted(set(part["age"]) - {ages.ALL}, key=ages.order), most=20),
            _latest(part),
        )
        for measure, part in sorted(dataset.counts.groupby("measure"), key=lambda each: each[0] not in _NEEDS)
    ]
    frame = pd.DataFrame(rows, columns=["Series", "Stocks", "From", "To", "Ages", "Latest value"])
    note = "Latest value: the last year's fish, summed over stocks and ages; for other series, that year's mean."
    return Table("What was understood", frame, {"From": "year", "To": "year", "Latest value": "precise"}, note)


def models_allowed(dataset: Dataset) -> Table:
    """By the kinds of data that each model needs. A model can still fail its tests for one river or age."""
    issued = (name for kind in (ISSUED, ISSUED_TOTAL, ISSUED_HARVEST) for name in dataset.named(kind))
    others = set(dataset.measures) - {RETURN, SPAWNERS, WEIGHT, *issued}
    has = {*dataset.measures, *(UNLOCKS.keys() - missing(dataset)), *(["covariates"] if others else [])}
    sampled = "ages" in has and not all(stock.ages_assumed for stock in dataset.stocks)
    for_siblings = has | {"ages"} if sampled or JACKS in has else has - {"ages"}
    rows = []
    for family, models in FAMILIES.items():
        lacking = [{RETURN, *model.needs} - (for_siblings if model.uses_siblings else has) for model in models]
        wanted = sorted(_NEEDS.get(need, need) for need in set().union(*lacking))
        if models:
            rows.append((family, f"{lacking.count(set())} of {len(models)}", listed(wanted).capitalize()))
    frame = pd.DataFrame(rows, columns=["Family", "Models allowed", "The rest need"])
    return Table("Which models these data allow", frame if frame["The rest need"].any() else frame.iloc[:, :2])


def _which_stocks(dataset: Dataset, names: list[str]) -> str:
    if names == [ALL_STOCKS]:
        return "Shared"
    return f"All {len(names)}" if len(names) == len(dataset.stocks) > 5 else listed(names, most=5)


def _latest(rows: pd.DataFrame) -> float:
    """So that a reader can tell fish from thousands at a glance."""
    rows = rows[rows["year"] == rows["year"].max()]
    if rows["measure"].iloc[0].partition(":")[0] not in (RETURN, SPAWNERS, SMOLTS, HARVEST, ISSUED, JACKS):
        return float(rows["value"].mean())
    stated = rows["age"] == ages.ALL
    return float(rows.loc[stated | ~rows["stock"].isin(rows.loc[stated, "stock"]), "value"].sum().round())
