"""The season's landed catch in pounds and by week, and whether it is being counted."""

from __future__ import annotations

from math import isnan
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.data.history import coming_year
from forecast_core.engine.result import Forecast
from forecast_core.inseason.catch import Parts, division
from forecast_core.inseason.counts import counts_of
from forecast_core.inseason.landings import landings
from forecast_core.inseason.paths import Interval
from forecast_core.inseason.season import Season, can_follow, follow, started_from
from forecast_core.topics.harvest.numbers import harvest_districts, harvest_estimate
from forecast_core.topics.harvest.pounds import Pounds, PoundsByPlace, Weight, weight_margin

_SATURDAY = 5  # ends a statistical week
_EDGE = 0.02  # the first and last weeks also take in the days beyond them, which bring less than this share


class Week(NamedTuple):
    first: int | None  # day numbers, with None for an open end
    last: int | None
    counted: float
    catch: Interval  # the counted fish included


def season_under_way(result: Forecast) -> Season | None:
    """The forecast's season, once it has daily counts and until its run is in the yearly data."""
    counts = counts_of(dataset := result.dataset.latest)
    if result.year not in counts.years or result.year < coming_year(dataset) or not can_follow(dataset, result.year):
        return None
    season = follow(dataset, result.settings, result.year)
    return season if season.last_report else None


def season_to_land(result: Forecast) -> tuple[Season, int] | None:
    """The season under way and its latest day, or else the forecast's own and day 0. None without daily catches."""
    if season := season_under_way(result):
        return (season, season.last_report) if division(season).fished else None
    if not can_follow(result.dataset, result.year):
        return None
    return (season, 0) if division(season := started_from(result)).fished else None


def total_first(season: Season) -> list[Parts]:
    return sorted(division(season).places_shown, key=lambda parts: not parts.is_total)


@cached
def _district_weights(season: Season) -> dict[str, Weight]:
    """The preseason weights of each district's own fish, moved together so that their mean is the total's."""
    fished = division(season).fished
    if not (result := season.result):
        return {parts.run.name: Weight(np.nan, np.nan) for parts in fished}
    year_index = season.year - int(result.inputs.years[0])
    total = harvest_estimate(result, TOTAL_RUN, year_index)
    own = {place.name: harvest_estimate(result, place, year_index).mean_weight for place in harvest_districts(result)}
    pounds = np.array([own.get(parts.run.name, np.nan) for parts in fished])
    catches = np.array([parts.catch.forecast[0] for parts in fished])
    if len(fished) == len(own) and total.inshore_pounds > 0 and pounds @ catches > 0:
        pounds *= total.inshore_pounds / total.inshore_catch / np.average(pounds, weights=catches)
    margin = weight_margin(result, year_index)
    return {parts.run.name: Weight(float(mean), margin) for parts, mean in zip(fished, pounds, strict=True)}


def weight_of(season: Season, parts: Parts, day: int, after: int = 0, last: int | None = None) -> Weight:
    """The mean weight of the fish landed in the season, or in the days that follow `after` up to `last`."""
    weights, divided = _district_weights(season), division(season)
    if not parts.is_total:
        return weights[parts.run.name]
    pounds, margins = np.array(list(weights.values())).T
    catches = [
        district.catch.forecast[day] if last is None else landings(season, district, day).between(after, last).median
        for district in divided.fished
    ]
    return Weight(float(np.average(pounds, weights=np.add(catches, 1e-9))), margins[0])


def final_catch(parts: Parts, day: int) -> Interval:
    return Interval(parts.catch.forecast[day], parts.catch.lower[day], parts.catch.upper[day])


def final_pounds(season: Season, parts: Parts, day: int) -> Pounds:
    return weight_of(season, parts, day).of(*final_catch(parts, day))


def next_days(season: Season, parts: Parts, day: int, days: int) -> tuple[Interval, Pounds]:
    catch = landings(season, parts, day).next_days(days)
    return catch, weight_of(season, parts, day, day, day + days).of(*catch)


def pounds_by_place(season: Season, day: int) -> PoundsByPlace:
    found = ((parts.run.name, final_pounds(season, parts, day)) for parts in division(season).places_shown)
    return tuple((name, pounds) for name, pounds in found if not isnan(pounds.forecast))


def weeks(season: Season, parts: Parts, day: int) -> list[Week]:
    """Sunday to Saturday, as ADF&G's statistical weeks run. They add up to the forecast."""
    ahead = landings(season, parts, day)
    first, last = np.searchsorted(ahead.expected, np.array([_EDGE, 1 - _EDGE]) * ahead.expected[-1])
    ends = [end for end in range(max(first, 1), last) if season.date(end).weekday() == _SATURDAY]
    last_report = parts.catch.place.last_report[season.index]
    if reported := int(last_report[day]):
        ends = [end for end in ends if last_report[end]]  # the weeks before the first count cannot be told apart
    bounds, found = [0, *ends, len(ahead.expected) - 1], []
    for after, end in zip(bounds, bounds[1:], strict=False):
        counted = ahead.between(min(after, reported), min(end, reported)).median
        found.append(
            Week(after + 1 if after else None, end if end in ends else None, counted, ahead.between(after, end))
        )
    return found


def week_pounds(season: Season, parts: Parts, day: int, week: Week) -> Pounds:
    return weight_of(season, parts, day, (week.first or 1) - 1, week.last or 366).of(*week.catch)
