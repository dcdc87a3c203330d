"""Summaries of one stock's state-space fits. A band is [lower, median, upper] by point."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.chart_data.river import CURVE_POINTS
from forecast_core.analysis.state_space_fit import StockForecast
from forecast_core.models.state_space.fits import Fit
from forecast_core.models.state_space.posterior import BAND
from forecast_core.stats.arrays import Array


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
    """In returns per spawner at low density."""

    brood_years: Array
    band: Array
    long_run: float


class Maturity(NamedTuple):
    """In percent of each brood. The last axis is the age class."""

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
    """As counted, for the broods that have returned in full."""
    total = stock.observations.by_brood.sum(axis=1)
    return np.where(total > 0, total, np.nan)


def _with_runs(stock: StockForecast, fits: list[Fit], years: slice) -> ForecastsAndRuns:
    lower, upper = np.array([stock.limits(fit) for fit in fits]).T
    forecast_years = np.array([fit.observations.year for fit in fits])
    medians = np.array([np.median(fit.total) for fit in fits])
    return ForecastsAndRuns(stock.inputs.years[years], stock.runs[years], forecast_years, medians, lower, upper)
