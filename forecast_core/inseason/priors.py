"""What is expected of a season before its counts: the preseason forecast brought inshore."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.engine import harvest, issued, pipeline
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.inseason.counts import Counts, Place
from forecast_core.inseason.update import Prior, regress, robust_sd
from forecast_core.settings import AFTER_FORECAST, Settings
from forecast_core.stats.arrays import Array, positive, ratio

NORMAL_80 = 1.2816  # half the width of a normal distribution's 80% range
_LEAST_SPREAD = 0.02
ON_SHOW = "settings"  # as `start_from`: the forecast of the settings on show, even where one has been issued
_KEPT_SETTINGS = ("level", "proposal", *AFTER_FORECAST)  # the user's own, whatever was issued


class Preseason(NamedTuple):
    """The preseason forecast, with its yearly arrays put on the seasons of the daily counts."""

    point: Array  # [stock], for this season
    draws: Array  # [draw, stock]
    hindcasts: Array  # [stock, season]
    runs: Array  # [stock, season]


class Start(NamedTuple):
    """The preseason forecast that a season starts from."""

    words: str  # such as "ADF&G's forecast"
    runs: Array  # [stock]


def starting_issue(dataset: Dataset, settings: Settings, year: int) -> Issue | None:
    """The season's issue, unless the settings on show are chosen. One made in hindsight starts no season."""
    issue = dataset.issue_for(year)
    return issue if issue and not issue.after_season and settings.start_from != ON_SHOW else None


def starting_settings(dataset: Dataset, settings: Settings, year: int) -> Settings:
    """An issued season takes its spread from the issue's own settings, so that exploring does not move it."""
    if issue := starting_issue(dataset, settings, year):
        with suppress(InputError):
            kept = {name: getattr(settings, name) for name in _KEPT_SETTINGS}
            return pipeline.resolve(dataset, replace(issue.chosen_settings(), **kept))
    return settings


def agency_starts(result: Forecast, year: int) -> dict[str, Start]:
    """The agencies that forecast every river or the total for `year`. A bare total is shared as `result` shares it."""
    position = year - int(result.inputs.years[0])
    own = result.sums.forecast[result.hierarchy.rivers, position]
    runs = {
        agency: own * ratio(totals[position], np.nansum(own[result.hierarchy.in_total]))
        for agency, totals in issued.agencies_totals(result).items()
        if totals[position] > 0
    }
    for agency, by_river in issued.agencies_by_river(result).items():
        if (stated := ~np.isnan(by_river[:, position])).any() and stated[~np.isnan(own)].all():
            runs[agency] = by_river[:, position]
    return {agency: Start(f"{agency}'s forecast", by_stock) for agency, by_stock in runs.items()}


def start_of(result: Forecast | None, year: int) -> Start | None:
    """The agency's forecast if one is chosen and has one, or else the issue, or else `result`'s own for `year`."""
    if result is None or not result.inputs.years[0] <= year <= result.year:
        return None
    if (chosen := result.settings.start_from) and (start := agency_starts(result, year).get(chosen)):
        return start
    if issue := starting_issue(result.dataset, result.settings, year):
        return Start(f"the forecast issued {issue.byline}", issued.frozen_by_stock(issue, result.dataset))
    own = result.sums.forecast[result.hierarchy.rivers, year - int(result.inputs.years[0])]
    return Start(f"the {result.method.label} method", own)


def preseason_of(result: Forecast | None, counts: Counts, year: int, stocks: int) -> Preseason:
    """NaN wherever `result` has nothing. Its draws are scaled, river by river, to the forecast started from."""
    unknown = np.full((stocks, len(counts.years)), np.nan)
    if result is None or (start := start_of(result, year)) is None:
        return Preseason(np.full(stocks, np.nan), np.full((1, stocks), np.nan), unknown, unknown)
    first, forecasts = int(result.inputs.years[0]), result.sums.forecast[result.hierarchy.rivers]
    earlier = (counts.years >= first) & (counts.years < year)
    position = np.where(earlier, counts.years - first, 0)
    hindcasts, runs = (np.where(earlier, values[:, position], np.nan) for values in (forecasts, result.outcome[1]))
    own = forecasts[:, year - first]
    scale = np.where(start.runs == own, 1, ratio(start.runs, own))
    return Preseason(start.runs, result.stock_draws(year - first) * scale, hindcasts, runs)


def inshore_prior(counts: Counts, place: Place, year: int, preseason: Preseason) -> Prior | None:
    """The forecast of the place's rivers, times the share of their run that its daily counts have added up to."""
    stocks, earlier = list(place.stocks), counts.earlier(place, year)
    point, draws = preseason.point[stocks].sum(), preseason.draws[:, stocks].sum(axis=1)
    shares = np.log(place.final[earlier] / positive(preseason.runs[stocks][:, earlier].sum(axis=0)))
    known = ~np.isnan(shares)
    if (fully_counted := known & ~_lacks_a_river(counts, place, earlier)).any():
        known = fully_counted
    low, median, high = np.quantile(draws, [0.1, 0.5, 0.9])
    if not (point > 0 and median > 0 and known.any()):
        return None
    weights = counts.weights(earlier[known])
    mean = weights @ shares[known]
    of_run = (np.sqrt(high) - np.sqrt(low)) / np.sqrt(median)
    spread = np.hypot(of_run, NORMAL_80 * robust_sd(shares[known] - mean, weights))
    return Prior(point * np.exp(mean), median * np.exp(mean), np.maximum(spread, _LEAST_SPREAD), power=0.5)


def stated_inshore_run(result: Forecast, districts: tuple[Place, ...], preseason: Preseason, year: int) -> float:
    """The forecast less the intercepted catch. Unknown unless that is stated, and all other fish are counted daily."""
    taken, run = harvest.interception(result.dataset, result.settings), preseason.point
    with_catch = [place for place in districts if not all(series.continuous for series in place.series)]
    if not taken.share or len(with_catch) < len(districts) or sum(len(place.stocks) for place in districts) < len(run):
        return np.nan
    goals = goals_in_force(result, [year]).aim(result.settings.goal)[:, 0]
    return float(harvest.allocate(run, goals, taken).inshore_run.sum())


def _lacks_a_river(counts: Counts, place: Place, seasons: Array) -> Array:
    """[season]: whether some of the place's rivers were counted and another, counted before, was not."""
    rivers = counts.rivers_of(place)
    counted = np.array([river.final[seasons] > 0 for river in rivers], bool).reshape(len(rivers), len(seasons))
    return np.asarray((np.logical_or.accumulate(counted, axis=1) & ~counted).any(axis=0) & counted.any(axis=0))


def prior_from_past_counts(counts: Counts, place: Place, year: int) -> Prior:
    """For a place with no preseason forecast: the mean and spread of its earlier seasons."""
    earlier = counts.earlier(place, year)
    no_signal = np.zeros((len(earlier), 1, 1))
    fit = regress(np.log(place.final[earlier, None]), no_signal, no_signal[0], counts.weights(earlier))
    median = np.exp(fit.mean[0])
    return Prior(median, median, max(stdtrit(fit.df[0], 0.9) * fit.scale[0], _LEAST_SPREAD), power=0)
