"""A forecast, with the hindcasts that led up to it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecast_core.cache import cached_attribute
from forecast_core.data import ages, count_checks, nesting
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate, Hierarchy, Sums, add_up
from forecast_core.data.history import coming_year, whole_history
from forecast_core.engine import caveats, harvest, plausibility
from forecast_core.engine.correction import Correction, why_uncorrected
from forecast_core.engine.goals import goals_in_force, new_goal_notes
from forecast_core.engine.prediction_table import prediction_table
from forecast_core.engine.uncertainty import PredictiveDistribution
from forecast_core.models.base import Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import Combined, Method
from forecast_core.notes import Note, Severity
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, known_sum

COLUMNS = ["stock", "age", "year", "unadjusted", "forecast", "lower", "upper", "actual"]


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """Public: `dataset`, `settings`, `year`, `total`, `lower`, `upper`, `notes`, `draws`, `table`,
    `hindcasts` and `predictions`. The other attributes are the arrays that pages and exports are drawn from.
    """

    dataset: Dataset
    settings: Settings  # with the year, window and correction filled in
    method: Method
    inputs: ModelInputs
    members: dict[str, Prediction]
    combined: Combined
    correction: Correction
    hierarchy: Hierarchy
    unadjusted_cells: Array  # [stock, age, year]
    cells: Array
    distribution: PredictiveDistribution

    def __repr__(self) -> str:
        return f"<Forecast of {self.dataset.name} for {self.year}: {self.total:,.0f} fish>"

    @property
    def year(self) -> int:
        return self.inputs.history.year

    @property
    def total(self) -> float:
        return float(self.sums.forecast[-1, -1])

    @property
    def unadjusted_total(self) -> float:
        """The total before the correction, and before any analyst's number."""
        return float(self.unadjusted.forecast[-1, -1])

    @property
    def uncorrected_rivers(self) -> dict[str, str]:
        """The forecast rivers that the correction left alone, each with the reason as a clause. Empty under `none`."""
        reasons = why_uncorrected(self.dataset, self.settings, self.correction)
        set_by_hand = {(choice.stock, choice.age) for choice in self.settings.overrides if choice.value is not None}
        found = {}
        for index, name in enumerate(self.inputs.history.stocks):
            forecast_ages = np.array(self.inputs.ages)[~np.isnan(self.cells[index, :, -1])]
            if len(forecast_ages) and index in reasons:
                found[name] = reasons[index]
            elif len(forecast_ages) and self.correction.sides and set_by_hand >= {(name, age) for age in forecast_ages}:
                found[name] = "an analyst's number is final"
        return found

    @property
    def lower(self) -> float:
        return self.range_of(TOTAL_RUN)[0]

    @property
    def upper(self) -> float:
        return self.range_of(TOTAL_RUN)[1]

    @property
    def draws(self) -> pd.DataFrame:
        """A row for each equally likely season and a column for each stock in the total, in fish. No range, no rows."""
        forecast = ~np.isnan(self.sums.forecast[self.hierarchy.rivers, -1]) & self.hierarchy.in_total
        names = np.array(self.inputs.history.stocks)[forecast]
        return pd.DataFrame(self.stock_draws()[:, forecast], columns=names.tolist(), copy=True).dropna()

    def stock_draws(self, year_index: int = -1) -> Array:
        """[draw, stock], for the forecast year or a hindcast year. NaN where there is no forecast or no range."""
        return self.distribution.by_stock(self._position(year_index)).T

    def joint_draws(self, year_index: int = -1) -> Array:
        """[draw, stock, age]: `stock_draws`, shared out among the ages that are forecast."""
        return np.moveaxis(self.distribution.by_age(self._position(year_index)), -1, 0)

    def range_of(self, aggregate: Aggregate, year_index: int = -1) -> tuple[float, float]:
        lower, upper = self.limits_in(year_index, by_age=aggregate.level == "age")[:, self.hierarchy.row[aggregate]]
        return float(lower), float(upper)

    def limits_in(self, year_index: int = -1, by_age: bool = False) -> Array:
        """[lower or upper, aggregate] in one year. The ages' limits cost most, and are NaN unless asked for."""
        return self.distribution.limits((self._position(year_index),), self.settings.level, by_age)[..., 0]

    def _position(self, year_index: int) -> int:
        return range(len(self.inputs.years))[year_index]

    @property
    def notes(self) -> tuple[Note, ...]:
        """What a reader of the number must know."""
        if self.dataset.simulated:
            return (caveats.SIMULATED, *self.alerts, *self.caveats)
        return (*self.alerts, *self.caveats)

    @cached_attribute
    def alerts(self) -> tuple[Note, ...]:
        """The notes that go wherever the number does, including any about the data."""
        notes = (*self.dataset.warnings, *self.count_alerts, *self._own_notes)
        return tuple(note for note in notes if note.severity == Severity.ALERT)

    @cached_attribute
    def count_alerts(self) -> tuple[Note, ...]:
        """The alerts on the daily counts of the season in hand. A forecast of a past year has none."""
        in_hand = count_checks.in_hand(self.dataset) if self.year >= coming_year(self.dataset) else ()
        return tuple(finding.note for finding in in_hand if finding.note.severity == Severity.ALERT)

    @cached_attribute
    def caveats(self) -> tuple[Note, ...]:
        """The less serious notes on how the forecast was made."""
        return tuple(note for note in self._own_notes if note.severity < Severity.ALERT)

    @cached_attribute
    def _own_notes(self) -> tuple[Note, ...]:
        """Every note on how the forecast was made, as against those on its data."""
        settings, inputs, upper = self.settings, self.inputs, self.limits_in(by_age=True)[1]
        return (
            *caveats.about_method(self.method, inputs, self.members, self.combined, self.unadjusted_cells),
            *caveats.about_ages(inputs),
            *caveats.about_choices(settings),
            *new_goal_notes(self),
            *plausibility.beyond_the_record(inputs, self.hierarchy, self.sums.forecast, upper),
            *plausibility.one_sided_misses(inputs, self.sums.forecast[self.hierarchy.rivers]),
            *caveats.about_stocks(inputs),
            *nesting.notes(self.dataset.stocks),
            *plausibility.parts_beyond_their_whole(self.dataset.stocks, self.sums.forecast[self.hierarchy.rivers, -1]),
            *caveats.about_models(settings, inputs, self.members, self.combined),
            *caveats.about_correction(settings, self.correction),
            *([caveats.NO_RANGE] if np.isnan(self.upper) else []),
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
        return prediction_table(self.inputs, self.members, self.combined.weights)

    @cached_attribute
    def outcome(self) -> tuple[Array, Array]:
        """Observed returns by age and by stock. Only here is the forecast year's own run read, for display."""
        whole, years = whole_history(self.dataset, self.settings.ages), len(self.inputs.years)
        by_age = [whole.run if age == ages.ALL else whole.series(RETURN, age) for age in self.inputs.ages]
        return np.stack(by_age, axis=1)[..., :years], whole.run[:, :years]

    @cached_attribute
    def sums(self) -> Sums:
        return add_up(self.hierarchy, self.cells, self.inputs.scope.active, *self.outcome)

    @cached_attribute
    def unadjusted(self) -> Sums:
        return add_up(self.hierarchy, self.unadjusted_cells, self.inputs.scope.active, *self.outcome)

    @cached_attribute
    def actual(self) -> Array:
        """[aggregate, year]: the observed run, unknown for a group with a forecast stock still uncounted."""
        uncounted = ~np.isnan(self.sums.forecast[self.hierarchy.rivers]) & np.isnan(self.outcome[1])
        partial = self.hierarchy.any(uncounted)
        partial[: self.hierarchy.rivers.start] = False
        return np.where(partial, np.nan, self.sums.actual)

    @property
    def limits(self) -> tuple[Array, Array]:
        """[aggregate, year]. This draws every age in every year: `limits_in` and `range_of` draw only one year."""
        lower, upper = self._limits_over(slice(None))
        return lower, upper

    def _limits_over(self, years: slice) -> Array:
        """[lower or upper, aggregate, year]."""
        return self.distribution.limits(tuple(range(len(self.inputs.years))[years]), self.settings.level, True)

    @cached_attribute
    def harvest(self) -> harvest.Harvest:
        run, goal = self.sums.forecast[self.hierarchy.rivers, -1], goals_in_force(self).aim(self.settings.goal)[:, -1]
        goal = np.where(np.isnan(run), np.nan, goal)
        return harvest.allocate(run, goal, harvest.interception(self.dataset, self.settings), self.hierarchy.in_total)

    @property
    def total_harvest(self) -> float:
        """Unknown if no stock has a goal."""
        return float(known_sum(self.harvest.total[self.hierarchy.in_total], axis=0))

    @property
    def without_goals(self) -> list[str]:
        lacking = np.isnan(self.harvest.goal) & ~np.isnan(self.harvest.run)
        return [self.dataset.stocks[index].name for index in np.flatnonzero(lacking)]

    def mark(self, aggregate: Aggregate) -> str:
        """An asterisk if an override is in this aggregate's number."""
        members = [self.dataset.stocks[index].name for index in self.hierarchy.members(aggregate)]
        inside = (
            override.stock in members and aggregate.age in (override.age, ages.ALL)
            for override in self.settings.overrides
        )
        return "*" if any(inside) else ""

    def _rows(self, years: slice) -> pd.DataFrame:
        shown = [
            aggregate
            for aggregate in self.hierarchy.row
            if aggregate.level in ("river", "total") or (aggregate.level == "age" and aggregate.age != ages.ALL)
        ]
        place = {name: index for index, name in enumerate(self.inputs.history.stocks)}
        shown.sort(key=lambda aggregate: place.get(aggregate.name, len(place)))
        rows = [self.hierarchy.row[aggregate] for aggregate in shown]
        points = self.unadjusted.forecast[:, years], self.sums.forecast[:, years]
        numbers = (*points, *self._limits_over(years), self.actual[:, years])
        year, row = np.nonzero(~np.isnan(self.sums.forecast[rows, years].T))
        columns = (
            np.array([aggregate.name for aggregate in shown], dtype=object)[row],
            np.array([aggregate.age for aggregate in shown], dtype=object)[row],
            self.inputs.years[years][year],
            *(values[rows][row, year] for values in numbers),
        )
        return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
