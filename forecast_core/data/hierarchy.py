"""The aggregates that are forecast (ages, stocks, districts, sides, the total), and how they add up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached_attribute
from forecast_core.data import ages, nesting
from forecast_core.data.dataset import TOTAL, Stock
from forecast_core.stats.arrays import Array, known_sum


class Aggregate(NamedTuple):
    level: str  # age, river, district, side or total
    name: str
    age: str = ages.ALL

    @property
    def label(self) -> str:
        if self.level == "age":
            return f"{self.name} {self.age}"
        return f"{self.name} {self.level}" if self.level in ("side", "district") else self.name


TOTAL_RUN = Aggregate("total", TOTAL)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """The rows of every [aggregate, year] array: each stock's ages, then the stocks, then groups of stocks."""

    stocks: tuple[Stock, ...]
    ages: tuple[str, ...]

    @cached_attribute
    def groups(self) -> dict[Aggregate, list[int]]:
        """The stocks that add up to each group. One that is inside another of the same group is not among them."""
        members: dict[Aggregate, list[int]] = {}
        for level in ("district", "side"):
            for index, stock in enumerate(self.stocks):
                if name := getattr(stock, level):
                    members.setdefault(Aggregate(level, name), []).append(index)
        members[TOTAL_RUN] = list(range(len(self.stocks)))
        return {group: nesting.outermost(self.stocks, indices) for group, indices in members.items()}

    @cached_attribute
    def in_total(self) -> Array:
        """[stock]: whether the total adds it, which it does unless another stock contains it."""
        return np.isin(np.arange(len(self.stocks)), self.groups[TOTAL_RUN])

    @cached_attribute
    def row(self) -> dict[Aggregate, int]:
        cells = [Aggregate("age", stock.name, age) for stock in self.stocks for age in self.ages]
        rivers = [Aggregate("river", stock.name) for stock in self.stocks]
        return {aggregate: index for index, aggregate in enumerate([*cells, *rivers, *self.groups])}

    @property
    def rivers(self) -> slice:
        cells = len(self.stocks) * len(self.ages)
        return slice(cells, cells + len(self.stocks))

    def members(self, aggregate: Aggregate) -> list[int]:
        """The stocks that add up to an aggregate."""
        return self.groups.get(aggregate) or [[stock.name for stock in self.stocks].index(aggregate.name)]

    def over_groups(self, by_stock: Array, reduce: Callable[..., Array] = known_sum) -> Array:
        """[stock, year] to [group, year]."""
        return np.stack([reduce(by_stock[members], axis=0) for members in self.groups.values()])

    def stack(self, cells: Array, by_stock: Array, by_group: Array) -> Array:
        return np.concatenate([cells.reshape(-1, cells.shape[-1]), by_stock, by_group])

    def total(self, cells: Array) -> Array:
        """[stock, age, year] to [aggregate, year], adding what is known."""
        by_stock = known_sum(cells, axis=1)
        return self.stack(cells, by_stock, self.over_groups(by_stock))

    def any(self, by_stock: Array) -> Array:
        """[stock, year] to [aggregate, year]: whether it holds for any of the aggregate's stocks."""
        return self.stack(np.repeat(by_stock, len(self.ages), axis=0), by_stock, self.over_groups(by_stock, np.any))


class Sums(NamedTuple):
    """Arrays [aggregate, year]. A group is scored only over the stocks that have both a forecast and an actual."""

    forecast: Array
    scored: Array  # the forecast for the rivers whose run is known
    actual: Array

    @property
    def error(self) -> Array:
        return np.asarray(self.scored - self.actual)


def add_up(hierarchy: Hierarchy, cells: Array, active: Array, returns: Array, run: Array) -> Sums:
    """A group has no forecast in a year when one of its active stocks has none."""
    by_stock = known_sum(cells, axis=1)
    gap = hierarchy.over_groups(active & np.isnan(by_stock), np.any)
    matched = ~np.isnan(by_stock + run)

    def stacked(cell_values: Array, stock_values: Array) -> Array:
        return hierarchy.stack(cell_values, stock_values, np.where(gap, np.nan, hierarchy.over_groups(stock_values)))

    return Sums(
        forecast=stacked(cells, by_stock),
        scored=stacked(np.where(np.isnan(returns), np.nan, cells), np.where(matched, by_stock, np.nan)),
        actual=stacked(np.where(np.isnan(cells), np.nan, returns), np.where(matched, run, np.nan)),
    )
