"""What models see: returns inside the data window, and their predictors lined up by return year."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached_attribute
from forecast_core.data import ages
from forecast_core.data.dataset import JACKS, RETURN, SMOLTS, SPAWNERS
from forecast_core.data.history import COMPLETE, MAJOR_SHARE, History
from forecast_core.formatting import listed
from forecast_core.stats.arrays import Array, earlier_count, earlier_sum, lagged, ratio

MIN_YEARS = 3  # the smallest sample that the 1991 report prints
STALE_YEARS = 6  # a stock with no return for this long is no longer forecast


@dataclass(frozen=True, eq=False)
class Scope:
    """Which stocks and ages are forecast in each year, decided from earlier years alone."""

    history: History
    ages: tuple[str, ...]
    major: Array  # [stock, age, year]: a stock's forecast needs every one of these
    wanted: Array  # [stock, age, year]: the major ages, and minor ones for a method that adds them

    @cached_attribute
    def active(self) -> Array:
        """[stock, year]: the stocks that a total must include."""
        return np.asarray(self.major.any(axis=1))


def choose_scope(history: History, chosen: tuple[str, ...] | None, minor_ages: bool) -> Scope:
    total, count, usual = (lagged(values, fill=0) for values in (*history.running, history.usual))
    if chosen is None:
        major = np.broadcast_to(ratio(total.sum(axis=0), total.sum(axis=(0, 1))) >= MAJOR_SHARE, total.shape)
        own = ratio(total, total.sum(axis=1, keepdims=True))
        # A stock of another species, or aged another way, is better served by its own major ages.
        unlike = (own * major).sum(axis=1, keepdims=True) < 0.5
        major = np.where(unlike, own >= MAJOR_SHARE, major) | ~(total > 0).any(axis=(0, 1))
    else:
        major = np.broadcast_to(np.isin(history.ages, chosen)[:, None], total.shape)
    enough = count >= MIN_YEARS
    ready = (usual * (major & enough)).sum(axis=1) >= COMPLETE * (usual * major).sum(axis=1)
    ready &= earlier_sum(np.asarray(~np.isnan(history.returns).all(axis=1)), STALE_YEARS) > 0
    in_season = ~(history.off_years.expected | history.off_years.undecided)
    major = major & enough & (ready & in_season)[:, None]
    by_age = major.any(axis=1)
    wanted = (major | ((total > 0) & by_age[:, None])) if minor_ages and chosen is None else major

    stated = history.series(RETURN)
    whole = ~by_age & in_season & (earlier_count(stated) >= MIN_YEARS) & (earlier_count(stated, STALE_YEARS) > 0)
    major, wanted = (np.concatenate([mask, whole[:, None]], axis=1) for mask in (major, wanted))
    keep = np.asarray(wanted.any(axis=(0, 2)))
    labels = tuple(age for age, kept in zip((*history.ages, ages.ALL), keep, strict=True) if kept)
    return Scope(history, labels, major[:, keep], wanted[:, keep])


@dataclass(frozen=True, eq=False)
class ModelInputs:
    """Every array is [stock, age, year]. A predictor at year Y was counted before Y; `returns` was not."""

    scope: Scope
    starts: tuple[int, ...]  # each stock's first return year inside the window

    @property
    def history(self) -> History:
        return self.scope.history

    @property
    def ages(self) -> tuple[str, ...]:
        return self.scope.ages

    @property
    def years(self) -> Array:
        return self.history.years

    @property
    def shape(self) -> tuple[int, ...]:
        return self.scope.wanted.shape

    def named(self, cells: Array) -> str:
        """In words, the forecast year's wanted cells among these [stock, age]. Empty if there are none."""
        found = np.argwhere(cells & self.scope.wanted[..., -1])
        return listed(f"{self.history.stocks[s]} {self.ages[a]}".removesuffix(f" {ages.ALL}") for s, a in found)

    def by_age(self, series: Callable[[str], Array | None]) -> Array:
        """Stack one [stock, year] array per age; `None` is all unknown."""
        out = np.full(self.shape, np.nan)
        for index, age in enumerate(self.ages):
            if (values := series(age)) is not None:
                out[:, index] = values
        return out

    def returned(self, age: str | None, lag: int = 0) -> Array | None:
        """[stock, year]: the return at any age `lag` years earlier, if that year is inside the window."""
        if age is None:
            return None
        history = self.history
        values = lagged(history.run_of_all_ages, lag) if age == ages.ALL else history.series(RETURN, age, lag)
        return np.where(self.years - lag >= np.array(self.starts)[:, None], values, np.nan)

    @cached_attribute
    def returns(self) -> Array:
        return self.by_age(self.returned)

    @cached_attribute
    def siblings(self) -> Array:
        """Last year's return of the next younger age. Jacks that were counted apart are the youngest age's."""
        siblings = self.by_age(lambda age: self.returned(ages.younger_sibling(age), lag=1))
        if JACKS in self.history.measures:
            siblings = np.where(np.isnan(siblings), self.by_age(self._jacks), siblings)
        return self.where_ages_sampled(siblings)

    def where_ages_sampled(self, counts: Array) -> Array:
        """Assumed ages are fixed shares of one brood, so one of them would hand a model the next."""
        return np.where(self.history.ages_assumed[:, None, None], np.nan, counts)

    def _jacks(self, age: str) -> Array:
        """[stock, year]: last year's jacks, unless the stock has had fish younger than this age in its run."""
        history = self.history
        younger = [ages.is_younger(other, age) for other in history.ages]
        has_younger = lagged(history.running[0][:, younger].sum(axis=1), fill=0) > 0
        in_window = self.years - 1 >= np.array(self.starts)[:, None]
        return np.where(in_window & ~has_younger, history.series(JACKS, lag=1), np.nan)

    @cached_attribute
    def spawners(self) -> Array:
        """The escapement of the brood year."""
        return self.by_age(self.parents_of)

    def parents_of(self, age: str, years_ahead: int = 0) -> Array | None:
        """[stock, year]. A stock with no ages that follows an off year is taken to be two years old."""
        history = self.history
        if age == ages.ALL:
            after_off_year = lagged(history.off_years.empty, fill=False)
            return np.where(after_off_year, np.asarray(self.parents_of(ages.PINK, years_ahead)), np.nan)
        return history.series(SPAWNERS, lag=total - years_ahead) if (total := ages.total(age)) else None

    @cached_attribute
    def smolts(self) -> Array:
        """The brood's smolts of matching freshwater age, dated by the year that they went to sea."""

        def smolts(age: str) -> Array | None:
            fresh, sea = ages.freshwater(age), ages.ocean(age)
            return self.history.series(SMOLTS, ages.ALL if fresh is None else str(fresh), sea) if sea else None

        return self.by_age(smolts)

    @cached_attribute
    def ready(self) -> Array:
        """[stock, year]: active, with enough years inside the window at every major age."""
        short = self.scope.major & (earlier_count(self.returns) < MIN_YEARS)
        return np.asarray(self.scope.active & ~short.any(axis=1))
