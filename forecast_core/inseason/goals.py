"""Each river's final escapement, and its chance of ending below, within or above its goal."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from forecast_core.cache import cached
from forecast_core.engine.goals import goals_in_force
from forecast_core.inseason.counts import MIN_SEASONS, Place
from forecast_core.inseason.preseason_escapement import started
from forecast_core.inseason.priors import NORMAL_80, Preseason, preseason_of
from forecast_core.inseason.season import CHANCES, MEDIAN, Estimate, Season, at_chance
from forecast_core.inseason.update import HEAVY_TAILS, SHORT_DAYS, regress, seasons_as_reported
from forecast_core.stats.arrays import Array, positive

_OFFSET = 0.05  # of the usual escapement: added to counts, so that small ones do not sway their logarithms


class GoalChances(NamedTuple):
    """Percentages, and the goal in fish. NaN where the river lacks that end of a goal."""

    below: float
    within: float
    above: float
    goal_lower: float
    goal_upper: float


@cached
def escapements(season: Season) -> tuple[Estimate, ...]:
    """For the rivers with enough earlier counts, if fishing goes as in past years."""
    preseason = preseason_of(season.result, season.counts, season.year, len(season.dataset.stocks))
    estimates, fished = [], []
    for district in season.districts:
        for river in season.counts.rivers_of(district.place):
            if river.series == district.place.series:  # a weir alone: its escapement is what has been forecast
                estimates.append(replace(district, place=river))
            elif len(season.counts.earlier(river, season.year)) >= MIN_SEASONS:
                estimates.append(_escapement(season, river, district, preseason))
                fished.append(estimates[-1])
    from_preseason = dict(zip(fished, started(season, fished, preseason, CHANCES), strict=True))
    return tuple(from_preseason.get(river, river) for river in estimates)


def _escapement(season: Season, river: Place, district: Estimate, preseason: Preseason) -> Estimate:
    """A regression of the escapement to come. Managers make up for a slow start, so it is not a share of the run."""
    counts, whole = season.counts, district.place
    earlier = counts.earlier(river, season.year)
    weights, final = counts.weights(earlier), river.final[earlier, None]
    as_of = np.maximum(river.last_report[season.index], whole.last_report[season.index])
    days, position = np.unique(as_of, return_inverse=True)
    to_date, last = seasons_as_reported(river, season.index, earlier), river.last_report[season.index, days]
    offset = _OFFSET * float(weights @ final[:, 0])

    # The district's fish that have yet to be counted in this river, or anywhere, and the river's part of them.
    in_district = seasons_as_reported(whole, season.index, earlier)[:, last]
    finals = np.vstack([np.tile(whole.final[earlier, None], len(days)), district.forecast[days]])
    run = _part_of_district(river, whole, preseason, earlier)[:, None] * np.maximum(finals - in_district, 0)
    recent = np.maximum(to_date[:, last] - to_date[:, np.maximum(last - SHORT_DAYS, 0)], 0)
    signals = np.log(np.stack([run, to_date[:, last], recent], axis=-1) + offset)
    fit = regress(np.log(np.maximum(final - to_date[:-1, days], 0) + offset), signals[:-1], signals[-1], weights)

    low, high = (district.to_date + at_chance(district.to_come, chance) for chance in (0.1, 0.9))
    run_sd = np.log((high[days] - in_district[-1] + offset) / np.maximum(low[days] - in_district[-1] + offset, offset))
    scale = np.hypot(fit.scale, fit.slopes[:, 0] * run_sd / (2 * NORMAL_80))
    df, of_day = np.unique(np.minimum(np.round(fit.df), HEAVY_TAILS), return_inverse=True)
    t = stdtrit(df[:, None], CHANCES)[of_day]
    to_come = np.maximum(np.exp(fit.mean[:, None] + scale[:, None] * t) - offset, 0)[position]
    counted = river.to_date[season.index]
    return Estimate(river, counted, counted + to_come[:, MEDIAN], to_come, district.level)


def _part_of_district(river: Place, district: Place, preseason: Preseason, earlier: Array) -> Array:
    """[earlier seasons and then this one]: the river's share of its district's preseason forecast."""
    forecasts = np.column_stack([preseason.hindcasts[:, earlier], preseason.point])
    part = forecasts[list(river.stocks)].sum(axis=0) / positive(forecasts[list(district.stocks)].sum(axis=0))
    return part if part[-1] > 0 else np.ones_like(part)


def goal_of(season: Season, estimate: Estimate) -> tuple[float, float]:
    """NaN for an end that the river lacks, and for anything but a river's escapement."""
    if not (estimate.place.district and estimate.place.stocks):
        return np.nan, np.nan
    return goals_in_force(season.result or season.dataset, [season.year]).ends(estimate.place.stocks[0])


def goal_chances(season: Season, river: Estimate, day: int) -> GoalChances:
    return chances_of(river.to_date[day] + river.to_come[day], *goal_of(season, river))


def chances_of(finals: Array, lower: float, upper: float) -> GoalChances:
    """From equally likely final escapements."""
    if np.isnan([lower, upper]).all() or np.isnan(finals).any():
        return GoalChances(np.nan, np.nan, np.nan, lower, upper)
    below, above = 100 * float(np.mean(finals < lower)), 100 * float(np.mean(finals > upper))
    within = 100 - below - above
    return GoalChances(np.nan if np.isnan(lower) else below, within, np.nan if np.isnan(upper) else above, lower, upper)
