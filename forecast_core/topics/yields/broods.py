"""A stock's escapements by year, and its brood table: what each year's spawners have returned."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached
from forecast_core.data import ages
from forecast_core.data.dataset import HARVEST, RETURN, SPAWNERS, Dataset
from forecast_core.data.history import MAJOR_SHARE, History, complete_sum, history_before, whole_history
from forecast_core.engine.catch import observed_escapement
from forecast_core.stats.arrays import Array, ratio
from forecast_core.stats.scoring import known_mean


@dataclass(frozen=True, eq=False)
class Broods:
    """Arrays [year], from the first escapement to the last. NaN is unknown."""

    years: Array
    spawners: Array
    run: Array  # of the same year, not of the brood
    recruits: Array  # known once all of the brood's major ages are back
    by_age: Array  # [total age, year]: the brood's returns, from age 0

    @property
    def complete(self) -> Array:
        """Which broods a curve can be fitted to."""
        return np.asarray((self.spawners > 0) & (self.recruits > 0))


def in_years(dataset: Dataset, measure: str, stock: int, years: Array) -> Array:
    """A series with no ages. Unlike a `History`, it reaches the years before the first return and after the last."""
    block, values = dataset.block(measure), np.full(len(years), np.nan)
    if ages.ALL in block.ages:
        values = _at(block.values[stock, block.ages.index(ages.ALL)], years - block.first_year)
    return values


@cached
def brood_table(dataset: Dataset, stock: int) -> Broods | None:
    """None for a stock with no escapement."""
    counted = dataset.counts.loc[dataset.counts["measure"].isin([SPAWNERS, HARVEST]), "year"]
    if counted.empty:
        return None
    years = np.arange(counted.min(), counted.max() + 1)
    history = whole_history(dataset) if RETURN in dataset.measures else history_before(dataset, int(years[0]))
    spawners = in_years(dataset, SPAWNERS, stock, years)
    spawners = np.where(
        np.isnan(spawners), _at(observed_escapement(history)[stock], years - history.years[0]), spawners
    )
    if not len(known := np.flatnonzero(~np.isnan(spawners))):
        return None
    years, spawners = years[known[0] : known[-1] + 1], spawners[known[0] : known[-1] + 1]
    run = _at(history.settled_run[stock], years - history.years[0]) if RETURN in dataset.measures else spawners * np.nan
    run = np.where(np.isnan(run), spawners + in_years(dataset, HARVEST, stock, years), run)
    return Broods(years, spawners, run, *_returns_by_brood(history, stock, years))


def _returns_by_brood(history: History, stock: int, years: Array) -> tuple[Array, Array]:
    """The recruits [year], and the returns [total age, year]."""
    aged = [(total, history.returned(age)[stock]) for age in history.ages if (total := ages.total(age))]
    aged = [(total, fish) for total, fish in aged if (fish > 0).any()]
    if not aged and history.off_years.empty[stock].any():  # only pink salmon have off years
        aged = [(int(ages.PINK), history.run_of_all_ages[stock])]
    if not aged:
        return np.full(len(years), np.nan), np.zeros((0, len(years)))
    totals = np.array([total for total, _ in aged])
    returns = np.stack([_at(fish, years + total - history.years[0]) for total, fish in aged])
    usual = known_mean(np.stack([fish for _, fish in aged]))
    major = ratio(usual, usual.sum()) >= MAJOR_SHARE
    recruits = complete_sum(returns[None], usual[None, :, None])[0]
    by_age = np.zeros((totals.max() + 1, len(years)))
    np.add.at(by_age, totals, np.nan_to_num(returns))
    return np.where(np.isnan(returns[major]).any(axis=0), np.nan, recruits), by_age


def _at(values: Array, positions: Array) -> Array:
    """The values at these positions, unknown outside the array."""
    inside = (positions >= 0) & (positions < len(values))
    return np.where(inside, values[np.where(inside, positions, 0)], np.nan)
