"""Each river's final escapement, and its chance of ending below, within or above its goal."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.inseason import priors
from forecast_core.inseason.counts import MIN_SEASONS
from forecast_core.inseason.season import CHANCES, MEDIAN, Estimate, Season, at_chance
from forecast_core.inseason.update import fish_to_come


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
    counts, year = season.counts, season.year
    preseason = priors.preseason_of(season.result, counts, year, len(season.dataset.stocks))
    estimates = []
    for district in season.districts:
        run = district.to_date[:, None] + np.stack([at_chance(district.to_come, each) for each in (0.1, 0.5, 0.9)], -1)
        for river in counts.rivers_of(district.place):
            if river.series == district.place.series:  # a weir alone: its escapement is what has been forecast
                estimates.append(replace(district, place=river))
            elif len(counts.earlier(river, year)) >= MIN_SEASONS:
                prior = priors.escapement_prior(counts, river, district.place, year, preseason, run)
                to_come = fish_to_come(counts, river, district.place, year, prior, CHANCES)
                to_date = river.to_date[season.index]
                estimates.append(Estimate(river, to_date, to_date + to_come[:, MEDIAN], to_come, district.level))
    return tuple(estimates)


def goal_chances(season: Season, river: Estimate, day: int) -> GoalChances:
    stocks = [season.dataset.stocks[index] for index in river.place.stocks]
    ends = (stocks[0].goal_lower, stocks[0].goal_upper) if stocks else (None, None)
    lower, upper = (np.nan if end is None else end for end in ends)
    if np.isnan([lower, upper]).all():
        return GoalChances(*[np.nan] * 5)
    finals = river.to_date[day] + river.to_come[day]
    below, above = 100 * float(np.mean(finals < lower)), 100 * float(np.mean(finals > upper))
    within = 100 - below - above
    return GoalChances(np.nan if np.isnan(lower) else below, within, np.nan if np.isnan(upper) else above, lower, upper)
