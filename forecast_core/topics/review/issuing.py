"""Freezing a forecast as an issue."""

from __future__ import annotations

import datetime

import numpy as np
import pandas as pd

from forecast_core import settings
from forecast_core.cache import cached
from forecast_core.data import ages, issues
from forecast_core.data.issues import Issue
from forecast_core.display.stamp import stamp
from forecast_core.engine import pipeline
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.topics.harvest.numbers import harvest_table

LONGEST_ISSUER = 100


def make_issue(result: Forecast, issuer: str, revision: int | None = None, date: datetime.date | None = None) -> Issue:
    """The forecast as `issuer` publishes it, today unless a date is given. Nothing is stored."""
    if not 0 < len(issuer := " ".join(issuer.split())) <= LONGEST_ISSUER:
        raise InputError(f"An issued forecast needs the name of its issuer, in at most {LONGEST_ISSUER} characters.")
    if result.settings.what_if or result.settings.proposal:
        raise InputError(
            "A forecast with what-if values or proposed goals cannot be issued. Remove them, or enter them as data."
        )
    return freeze(result, issuer, revision, date)


def freeze(result: Forecast, issuer: str = "", revision: int | None = None, date: datetime.date | None = None) -> Issue:
    """As `make_issue`, but any forecast can be frozen, and under no name, as it is for a saved file."""
    runs = result.sums.forecast[result.hierarchy.rivers, -1]
    return Issue(
        season=result.year,
        date=(date or datetime.date.today()).isoformat(),
        issuer=issuer,
        settings={"method": result.settings.method}
        | settings.changed(settings.without(result.settings, *settings.AFTER_FORECAST)),
        rows=frozen_rows(result),
        notes=result.notes,
        stamp=str(stamp(result, with_standing=not issuer)),
        revision=revision,
        after_season=bool(np.isfinite(result.outcome[1][:, -1]).any()),
        members={
            group.name: [result.dataset.stocks[index].name for index in members if np.isfinite(runs[index])]
            for group, members in result.hierarchy.groups.items()
            if group.level in issues.LEVELS
        },
    )


@cached
def frozen_rows(result: Forecast) -> pd.DataFrame:
    """Every number that an issue keeps: each river below its ages, then the districts and the total."""
    without = pipeline.attempt(result, overrides=()) if result.settings.overrides else result
    lower, upper = result.limits_in(by_age=True)
    rows = pd.DataFrame(list(result.hierarchy.row), columns=issues.PLACE).assign(
        forecast=result.sums.forecast[:, -1],
        lower=lower,
        upper=upper,
        actual_when_issued=result.actual[:, -1],
        unadjusted=result.unadjusted.forecast[:, -1],
        without_overrides=without.sums.forecast[:, -1] if without else np.nan,
    )
    repeats_river = (rows["level"] == "age") & (rows["age"] == ages.ALL)
    rows = rows[rows["level"].isin(issues.LEVELS) & rows["forecast"].notna() & ~repeats_river]
    position = {stock.name: index for index, stock in enumerate(result.dataset.stocks)}
    order = rows["name"].map(position).where(rows["level"].isin(["age", "river"]), len(position))
    rows = rows.loc[order.sort_values(kind="stable").index]

    harvest = harvest_table(result).reindex(columns=["level", "name", *issues.HARVEST])
    goals = [("river", name, *goals_in_force(result).ends(index)) for name, index in position.items()]
    for table in (harvest, pd.DataFrame(goals, columns=["level", "name", *issues.GOALS])):
        rows = rows.merge(table, how="left", on=["level", "name"])
    return rows.astype(dict.fromkeys(issues.NUMBERS, float))
