"""An issue beside what came. The issued numbers are frozen, and the actual ones are today's counts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.cache import cached, cached_attribute
from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, TOTAL, Dataset
from forecast_core.data.hierarchy import Hierarchy
from forecast_core.data.history import MAJOR_SHARE, History
from forecast_core.data.issues import PLACE, Issue, in_force
from forecast_core.engine import catch, harvest
from forecast_core.engine.goals import goals_in_force
from forecast_core.errors import InputError
from forecast_core.formatting import spans
from forecast_core.settings import Override, Settings
from forecast_core.stats.scoring import percent_error

COLUMNS = ["level", "name", "age", "year", "issued", "lower", "upper", "actual"]
_COUNTED = ["actual", "actual_inshore_catch", "actual_escapement"]


class OverrideOutcome(NamedTuple):
    override: Override
    issued: float
    without: float
    actual: float

    @property
    def gain(self) -> float:
        """How many fish closer it brought the forecast. Below zero, it took the forecast further off."""
        return abs(self.without - self.actual) - abs(self.issued - self.actual)


@dataclass(frozen=True, eq=False)
class Review:
    """Public: `table`. A district or the total has no actual number until all of its rivers have one."""

    dataset: Dataset
    issue: Issue
    rows: pd.DataFrame  # the issue's rows, and `_COUNTED`

    @property
    def table(self) -> pd.DataFrame:
        """`COLUMNS`, in fish: each river's ages and whole run, then the districts and the total."""
        rows = self.rows.assign(year=self.issue.season, level=self.rows["level"].replace("age", "river"))
        return rows.rename(columns={"forecast": "issued"})[COLUMNS]

    @property
    def total(self) -> pd.Series:
        return self.rows.iloc[-1]

    @cached_attribute
    def rivers(self) -> pd.DataFrame:
        return self.rows[self.rows["level"] == "river"]

    @cached_attribute
    def counted(self) -> pd.DataFrame:
        """The rivers of the total whose run is known."""
        return self.rivers[self.rivers["name"].isin(members(self.issue, TOTAL)) & self.rivers["actual"].notna()]

    @property
    def uncounted(self) -> list[str]:
        return [name for name in members(self.issue, TOTAL) if name not in set(self.counted["name"])]

    @property
    def has_counts(self) -> bool:
        return bool(self.rivers["actual"].notna().any())

    @cached_attribute
    def places(self) -> pd.DataFrame:
        """The rows of a table: each district above its rivers, which are `nested`, and then the total."""
        whole = self.rows[self.rows["level"] != "age"].set_index(["level", "name"])
        order: dict[tuple[str, str], bool] = {}
        for level, name in whole.index:
            if level == "district" and len(rivers := members(self.issue, name)) > 1:
                order |= {(level, name): False} | {("river", river): True for river in rivers}
        order |= {place: False for place in whole.index if place[0] == "river" and place not in order}
        if len(order) > 1:
            order["total", TOTAL] = False
        return whole.loc[list(order)].assign(nested=list(order.values())).reset_index()

    @cached_attribute
    def major_ages(self) -> pd.DataFrame:
        """The counted ages that made, or were forecast to make, a major part of their river's run."""
        cells = self.rows[(self.rows["level"] == "age") & self.rows["actual"].notna()]
        whole = self.rivers.set_index("name").loc[cells["name"], ["forecast", "actual"]].to_numpy()
        return cells[(cells[["forecast", "actual"]].to_numpy() >= MAJOR_SHARE * whole).any(axis=1)]

    @cached_attribute
    def by_age(self) -> pd.DataFrame:
        """By major age: the `forecast` and `actual` of the counted rivers, where that age was counted."""
        cells = self.rows[(self.rows["level"] == "age") & self.rows["name"].isin(self.counted["name"])]
        sums = cells.dropna(subset="actual").groupby("age")[["forecast", "actual"]].sum()
        return sums.loc[sorted(sums.index[(sums >= MAJOR_SHARE * sums.sum()).any(axis=1)], key=ages.order)]

    @property
    def overrides(self) -> list[OverrideOutcome]:
        cells = self.rows[self.rows["level"].isin(["age", "river"])].set_index(["name", "age"])
        cells = cells[["forecast", "without_overrides", "actual"]]
        return [
            OverrideOutcome(override, *cells.loc[(override.stock, override.age)])
            for override in _settings(self.issue, "overrides").overrides
            if (override.stock, override.age) in cells.index
        ]


def members(issue: Issue, group: str) -> list[str]:
    """The rivers that a district or the total added up when it was issued."""
    rivers = issue.rows.loc[issue.rows["level"] == "river", "name"].tolist()
    return [river for river in rivers if river in issue.members.get(group, rivers if group == TOTAL else ())]


def held(rows: pd.DataFrame, lower: str = "lower", upper: str = "upper", actual: str = "actual") -> pd.Series:
    """For the rows that have both a range and a count: whether the range held it."""
    rows = rows.dropna(subset=[lower, upper, actual])
    return rows[actual].between(rows[lower], rows[upper])


def scored(
    rows: pd.DataFrame, issued: str = "forecast", actual: str = "actual", lower: str = "lower", upper: str = "upper"
) -> pd.DataFrame:
    """The columns that set a forecast against its count."""
    forecast, came, low, high = (rows.get(name, np.nan) for name in (issued, actual, lower, upper))
    frame = pd.DataFrame({"Issued": forecast, "Low": low, "High": high, "Actual": came})
    frame["Error"] = percent_error(frame["Issued"].to_numpy(float), frame["Actual"].to_numpy(float))
    verdicts = against_ends(frame["Actual"], frame["Low"], frame["High"], "Held", "Came ")
    frame["Range"] = verdicts.where(frame[["Actual", "High"]].notna().all(axis=1))
    return frame.dropna(axis=1, how="all")


def against_ends(actual: pd.Series, lower: pd.Series, upper: pd.Series, inside: str, verb: str = "") -> pd.Series:
    """In words, whether each count lies below, between or above its two ends."""
    outside = [f"{verb}{side}".capitalize() for side in ("below", "above")]
    return pd.Series(np.select([actual < lower, actual > upper], outside, inside), actual.index)


def level_of(issue: Issue) -> float:
    return _settings(issue, "level").level


def review_of(dataset: Dataset, year: int | None = None) -> Review:
    """The review of a season's issue in force: by default the latest that has counts, or else the latest."""
    issued = reviews(dataset)
    if not issued:
        raise InputError(f"No forecast has been issued from {dataset.name}, so there is none to review.")
    if year is None:
        year = max((season for season, review in issued.items() if review.has_counts), default=max(issued))
    if year not in issued:
        raise InputError(f"{dataset.name} has no issued forecast for {year}. It has one for {spans(issued)}.")
    return issued[year]


def reviews(dataset: Dataset) -> dict[int, Review]:
    """By season, earliest first."""
    return {season: review_issue(dataset, issue) for season, issue in in_force(dataset.issues).items()}


def review_issue(dataset: Dataset, issue: Issue) -> Review:
    return _review(dataset.latest, issue, dataset.name)


@cached
def _review(dataset: Dataset, issue: Issue, label: str) -> Review:
    """`label` keeps apart equal data that two users have named differently."""
    rows = issue.rows.merge(_counts(dataset, issue), how="left", on=PLACE)
    rivers = rows[rows["level"] == "river"].set_index("name")[_COUNTED]
    for position in rows.index[rows["level"].isin(["district", "total"])]:
        parts = members(issue, rows.loc[position, "name"])
        rows.loc[position, _COUNTED] = rivers.loc[parts].sum(skipna=False, min_count=1)
    # A goal can change between the issue and the season. The frozen one stands unless the data date another.
    goals = goals_in_force(dataset, [issue.season])
    for index, stock in enumerate(dataset.stocks):
        if not (goals.assumed[index, 0] or np.isnan(goals.added[index, 0] + goals.middle[index, 0])):
            river = (rows["level"] == "river") & (rows["name"] == stock.name)
            rows.loc[river, ["goal_lower", "goal_upper"]] = goals.ends(index)
    return Review(dataset, issue, rows)


def _counts(dataset: Dataset, issue: Issue) -> pd.DataFrame:
    """The season's run by river and age, and each river's inshore catch and escapement."""
    settings = _settings(issue, "ages", "interception_share", "interception_basis")
    history, names = History(dataset, issue.season + 1, settings.ages), [stock.name for stock in dataset.stocks]
    if len(history.years) < 2:
        return pd.DataFrame(columns=PLACE + _COUNTED).astype(dict.fromkeys(_COUNTED, float))
    caught = catch.observed_catch(history)[:, -2]
    run = np.where(np.isnan(caught), np.nan, history.run_of_all_ages[:, -2])
    taken, in_total = harvest.interception(dataset, settings), Hierarchy(dataset.stocks, ()).in_total
    inshore = np.maximum(caught - harvest.intercepted_catch(run, caught, taken, in_total), 0)
    by_river = dict(
        zip(_COUNTED, (history.run[:, -2], inshore, catch.observed_escapement(history)[:, -2]), strict=True)
    )
    tables = [pd.DataFrame({"level": "river", "name": names, "age": ages.ALL, **by_river})]
    for age in history.ages:
        returned = history.series(RETURN, age)[:, -2]
        tables.append(pd.DataFrame({"level": "age", "name": names, "age": age, "actual": returned}))
    return pd.concat(tables)


def _settings(issue: Issue, *names: str) -> Settings:
    """Only these of the issue's settings, so that one unknown to this version does not prevent a review."""
    return Settings(**{name: issue.settings[name] for name in names if name in issue.settings})
