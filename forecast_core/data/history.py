"""What was known before a forecast year, as arrays. This is the one place where data are cut by year."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.data.ages import ALL
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.errors import InputError
from forecast_core.stats.arrays import Array, known_sum, ratio

# A year's ages add up to its run only if the ages counted usually make this much of it.
COMPLETE = 0.9
MAJOR_SHARE = 0.05  # an age with this share of all returns is a major age


@dataclass(frozen=True, eq=False)
class History:
    """Arrays run from the first return to `year`. Nothing from `year` on is in them."""

    _dataset: Dataset
    year: int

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

    @property
    def measures(self) -> tuple[str, ...]:
        return self._dataset.measures

    def series(self, measure: str, age: str = ALL, lag: int = 0) -> Array:
        """[stock, year]: the value counted `lag` years before each year. A predictor needs a lag of 1 or more."""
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
    def run(self) -> Array:
        """[stock, year]: the run of all ages, judged complete or not from that year and earlier ones."""
        return self._run(self.usual)

    @cached_attribute
    def settled_run(self) -> Array:
        """`run` without the first years that hindsight shows to lack ages. For display, never for a fit."""
        return self._run(self.usual[..., -1:])

    def _run(self, usual: Array) -> Array:
        stated = self.series(RETURN)
        return np.where(np.isnan(stated), complete_sum(self.returns, usual), stated)


def complete_sum(returns: Array, usual: Array) -> Array:
    """[stock, age, year] added over ages. Unknown where the ages counted usually make too little of the whole."""
    covered = ratio(np.where(np.isnan(returns), 0.0, usual).sum(axis=1), usual.sum(axis=1))
    return np.where(covered < COMPLETE, np.nan, known_sum(returns, axis=1))


@cached
def whole_history(dataset: Dataset) -> History:
    """Every return in the data set."""
    block = dataset.block(RETURN)
    if not block.ages:
        has = ", ".join(dataset.measures) or "nothing"
        raise InputError(f"{dataset.name} has no returns to forecast from. It holds: {has}.")
    return History(dataset, block.first_year + block.values.shape[-1])


def next_season(history: History) -> int:
    """The year after the last whole run."""
    counted = history.years[~np.isnan(history.run).all(axis=0)]
    return int(counted[-1]) + 1 if len(counted) else history.year
