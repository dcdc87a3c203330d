"""A forecast, with the hindcasts that led up to it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from forecast_core import ages, caveats, harvest, stages
from forecast_core.arrays import Array, known_sum
from forecast_core.correction import Correction
from forecast_core.dataset import RETURN, Dataset
from forecast_core.intervals import Spread, limits
from forecast_core.methods.base import Combined, Method
from forecast_core.models.base import Prediction
from forecast_core.nodes import Node, Nodes, Sums, add_up
from forecast_core.panel import Panel
from forecast_core.prediction_table import prediction_table
from forecast_core.settings import Settings

COLUMNS = ["stock", "age", "year", "unadjusted", "forecast", "lower", "upper", "actual"]


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """Public: `dataset`, `settings`, `year`, `total`, `lower`, `upper`, `notes`, `table`, `hindcasts`
    and `predictions`. The other attributes are the arrays that pages and exports are drawn from.
    """

    dataset: Dataset
    settings: Settings  # with the year, window and correction filled in
    method: Method
    panel: Panel
    members: dict[str, Prediction]
    combined: Combined
    correction: Correction
    nodes: Nodes
    unadjusted_cells: Array  # [stock, age, year]
    cells: Array
    spread: Spread

    def __repr__(self) -> str:
        return f"<Forecast of {self.dataset.name} for {self.year}: {self.total:,.0f} fish>"

    @property
    def year(self) -> int:
        return self.panel.history.year

    @property
    def total(self) -> float:
        return float(self.sums.forecast[-1, -1])

    @property
    def lower(self) -> float:
        return float(self.limits[0][-1, -1])

    @property
    def upper(self) -> float:
        return float(self.limits[1][-1, -1])

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the number must know."""
        return (*[caveats.SIMULATED] * self.dataset.simulated, *self.alerts, *self.caveats)

    @cached_property
    def alerts(self) -> tuple[str, ...]:
        """The notes that go wherever the number does."""
        by_stock = self.sums.forecast[self.nodes.rivers, -1]
        return (*self.combined.notes, *caveats.about_choices(self.settings), *caveats.runaways(self.panel, by_stock))

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        return (
            *caveats.about_stocks(self.panel),
            *caveats.about_models(self.settings, self.panel, self.members, self.combined),
            *caveats.about_correction(self.settings, self.correction),
            *["There are too few earlier hindcasts to give a range."] * bool(np.isnan(self.upper)),
        )

    @property
    def table(self) -> pd.DataFrame:
        """The forecast year by stock and age, in fish."""
        return self._rows(slice(-1, None))

    @property
    def hindcasts(self) -> pd.DataFrame:
        """The same for every earlier year that the data allow."""
        return self._rows(slice(-1))

    @property
    def predictions(self) -> pd.DataFrame:
        """One row per stock, age, year and model, rejected ones included."""
        return prediction_table(self.panel, self.members, self.combined.weights)

    @cached_property
    def outcome(self) -> tuple[Array, Array]:
        """What came, by age and by stock. Only here is the forecast year's own run seen, and only for show."""
        whole, years = stages.everything(self.dataset), len(self.panel.years)
        by_age = [whole.run if age == ages.ALL else whole.series(RETURN, age) for age in self.panel.ages]
        return np.stack(by_age, axis=1)[..., :years], whole.run[:, :years]

    @cached_property
    def sums(self) -> Sums:
        return add_up(self.nodes, self.cells, self.panel.scope.active, *self.outcome)

    @cached_property
    def unadjusted(self) -> Sums:
        return add_up(self.nodes, self.unadjusted_cells, self.panel.scope.active, *self.outcome)

    @cached_property
    def actual(self) -> Array:
        """[node, year]: what came, unknown for a group with a forecast stock still uncounted."""
        uncounted = ~np.isnan(self.sums.forecast[self.nodes.rivers]) & np.isnan(self.outcome[1])
        partial = self.nodes.any(uncounted)
        partial[: self.nodes.rivers.start] = False
        return np.where(partial, np.nan, self.sums.actual)

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        """[node, year]."""
        return limits(self.spread, self.sums.forecast, self.settings.level)

    @cached_property
    def harvest(self) -> harvest.Harvest:
        run, goal = self.sums.forecast[self.nodes.rivers, -1], harvest.goals(self.dataset, self.settings.goal)
        goal = np.where(np.isnan(run), np.nan, goal)
        return harvest.allocate(run, goal, harvest.interception(self.dataset, self.settings))

    @property
    def total_harvest(self) -> float:
        """Unknown if no stock has a goal."""
        return float(known_sum(self.harvest.total, axis=0))

    @property
    def harvest_limits(self) -> tuple[float, float]:
        return harvest.harvest_limits(self.harvest, self.lower, self.upper)

    @property
    def without_goals(self) -> list[str]:
        lacking = np.isnan(self.harvest.goal) & ~np.isnan(self.harvest.run)
        return [self.dataset.stocks[index].name for index in np.flatnonzero(lacking)]

    def mark(self, node: Node) -> str:
        """An asterisk if an override is in this node's number."""
        members = [self.dataset.stocks[index].name for index in self.nodes.members(node)]
        inside = (each.stock in members and node.age in (each.age, ages.ALL) for each in self.settings.overrides)
        return "*" * any(inside)

    def _rows(self, years: slice) -> pd.DataFrame:
        shown = [
            node
            for node in self.nodes.row
            if node.level in ("river", "total") or (node.level == "age" and node.age != ages.ALL)
        ]
        place = {name: index for index, name in enumerate(self.panel.history.stocks)}
        shown.sort(key=lambda node: place.get(node.name, len(place)))
        rows = [self.nodes.row[node] for node in shown]
        numbers = (self.unadjusted.forecast, self.sums.forecast, *self.limits, self.actual)
        year, row = np.nonzero(~np.isnan(self.sums.forecast[rows, years].T))
        columns = (
            np.array([node.name for node in shown], dtype=object)[row],
            np.array([node.age for node in shown], dtype=object)[row],
            self.panel.years[years][year],
            *(values[rows, years][row, year] for values in numbers),
        )
        return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
