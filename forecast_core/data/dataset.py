"""The data set: counts by stock, measure, year and age, and what is known about each stock."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecast_core.cache import cached_attribute
from forecast_core.data import ages, dated_goals, nesting
from forecast_core.data.issues import Issue
from forecast_core.errors import InputError
from forecast_core.notes import Note, Severity, as_notes
from forecast_core.stats.arrays import Array

COLUMNS = ["stock", "measure", "year", "age", "value"]
KEY = COLUMNS[:4]
RETURN, SPAWNERS, SMOLTS, HARVEST = "return", "spawners", "smolts", "harvest"
TEMPERATURE, ISSUED = "temperature", "issued"  # alone, or before a name: "issued: ADF&G"
ALL_STOCKS = "all"  # the stock of a series that belongs to every stock, such as a temperature
TOTAL = "Total"
ISSUED_TOTAL, ISSUED_HARVEST = "issued total", "issued harvest"  # for all stocks together, before a name
WEIGHT = "mean weight"  # pounds a fish landed
JACKS = "Jacks"  # where they are counted apart from the run
CONTAINS = "contains"  # before the name of another stock
FOR_ENSEMBLE = "ensemble "  # before a temperature's measure, it makes the fact that names that series
DAILY_COLUMNS = ["name", "measure", "date", "value"]  # daily.py says what the names and measures are
_COORDINATES = {
    "latitude": 90,
    "longitude": 180,
    "district_latitude": 90,
    "district_longitude": 180,
}  # and their limits


@dataclass(frozen=True)
class Stock:
    name: str
    district: str | None = None
    side: str | None = None
    goal_lower: float | None = None
    goal_upper: float | None = None
    window: str = "all"  # its window under Mixed
    corrected: bool = True  # whether its side is corrected unless the user says otherwise
    ages_assumed: bool = False  # its ages were made from a usual age at return, not sampled
    latitude: float | None = None
    longitude: float | None = None
    district_latitude: float | None = None
    district_longitude: float | None = None
    contains: tuple[str, ...] = ()  # the stocks whose fish its own counts include, in alphabetical order


class Interception(NamedTuple):
    """The catch taken before the run comes inshore, as a share of the `run` or of the `harvest`."""

    share: float = 0.0
    basis: str = "run"


class Block(NamedTuple):
    """One measure as a dense array [stock, age, year]."""

    ages: tuple[str, ...]
    first_year: int
    values: Array


def _daily_table(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[DAILY_COLUMNS].astype({"name": str, "measure": str, "date": "datetime64[ns]", "value": float})
    return rows.dropna().sort_values(DAILY_COLUMNS[:3]).reset_index(drop=True)


_NO_DAILY_COUNTS = _daily_table(pd.DataFrame(columns=DAILY_COLUMNS))


@dataclass(frozen=True, eq=False)
class Dataset:
    """Build one with `load` or `Dataset.from_long`. Two are equal if their contents are."""

    name: str
    counts: pd.DataFrame
    stocks: tuple[Stock, ...]
    simulated: bool = False
    interception: Interception = Interception()
    notes: tuple[Note, ...] = ()  # what was assumed, and credits
    warnings: tuple[Note, ...] = ()  # what looks wrong or was left out
    intercepted_by: str = ""  # the name of the fishery that takes the intercepted catch
    daily: pd.DataFrame = field(default_factory=lambda: _NO_DAILY_COUNTS, repr=False)  # `DAILY_COLUMNS`
    ensemble_temperature: str = ""  # the measure that the ensemble's allowance for temperature reads
    issues: tuple[Issue, ...] = field(default=(), repr=False)  # in the order issued, superseded ones too
    revised: Dataset | None = field(default=None, repr=False)  # today's data, if these are the earlier ones of an issue
    _blocks: dict[str, Block] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_long(
        cls, table: pd.DataFrame, name: str = "data", notes: Iterable[str] = (), warnings: Iterable[str] = ()
    ) -> Dataset:
        """From a table `stock, measure, year, age, value`. A row with no year describes its stock."""
        if missing := [column for column in COLUMNS if column not in table]:
            raise InputError(f"{name}: no column {', '.join(missing)}.")
        table = table[COLUMNS].astype({"stock": str, "measure": str, "age": str, "year": float, "value": float})
        table = table[table["value"].notna()]
        facts, counts = table[table["year"].isna()], table[table["year"].notna()]
        counts = counts.astype({"year": "int64"}).sort_values(KEY).reset_index(drop=True)
        _check(counts, name)
        dated_goals.check(counts, name)
        stocks = {stock: Stock(stock) for stock in table["stock"].unique() if stock != ALL_STOCKS}
        whole: dict[str, Any] = {}
        for stock, measure, _, _, value in facts.itertuples(index=False):
            if stock == ALL_STOCKS:
                whole |= _dataset_fact(measure, value, name)
            else:
                stocks[stock] = replace(stocks[stock], **_stock_fact(stocks[stock], measure, value, f"{name}, {stock}"))
        bare = cls(name, counts, (), notes=as_notes(notes), warnings=as_notes(warnings, Severity.WARNING), **whole)
        return bare.with_stocks(stocks.values())

    def to_long(self) -> pd.DataFrame:
        """Everything but the name, notes, daily counts and issues, as the table that `from_long` takes."""
        facts = [(ALL_STOCKS, "simulated", 1.0)] if self.simulated else []
        if self.interception.share:
            facts.append((ALL_STOCKS, f"interception_share_of_{self.interception.basis}", self.interception.share))
        if self.intercepted_by:
            facts.append((ALL_STOCKS, f"intercepted by: {self.intercepted_by}", 1.0))
        if self.ensemble_temperature:
            facts.append((ALL_STOCKS, FOR_ENSEMBLE + self.ensemble_temperature, 1.0))
        for stock in self.stocks:
            stated = {
                f"district: {stock.district}": 1.0 if stock.district else None,
                f"side: {stock.side}": 1.0 if stock.side else None,
                "goal_lower": stock.goal_lower,
                "goal_upper": stock.goal_upper,
                "mixed_window_recent": 1.0 if stock.window == "recent" else None,
                "uncorrected": None if stock.corrected else 1.0,
                "ages_assumed": 1.0 if stock.ages_assumed else None,
                **{name: getattr(stock, name) for name in _COORDINATES},
                **{f"{CONTAINS}: {part}": 1.0 for part in stock.contains},
            }
            facts += [(stock.name, measure, value) for measure, value in stated.items() if value is not None]
        rows = pd.DataFrame([(s, m, np.nan, ages.ALL, v) for s, m, v in facts], columns=COLUMNS)
        table = pd.concat([self.counts, rows], ignore_index=True) if facts else self.counts
        return table.astype({"year": "Int64"})

    def with_rows(self, rows: pd.DataFrame) -> Dataset:
        """The same data set with these rows of the long format added, or put in place of its own."""
        table = pd.concat([self.to_long(), rows[COLUMNS].astype({"year": "Int64"})]).drop_duplicates(KEY, keep="last")
        rebuilt = Dataset.from_long(table, self.name, self.notes, self.warnings)
        return replace(rebuilt, daily=self.daily, issues=self.issues)

    def with_issue(self, issue: Issue) -> Dataset:
        """The same data set with one more issue, which supersedes any earlier one for its season."""
        return replace(self, issues=(*self.issues, issue))

    def issue_for(self, season: int) -> Issue | None:
        """The issue in force for a season."""
        return next((issue for issue in reversed(self.issues) if issue.season == season), None)

    @property
    def latest(self) -> Dataset:
        """Today's data, which the season's updates and the review read even while an issue's data are on show."""
        return self.revised or self

    def with_daily(self, rows: pd.DataFrame) -> Dataset:
        """The same data set with these daily counts in place of its own."""
        return replace(self, daily=_daily_table(rows))

    def with_stocks(self, stocks: Iterable[Stock]) -> Dataset:
        """The same counts with other goals, districts or sides."""
        ordered = tuple(sorted(stocks, key=lambda s: (s.side or "", s.district or "", s.name)))
        for stock in ordered:
            goals = [goal for goal in (stock.goal_lower, stock.goal_upper) if goal is not None]
            if not all(0 <= goal < np.inf for goal in goals) or goals != sorted(goals):
                raise InputError(
                    f"{self.name}, {stock.name}: a goal cannot be negative, nor its lower end above its upper."
                )
        if any(stock.contains for stock in ordered):
            nesting.check(ordered, set(self.counts.loc[self.counts["measure"] == RETURN, "stock"]), self.name)
        return replace(self, stocks=ordered)

    @cached_attribute
    def fingerprint(self) -> str:
        facts = self.stocks, self.simulated, self.interception, self.intercepted_by, self.ensemble_temperature
        digest = hashlib.sha256(repr(facts).encode())
        digest.update(pd.util.hash_pandas_object(self.counts, index=False).to_numpy().tobytes())
        if len(self.daily):
            digest.update(pd.util.hash_pandas_object(self.daily, index=False).to_numpy().tobytes())
        for issue in self.issues:
            digest.update(issue.fingerprint.encode())
        if self.revised:
            digest.update(self.revised.fingerprint.encode())
        return digest.hexdigest()

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dataset) and self.fingerprint == other.fingerprint

    @cached_attribute
    def measures(self) -> tuple[str, ...]:
        """The series that were counted or measured, which dated goals are not."""
        return tuple(sorted(name for name in self.counts["measure"].unique() if not dated_goals.is_goal(name)))

    @cached_attribute
    def sides(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(stock.side for stock in self.stocks if stock.side))

    def named(self, kind: str) -> dict[str, str]:
        """The series of one kind (`temperature`, `issued`): measure, and the name after its colon."""
        return {m: series_name(m) for m in self.measures if m.partition(":")[0] == kind}

    def block(self, measure: str) -> Block:
        """One measure as an array. A shared series fills in for every stock that has none of its own."""
        if measure not in self._blocks:
            self._blocks[measure] = self._dense(measure)
        return self._blocks[measure]

    def _dense(self, measure: str) -> Block:
        if measure not in self.measures:
            return Block((), 0, np.empty((len(self.stocks), 0, 0)))
        rows = self.counts[self.counts["measure"] == measure]
        labels = tuple(sorted(rows["age"].unique(), key=ages.order))
        stock = pd.Index([*(s.name for s in self.stocks), ALL_STOCKS]).get_indexer(rows["stock"])
        year = rows["year"].to_numpy()
        values = np.full((len(self.stocks) + 1, len(labels), np.ptp(year) + 1), np.nan)
        values[stock, pd.Index(labels).get_indexer(rows["age"]), year - year.min()] = rows["value"]
        return Block(labels, int(year.min()), np.where(np.isnan(values[:-1]), values[-1], values[:-1]))


def _check(counts: pd.DataFrame, name: str) -> None:
    fish = counts["measure"].isin([RETURN, SPAWNERS, SMOLTS])
    faults = {
        "it is given twice": counts.duplicated(KEY),
        "the value is infinite": np.isinf(counts["value"]),
        "a count cannot be negative": fish & (counts["value"] < 0),
        "no count of fish is that large": fish & (counts["value"] > 1e13),
        "the year is not between 1800 and 2200": ~counts["year"].between(1800, 2200),
        "the age is not written like 1.2, 4, .2 or all": counts["age"].isin(
            [age for age in counts["age"].unique() if not ages.is_age(age)]
        ),
        f"'{TOTAL}' and '{ALL_STOCKS}' are not names for a stock": (counts["stock"] == TOTAL)
        | (fish & (counts["stock"] == ALL_STOCKS)),
    }
    for cause, found in faults.items():
        if found.any():
            stock, measure, year, age, _ = counts[found].iloc[0]
            raise InputError(f"{name}, {stock} {measure} in {year}, age {age}: {cause}.")


def _stock_fact(stock: Stock, measure: str, value: float, place: str) -> dict[str, Any]:
    kind, _, label = (part.strip() for part in measure.partition(":"))
    if kind in ("district", "side") and label:
        return {kind: label}
    if kind == CONTAINS and label:
        return {kind: tuple(sorted({*stock.contains, label}))} if value else {}
    if kind in ("goal_lower", "goal_upper"):
        return {kind: float(value)}
    if kind == "mixed_window_recent":
        return {"window": "recent" if value else "all"}
    if kind in _COORDINATES:
        if not abs(value) <= _COORDINATES[kind]:
            raise InputError(f"{place}: the {kind.replace('_', ' ')} must be within {_COORDINATES[kind]} degrees of 0.")
        return {kind: float(value)}
    if kind == "ages_assumed":
        return {kind: bool(value)}
    if kind == "uncorrected":
        return {"corrected": not value}
    raise InputError(f"{place}: '{measure}' needs a year.")


def _dataset_fact(measure: str, value: float, place: str) -> dict[str, Any]:
    kind, _, label = (part.strip() for part in measure.partition(":"))
    if kind == "intercepted by" and label:
        return {"intercepted_by": label}
    if kind == FOR_ENSEMBLE + TEMPERATURE:
        return {"ensemble_temperature": measure.strip().removeprefix(FOR_ENSEMBLE)} if value else {}
    if measure == "simulated":
        return {"simulated": bool(value)}
    if measure in ("interception_share_of_run", "interception_share_of_harvest"):
        if not 0 <= value <= 1:
            raise InputError(f"{place}: '{measure}' must be between 0 and 1.")
        return {"interception": Interception(float(value), measure.rpartition("_")[2])}
    raise InputError(f"{place}: '{measure}' needs a year.")


def series_name(measure: str) -> str:
    """The name after a measure's colon, if it has one."""
    return measure.partition(":")[2].strip() or measure


def series_label(measure: str) -> str:
    usual = {RETURN: "Returns", SPAWNERS: "Escapement", "goal_lower": "Lower goal", "goal_upper": "Upper goal"}
    return usual.get(measure) or measure[:1].upper() + measure[1:]
