"""The things that are forecast (ages, stocks, districts, sides, the total), and how they add up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from forecast_core import ages
from forecast_core.arrays import Array, known_sum
from forecast_core.dataset import TOTAL, Stock


class Node(NamedTuple):
    level: str  # age, river, district, side or total
    name: str
    age: str = ages.ALL

    @property
    def label(self) -> str:
        if self.level == "age":
            return f"{self.name} {self.age}"
        return f"{self.name} {self.level}" if self.level in ("side", "district") else self.name


WHOLE = Node("total", TOTAL)


@dataclass(frozen=True, eq=False)
class Nodes:
    """The rows of every [node, year] array: each stock's ages, then the stocks, then groups of stocks."""

    stocks: tuple[Stock, ...]
    ages: tuple[str, ...]

    @cached_property
    def groups(self) -> dict[Node, list[int]]:
        members: dict[Node, list[int]] = {}
        for level in ("district", "side"):
            for index, stock in enumerate(self.stocks):
                if name := getattr(stock, level):
                    members.setdefault(Node(level, name), []).append(index)
        return members | {WHOLE: list(range(len(self.stocks)))}

    @cached_property
    def row(self) -> dict[Node, int]:
        cells = [Node("age", stock.name, age) for stock in self.stocks for age in self.ages]
        rivers = [Node("river", stock.name) for stock in self.stocks]
        return {node: index for index, node in enumerate([*cells, *rivers, *self.groups])}

    @property
    def rivers(self) -> slice:
        cells = len(self.stocks) * len(self.ages)
        return slice(cells, cells + len(self.stocks))

    def members(self, node: Node) -> list[int]:
        """The stocks in a node."""
        return self.groups.get(node) or [[stock.name for stock in self.stocks].index(node.name)]

    def over_groups(self, by_stock: Array, reduce: Callable[..., Array] = known_sum) -> Array:
        """[stock, year] to [group, year]."""
        return np.stack([reduce(by_stock[members], axis=0) for members in self.groups.values()])

    def stack(self, cells: Array, by_stock: Array, by_group: Array) -> Array:
        return np.concatenate([cells.reshape(-1, cells.shape[-1]), by_stock, by_group])

    def total(self, cells: Array) -> Array:
        """[stock, age, year] to [node, year], adding what is known."""
        by_stock = known_sum(cells, axis=1)
        return self.stack(cells, by_stock, self.over_groups(by_stock))

    def any(self, by_stock: Array) -> Array:
        """[stock, year] to [node, year]: whether it holds for any of the node's stocks."""
        return self.stack(np.repeat(by_stock, len(self.ages), axis=0), by_stock, self.over_groups(by_stock, np.any))


class Sums(NamedTuple):
    """Arrays [node, year]. A group is scored only over the stocks that have both a forecast and an actual."""

    forecast: Array
    scored: Array  # the part of the forecast that `actual` answers
    actual: Array

    @property
    def error(self) -> Array:
        return np.asarray(self.scored - self.actual)


def add_up(nodes: Nodes, cells: Array, active: Array, returns: Array, run: Array) -> Sums:
    """A group has no forecast in a year when one of its active stocks has none."""
    by_stock = known_sum(cells, axis=1)
    gap = nodes.over_groups(active & np.isnan(by_stock), np.any)
    matched = ~np.isnan(by_stock + run)

    def stacked(cell_values: Array, stock_values: Array) -> Array:
        return nodes.stack(cell_values, stock_values, np.where(gap, np.nan, nodes.over_groups(stock_values)))

    return Sums(
        forecast=stacked(cells, by_stock),
        scored=stacked(np.where(np.isnan(returns), np.nan, cells), np.where(matched, by_stock, np.nan)),
        actual=stacked(np.where(np.isnan(cells), np.nan, returns), np.where(matched, run, np.nan)),
    )
