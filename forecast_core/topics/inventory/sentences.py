"""What a data set holds and lacks, and what has been done to it, in words."""

import datetime
import math
import textwrap
from collections.abc import Iterator

from forecast_core.data import ages, daily
from forecast_core.data.dataset import RETURN, SMOLTS, SPAWNERS, TEMPERATURE, Dataset, series_name
from forecast_core.display.stamp import method_and_choices, other_settings, range_label
from forecast_core.engine.result import Forecast
from forecast_core.formatting import counted, fish, listed, span, spans
from forecast_core.storage.store import Status

UNLOCKS = {
    "ages": "Returns by age would unlock the sibling and spawner-recruit models.",
    SPAWNERS: "Escapements would unlock the spawner-recruit model, the catch forecast and return per spawner.",
    SMOLTS: "Smolt counts would unlock the smolt model.",
    TEMPERATURE: "A temperature series would unlock the temperature index and its correlation with returns.",
    "goals": "Escapement goals would unlock the surplus and the odds of missing a goal. Enter them on the Data page.",
}


def missing(dataset: Dataset) -> list[str]:
    """The keys of `UNLOCKS` that the data set lacks."""
    has = {
        "ages": any(age != ages.ALL for age in dataset.block(RETURN).ages),
        SPAWNERS: SPAWNERS in dataset.measures,
        SMOLTS: SMOLTS in dataset.measures,
        TEMPERATURE: bool(dataset.named(TEMPERATURE)),
        "goals": any(stock.goal_lower is not None or stock.goal_upper is not None for stock in dataset.stocks),
    }
    return [key for key in UNLOCKS if not has[key]]


def holdings(dataset: Dataset) -> str:
    if not dataset.measures and len(dataset.daily):
        return f"{dataset.name} holds daily counts, and no yearly ones."
    years = dataset.counts.loc[dataset.counts["measure"] == RETURN, "year"]
    stocks = counted(len(dataset.stocks), "stock")
    returns = f"returns from {years.min()} to {years.max()}" if len(years) else "no returns"
    if years.nunique() == 1:
        returns = f"returns for {years.min()}"
    return f"{dataset.name} holds {stocks}, with {returns}."


def ensemble_temperature(dataset: Dataset) -> str | None:
    """Which temperature series the ensemble reads. None if the data have no temperatures."""
    named, measure = dataset.named(TEMPERATURE), dataset.ensemble_temperature
    if measure in named:
        years = spans(dataset.counts.loc[dataset.counts["measure"] == measure, "year"])
        others = " It reads another only if that is chosen as the Temperature series." if len(named) > 1 else ""
        return f"The ensemble's temperature series is '{series_name(measure)}', which covers {years}.{others}"
    if named:
        return (
            "These data name no temperature series for the ensemble. It uses one only if that is chosen as the "
            "Temperature series, or has clearly explained the errors of earlier hindcasts."
        )
    return None


def daily_counts(dataset: Dataset) -> str | None:
    if dataset.daily.empty:
        return None
    years = daily.counts(dataset)["date"].dt.year
    when = f"in {years.min()}" if years.min() == years.max() else f"from {years.min()} to {years.max()}"
    return f"There are {len(years):,} daily counts {when}, which the In season page uses."


def moment(time: datetime.datetime) -> str:
    return f"{time.day} {time:%B %Y, %H:%M %Z}".strip()


def revision_shown(latest: Status, revision: int, brief: bool) -> str:
    if revision < latest.revision:
        return f"This is revision {revision}. A newer one exists: revision {latest.revision}, of {moment(latest.time)}."
    if brief:
        return f"Last changed {moment(latest.time)}."
    change = textwrap.shorten(latest.change, 70, placeholder="…")
    return f"{latest.title}, revision {revision}. Last changed {moment(latest.time)} ({change})."


def to_be_frozen(result: Forecast) -> Iterator[str]:
    """What issuing this forecast would do."""
    lower, upper = result.table.iloc[-1][["lower", "upper"]]
    limits = "" if math.isnan(upper) else f" ({range_label(result)} {span(lower, upper)})"
    choices = listed([method_and_choices(result), *other_settings(result.settings)], 30)
    yield f"Issuing freezes the {result.year} forecast of {fish(result.total)} fish{limits}: {choices}."
    yield "It keeps every river's and age's number and range, the catch, the settings, and any overrides with their"
    yield "reasons, under today's date. An issue can be superseded, but never changed."
    if earlier := result.dataset.issue_for(result.year):
        yield f"This one would supersede the {fish(earlier.total['forecast'])} fish issued {earlier.byline}."
