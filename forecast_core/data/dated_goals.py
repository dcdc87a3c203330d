"""Escapement goals that carry a year, as rows of the long format. Each row holds from its year until the next.

`goal_lower` and `goal_upper` are the ends of the range. Under a rule on the forecast, the upper end grows by
`goal_share_of_forecast` times the stock's preseason forecast, if that is over `goal_forecast_threshold`. A name after
the share's measure, as in `goal_share_of_forecast: ADF&G`, says whose issued forecast the rule reads.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.errors import InputError

LOWER, UPPER, SHARE, THRESHOLD = "goal_lower", "goal_upper", "goal_share_of_forecast", "goal_forecast_threshold"
_FIELDS = {LOWER: "lower", UPPER: "upper", SHARE: "share", THRESHOLD: "threshold"}


class GoalChange(NamedTuple):
    """What changed in a stock's goal in one year. NaN leaves that part as it was."""

    stock: str
    year: int
    lower: float = np.nan
    upper: float = np.nan
    share: float = np.nan  # 0 ends the rule
    threshold: float = np.nan
    agency: str = ""


def is_goal(measure: str) -> bool:
    return measure.partition(":")[0] in _FIELDS


def goal_rows(counts: pd.DataFrame) -> pd.Series:
    """Which rows of the long format are dated goals."""
    return counts["measure"].isin([measure for measure in counts["measure"].unique() if is_goal(measure)])


def changes(counts: pd.DataFrame) -> list[GoalChange]:
    """By stock, and earliest first."""
    found: dict[tuple[str, int], GoalChange] = {}
    for stock, measure, year, _, value in counts[goal_rows(counts)].itertuples(index=False):
        kind, _, agency = measure.partition(":")
        change = found.get((stock, year), GoalChange(stock, int(year)))
        found[stock, year] = change._replace(**{_FIELDS[kind]: value}, agency=agency.strip() or change.agency)
    return [found[key] for key in sorted(found)]


def as_rows(dated: Iterable[GoalChange]) -> pd.DataFrame:
    rows = [
        (change.stock, f"{kind}: {change.agency}" if kind == SHARE and change.agency else kind, change.year, value)
        for change in dated
        for kind, field in _FIELDS.items()
        if not np.isnan(value := getattr(change, field))
    ]
    table = pd.DataFrame(rows, columns=["stock", "measure", "year", "value"])
    table.insert(3, "age", ages.ALL)
    return table


def check(counts: pd.DataFrame, name: str) -> None:
    """Refuse a dated goal that cannot be one."""
    ends: dict[str, tuple[float, float]] = {}
    for change in changes(counts):
        place = f"{name}, {change.stock}'s goal from {change.year}"
        lower, upper = ends.get(change.stock, (np.nan, np.nan))
        lower, upper = ends[change.stock] = (
            lower if np.isnan(change.lower) else change.lower,
            upper if np.isnan(change.upper) else change.upper,
        )
        if lower < 0 or upper < 0 or change.threshold < 0 or lower > upper:
            raise InputError(f"{place}: a goal cannot be negative, nor its lower end above its upper.")
        if change.share < 0 or change.share > 1:
            raise InputError(f"{place}: the share of the forecast must be between 0 and 1, as 0.15 is for 15%.")
