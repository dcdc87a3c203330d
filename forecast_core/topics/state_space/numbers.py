"""The state-space forecast of one stock. It shares the method's fits, and needs no other stock's."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.cache import cached, cached_attribute
from forecast_core.data.dataset import Dataset
from forecast_core.data.history import whole_history
from forecast_core.display.theme import CURVE_POINTS
from forecast_core.engine import pipeline, stages
from forecast_core.engine.caveats import about_choices
from forecast_core.engine.goals import goals_in_force, proposals
from forecast_core.engine.summary import percent_above
from forecast_core.errors import InputError
from forecast_core.formatting import level_label
from forecast_core.models.bayesian_ricker import HINDCASTS
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.state_space import METHOD
from forecast_core.models.state_space.fits import Fit, fit_each, warnings
from forecast_core.models.state_space.observations import ERROR_SETTINGS, CannotFit, Observations, observe
from forecast_core.models.state_space.posterior import BAND
from forecast_core.settings import WINDOWS, Settings, only
from forecast_core.stats.arrays import Array
from forecast_core.topics.hindcasts.numbers import Record

_READS = ("year", "window", "recent_start", "river_windows", "what_if", "proposal", "level", *ERROR_SETTINGS)


@dataclass(frozen=True, eq=False)
class StockForecast:
    """One stock under the state-space model. `fit` and `hindcasts` sample if they must; nothing else does."""

    dataset: Dataset
    settings: Settings
    name: str

    @property
    def year(self) -> int:
        return self.inputs.history.year

    @cached_attribute
    def inputs(self) -> ModelInputs:
        return stages.model_inputs(self.dataset, self.settings, METHOD.minor_ages)

    @property
    def index(self) -> int:
        return self.inputs.history.stocks.index(self.name)

    @property
    def goal(self) -> tuple[float, float]:
        """The ends of the goal in force. An upper end is unknown under a rule that has no issued forecast to read."""
        for name, lower, upper in proposals(self.settings):
            if name == self.name:
                return np.nan if lower is None else lower, np.nan if upper is None else upper
        goals = goals_in_force(self.dataset, [self.year])
        lower, upper = goals.ends(self.index)
        return lower, np.nan if np.isnan(goals.added[self.index, -1]) else upper

    @cached_attribute
    def observations(self) -> Observations:
        return observe(self.inputs, self.index, self.year, self.settings)

    @cached_attribute
    def fit(self) -> Fit:
        return fit_each([(self.name, self.observations)])[0]

    @cached_attribute
    def past(self) -> list[Observations]:
        """The observations behind a hindcast of each of the last five years that the data allow."""
        allowed = []
        off_years = self.inputs.years[self.inputs.history.off_years.expected[self.index]]
        for year in sorted({*range(self.year - HINDCASTS.usual_years, self.year)} - {*off_years}):
            with suppress(CannotFit):
                allowed.append(observe(self.inputs, self.index, year, self.settings))
        return allowed

    @cached_attribute
    def hindcasts(self) -> list[Fit]:
        return fit_each([(self.name, observations) for observations in self.past])

    @cached_attribute
    def record(self) -> Record:
        years = np.array([fit.observations.year for fit in self.hindcasts])
        actual = self.inputs.history.run[self.index, years - self.inputs.years[0]]
        return Record(years, np.array([np.median(fit.total) for fit in self.hindcasts]), actual)

    @property
    def runs(self) -> Array:
        """The counted run of all ages in each of the years of the model inputs."""
        return np.asarray(self.inputs.history.settled_run[self.index])

    @property
    def actual(self) -> float:
        """The forecast year's observed run, for display only."""
        return float(whole_history(self.dataset).run[self.index, len(self.inputs.years) - 1])

    @property
    def window(self) -> str:
        return f"{WINDOWS[str(self.settings.window)]} window"

    @property
    def range_label(self) -> str:
        return level_label(self.settings.level)

    def limits(self, fit: Fit) -> tuple[float, float]:
        lower, upper = np.quantile(fit.total, np.array([1 - self.settings.level, 1 + self.settings.level]) / 2)
        return lower, upper

    def percent_above(self, number: float) -> float:
        return percent_above(self.fit.total, number)

    @property
    def median(self) -> float:
        return float(np.median(self.fit.total))

    @property
    def mean(self) -> float:
        return float(self.fit.total.mean())

    @property
    def counted_runs(self) -> pd.Series:
        """The runs that were counted, by year."""
        return pd.Series(self.runs, self.inputs.years).dropna()

    @property
    def fitted_years(self) -> Array:
        return np.asarray(self.observations.years[~np.isnan(self.observations.run)])

    @property
    def ranges_held(self) -> tuple[int, int]:
        """How many of the hindcasts' ranges held the run, and of how many."""
        lower, upper = np.array([self.limits(fit) for fit in self.hindcasts]).T
        actual = self.record.actual
        return int(((lower <= actual) & (actual <= upper)).sum()), int((actual > 0).sum())

    def forecast_summary(self, age_class: int | None, percentiles: Sequence[float]) -> tuple[float, ...]:
        """The mean, standard deviation and percentiles of one class of ages, or of all ages if None."""
        draws = self.fit.total if age_class is None else self.fit.posterior.forecast[:, age_class]
        return draws.mean(dtype=float), draws.std(dtype=float), *np.percentile(draws, percentiles)

    def parameter_percentiles(self, percentiles: Sequence[float]) -> dict[str, Array]:
        draws = self.fit.posterior.parameter
        parameters = {
            "alpha": np.exp(draws("log_alpha")),
            "best_spawners": 1 / draws("beta"),
            "phi": draws("phi"),
            "sigma": draws("sigma"),
        }
        return {name: np.percentile(values, percentiles) for name, values in parameters.items()}

    def notes(self, fits: list[Fit]) -> tuple[str, ...]:
        return (*warnings(fits, self.year), *about_choices(self.settings))


def stock_forecasts(dataset: Dataset, settings: Settings) -> dict[str, StockForecast]:
    """Every stock that can be forecast, none of them fitted yet. The method and correction chosen are ignored."""
    return _stock_forecasts(dataset, only(settings, *_READS), dataset.name)


@cached
def _stock_forecasts(dataset: Dataset, settings: Settings, label: str) -> dict[str, StockForecast]:
    """The stocks' forecasts, remembered. `label` keeps apart equal data that two users have named differently."""
    settings = pipeline.resolve(dataset, replace(settings, method=METHOD.name))
    if settings.what_if:
        dataset = pipeline.with_what_ifs(dataset, settings.what_if, label)
    inputs = stages.model_inputs(dataset, settings, METHOD.minor_ages)
    names = [name for name, active in zip(inputs.history.stocks, inputs.scope.active[:, -1], strict=True) if active]
    if not names:
        raise InputError(f"No stock in {label} has enough returns to forecast {settings.year}.")
    return {name: StockForecast(dataset, settings, name) for name in names}


class ForecastsAndRuns(NamedTuple):
    run_years: Array
    runs: Array
    forecast_years: Array
    medians: Array
    lower: Array
    upper: Array


class RickerCurve(NamedTuple):
    brood_years: Array  # those whose spawners and full return are known
    spawners: Array
    recruits: Array
    largest_recruits: float  # of any brood, with or without a count of spawners
    curve_spawners: Array
    band: Array


class ProductivityTrend(NamedTuple):
    """Productivity by brood, in returns per spawner at low density."""

    brood_years: Array
    band: Array
    long_run: float


class Maturity(NamedTuple):
    """Age at maturity, in percent of each brood. The last axis is the age class."""

    brood_years: Array
    classes: list[str]
    observed: Array
    band: Array


def forecast_and_runs(stock: StockForecast, past_years: int) -> ForecastsAndRuns:
    return _with_runs(stock, [stock.fit], slice(-1 - past_years, -1))


def hindcasts_and_runs(stock: StockForecast) -> ForecastsAndRuns:
    return _with_runs(stock, stock.hindcasts, slice(stock.hindcasts[0].observations.year - stock.year - 1, -1))


def ricker_curve(stock: StockForecast) -> RickerCurve:
    observations, draws = stock.observations, stock.fit.posterior.parameter
    spawners, recruits = observations.spawners[: len(observations.broods)], _recruits(stock)
    known = ~np.isnan(spawners + recruits)
    grid = np.linspace(0, 1.05 * np.nanmax(spawners), CURVE_POINTS)
    band = np.quantile(grid * np.exp(draws("log_alpha")[:, None] - draws("beta")[:, None] * grid), BAND, axis=0)
    largest = np.nan_to_num(recruits).max(initial=0)
    return RickerCurve(observations.broods[known], spawners[known], recruits[known], largest, grid, band)


def productivity_trend(stock: StockForecast) -> ProductivityTrend:
    posterior = stock.fit.posterior
    long_run = np.exp(np.median(posterior.parameter("log_alpha")))
    return ProductivityTrend(stock.observations.broods, np.exp(posterior.productivity), long_run)


def age_at_maturity(stock: StockForecast) -> Maturity:
    observations = stock.observations
    observed = 100 * observations.by_brood / _recruits(stock)[:, None]
    return Maturity(observations.broods, list(observations.classes), observed, 100 * stock.fit.posterior.maturity)


def _recruits(stock: StockForecast) -> Array:
    """The recruits as counted, for the broods that have returned in full."""
    total = stock.observations.by_brood.sum(axis=1)
    return np.where(total > 0, total, np.nan)


def _with_runs(stock: StockForecast, fits: list[Fit], years: slice) -> ForecastsAndRuns:
    lower, upper = np.array([stock.limits(fit) for fit in fits]).T
    forecast_years = np.array([fit.observations.year for fit in fits])
    medians = np.array([np.median(fit.total) for fit in fits])
    return ForecastsAndRuns(stock.inputs.years[years], stock.runs[years], forecast_years, medians, lower, upper)
