"""What was known before a forecast year, as arrays. This is the one place where data are cut by year."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.data.ages import ALL, may_be_two
from forecast_core.data.daily_holdings import holdings
from forecast_core.data.dataset import ALL_STOCKS, RETURN, Dataset
from forecast_core.data.off_years import OffYears, find_off_years
from forecast_core.errors import InputError
from forecast_core.stats.arrays import Array, known_sum, lagged, ratio

# A year's ages add up to its run only if the ages counted usually make this much of it.
COMPLETE = 0.9
MAJOR_SHARE = 0.05  # an age with this share of all returns is a major age


@dataclass(frozen=True, eq=False)
class History:
    """Arrays run from the first return to `year`. Nothing from `year` on is in them."""

    _dataset: Dataset
    year: int
    only_ages: tuple[str, ...] | None = None  # if some ages alone are forecast, `run` is their sum

    @cached_attribute
    def stocks(self) -> tuple[str, ...]:
        return tuple(stock.name for stock in self._dataset.stocks)

    @cached_attribute
    def years(self) -> Array:
        return np.arange(min(self._dataset.block(RETURN).first_year or self.year, self.year), self.year + 1)

    @cached_attribute
    def ages(self) -> tuple[str, ...]:
        """The ages that have returns, `all` excepted."""
        return tuple(age for age in self._dataset.block(RETURN).ages if age != ALL)

    @cached_attribute
    def ages_assumed(self) -> Array:
        """[stock]: whether its ages were made from a usual age at return, and not sampled."""
        return np.array([stock.ages_assumed for stock in self._dataset.stocks], dtype=bool)

    @property
    def measures(self) -> tuple[str, ...]:
        return self._dataset.measures

    @property
    def ensemble_temperature(self) -> str:
        return self._dataset.ensemble_temperature

    def is_shared(self, measure: str) -> bool:
        """Whether the series belongs to every stock."""
        counts = self._dataset.counts
        return bool((counts.loc[counts["measure"] == measure, "stock"] == ALL_STOCKS).any())

    def series(self, measure: str, age: str = ALL, lag: int = 0) -> Array:
        """[stock, year]: the value counted `lag` years before each year. A predictor needs a lag of 1 or more."""
        values = self._as_written(measure, age, lag)
        if measure == RETURN and self.off_years.empty.any():
            values[lagged(self.off_years.empty, lag, fill=False)] = np.nan
        return values

    def returned(self, age: str) -> Array:
        """[stock, year]: the return at one age, or the run."""
        return self.run if age == ALL else self.returns[:, self.ages.index(age)]

    @cached_attribute
    def off_years(self) -> OffYears:
        labels = (*self.ages, ALL)
        counts = np.stack([self._as_written(RETURN, age) for age in labels])
        other_ages = [not may_be_two(age) for age in labels]
        return find_off_years(np.fmax.reduce(counts), np.asarray((counts[other_ages] > 0).any(axis=0)))

    @cached_attribute
    def years_since_run(self) -> Array:
        """[stock]: 1, or 2 where the year before the forecast was an off year."""
        return np.asarray(1 + lagged(self.off_years.empty, fill=False)[:, -1])

    def _as_written(self, measure: str, age: str, lag: int = 0) -> Array:
        block = self._dataset.block(measure)
        out = np.full((len(self.stocks), len(self.years)), np.nan)
        if age in block.ages:
            offset = int(self.years[0]) - lag - block.first_year
            start = max(offset, 0)
            stop = min(offset + len(self.years), block.values.shape[-1], self.year - block.first_year)
            if start < stop:
                out[:, start - offset : stop - offset] = block.values[:, block.ages.index(age), start:stop]
        return out

    @cached_attribute
    def returns(self) -> Array:
        """[stock, age, year], for `ages`."""
        out = np.empty((len(self.stocks), len(self.ages), len(self.years)))
        for index, age in enumerate(self.ages):
            out[:, index] = self.series(RETURN, age)
        return out

    @cached_attribute
    def running(self) -> tuple[Array, Array]:
        """The sum and the number of returns known up to and including each year: [stock, age, year]."""
        known = ~np.isnan(self.returns)
        return np.where(known, self.returns, 0.0).cumsum(axis=-1), known.cumsum(axis=-1, dtype=float)

    @cached_attribute
    def usual(self) -> Array:
        """The mean return up to and including each year, 0 where there is none: [stock, age, year]."""
        return self.running[0] / np.maximum(self.running[1], 1)

    @cached_attribute
    def run_of_all_ages(self) -> Array:
        """[stock, year]: the whole run, judged complete or not from that year and earlier ones."""
        return self._run(self.usual, None)

    @cached_attribute
    def run(self) -> Array:
        """[stock, year]: what forecasts are compared with. That is the whole run, unless there are `only_ages`."""
        return self._run(self.usual, self.only_ages) if self.only_ages else self.run_of_all_ages

    @cached_attribute
    def settled_run(self) -> Array:
        """`run` without the first years that hindsight shows to lack ages. For display, never for a fit."""
        return self._run(self.usual[..., -1:], self.only_ages)

    def _run(self, usual: Array, only_ages: tuple[str, ...] | None) -> Array:
        stated = self.series(RETURN)
        if not only_ages:
            return np.where(np.isnan(stated), complete_sum(self.returns, usual), stated)
        chosen, aged = np.isin(self.ages, only_ages), self.running[1].any(axis=1)
        return np.where(aged, complete_sum(self.returns[:, chosen], usual[:, chosen]), stated)


def complete_sum(returns: Array, usual: Array) -> Array:
    """[stock, age, year] added over ages. Unknown where the ages counted usually make too little of the whole."""
    covered = ratio(np.where(np.isnan(returns), 0.0, usual).sum(axis=1), usual.sum(axis=1))
    return np.where(covered < COMPLETE, np.nan, known_sum(returns, axis=1))


def whole_history(dataset: Dataset, only_ages: tuple[str, ...] | None = None) -> History:
    """Every return in the data set. It ends in the next year that can have a run."""
    block = dataset.block(RETURN)
    if not block.ages:
        has = ", ".join(dataset.measures) or "nothing"
        if len(dataset.daily):
            held = f"{has}, and {holdings(dataset)}" if dataset.measures else holdings(dataset)
            has = f"{held}. Follow those on the In season page, or with `runcast inseason`"
        raise InputError(f"{dataset.name} has no returns to forecast from. It holds: {has}.")
    whole = history_before(dataset, block.first_year + block.values.shape[-1], only_ages)
    return history_before(dataset, whole.year + 1, only_ages) if is_off_year(whole, whole.year) else whole


def history_before(dataset: Dataset, year: int, only_ages: tuple[str, ...] | None = None) -> History:
    """The same object for the same data, as later stages are remembered by identity. All the ages are no subset."""
    if only_ages and set(dataset.block(RETURN).ages) <= {*only_ages, ALL}:
        only_ages = None
    return _history(dataset, year, only_ages or None)


_history = cached(History)


def is_off_year(history: History, year: int) -> bool:
    """Whether every stock that ran in the two years before runs only in the other years, odd or even."""
    position = year - int(history.years[0])
    if not 0 < position < len(history.years) or not (expected := history.off_years.expected[:, position]).any():
        return False
    current = ~np.isnan(history.run_of_all_ages[:, max(position - 2, 0) : position]).all(axis=1)
    return bool(current.any() and expected[current].all())


def next_season(history: History) -> int:
    """The year after the last whole run, or the one after that if no stock runs in it."""
    counted = history.years[~np.isnan(history.run_of_all_ages).all(axis=0)]
    year = int(counted[-1]) + 1 if len(counted) else history.year
    return year + 1 if is_off_year(history, year) else year


def coming_year(dataset: Dataset) -> int:
    """The season after the last whole run in the yearly data, or 0 if there are none."""
    return next_season(whole_history(dataset)) if RETURN in dataset.measures else 0
