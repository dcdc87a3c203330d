"""The basic facts of a forecast: its places, rivers and ages, and the estimate for each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array, known_sum

PERCENTILES = (10, 25, 50, 75, 90)


class Estimate(NamedTuple):
    """One aggregate in one year, in fish. NaN where unknown."""

    forecast: float
    lower: float
    upper: float
    unadjusted: float
    actual: float  # unknown while any forecast river in the aggregate is uncounted


class Place(NamedTuple):
    aggregate: Aggregate
    stocks: list[int]  # those that add up to it
    nested: bool = False  # a river listed under its district


def estimate(result: Forecast, aggregate: Aggregate = TOTAL_RUN, years_back: int = 0) -> Estimate:
    """An aggregate's estimate for the forecast year, or its hindcast of `years_back` years before."""
    cell = result.hierarchy.row[aggregate], -1 - years_back
    arrays = (result.sums.forecast, result.unadjusted.forecast, result.actual)
    forecast, unadjusted, actual = (float(values[cell]) for values in arrays)
    return Estimate(forecast, *result.range_of(aggregate, -1 - years_back), unadjusted, actual)


def point_forecast(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> float:
    """The forecast alone, which spares the work of finding its range."""
    return float(result.sums.forecast[result.hierarchy.row[aggregate], -1])


def has_aggregate(result: Forecast, aggregate: Aggregate) -> bool:
    return aggregate in result.hierarchy.row


def places(result: Forecast) -> list[Place]:
    """Each district, followed by its rivers if it has several, and then the total."""
    active = [int(index) for index in np.flatnonzero(result.inputs.scope.active[:, -1])]
    rows = []
    for index in active:
        stock = result.dataset.stocks[index]
        district = Aggregate("district", stock.district or "")
        members = [member for member in result.hierarchy.groups.get(district, []) if member in active]
        nested = 1 < len(members) < len(active)
        if nested and index == members[0]:
            rows.append(Place(district, members))
        rows.append(Place(Aggregate("river", stock.name), [index], nested))
    if len(active) > 1:
        rows.append(Place(TOTAL_RUN, [index for index in active if result.hierarchy.in_total[index]]))
    return rows


def scored_places(result: Forecast) -> list[Aggregate]:
    """The total, sides, districts and rivers."""
    groups = sorted(result.hierarchy.groups, key=lambda aggregate: ("total", "side", "district").index(aggregate.level))
    rivers = [Aggregate("river", stock.name) for stock in result.dataset.stocks]
    return groups + rivers if len(rivers) > 1 else [TOTAL_RUN]


def forecast_rivers(result: Forecast) -> list[str]:
    """The rivers that have a forecast this year."""
    active = result.inputs.scope.active[:, -1]
    return [name for name, is_active in zip(result.inputs.history.stocks, active, strict=True) if is_active]


def major_ages(result: Forecast, river: str) -> list[str]:
    major = result.inputs.scope.major[result.inputs.history.stocks.index(river), :, -1]
    return [age for age, is_major in zip(result.inputs.ages, major, strict=True) if is_major]


def forecast_ages(result: Forecast, river: str) -> list[str]:
    """Every age that has a forecast, the major ages first."""
    scope, stock = result.inputs.scope, result.inputs.history.stocks.index(river)
    known = np.flatnonzero(~np.isnan(result.cells[stock, :, -1]))
    return [scope.ages[index] for index in sorted(known, key=lambda index: not scope.major[stock, index, -1])]


def leading_age(result: Forecast, river: str) -> str:
    """The major age with the largest forecast."""
    return max(major_ages(result, river), key=lambda age: point_forecast(result, Aggregate("age", river, age)))


class Outcome(NamedTuple):
    """A past year's forecast and run, both over the rivers that have been counted."""

    forecast: float
    actual: float
    uncounted: list[str]


def outcome(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> Outcome | None:
    """The forecast and the run that came. None while the forecast year's run is unknown."""
    row = result.hierarchy.row[aggregate]
    if np.isnan(result.sums.actual[row, -1]):
        return None
    uncounted = result.inputs.scope.active[:, -1] & np.isnan(result.sums.actual[result.hierarchy.rivers, -1])
    names = [result.inputs.history.stocks[index] for index in result.hierarchy.members(aggregate) if uncounted[index]]
    return Outcome(float(result.sums.scored[row, -1]), float(result.sums.actual[row, -1]), names)


def range_basis(result: Forecast) -> str:
    """What the total's range is derived from, as words that follow "comes from"."""
    return result.distribution.basis.format(n=int(result.distribution.n[-1, -1]))


def by_place(result: Forecast) -> pd.DataFrame:
    """A row for each of `places`, with the fields of `Estimate`."""
    return pd.DataFrame([estimate(result, place.aggregate) for place in places(result)])


def by_place_and_age(result: Forecast) -> pd.DataFrame:
    """A row for each of `places`, a column for each major age, and the column `other` for the rest."""
    labels = np.array(result.inputs.ages)
    major = result.inputs.scope.major[..., -1].any(axis=0) & (labels != ages.ALL)
    by_age = np.stack([known_sum(result.cells[place.stocks, :, -1], axis=0) for place in places(result)])
    other = known_sum(by_age[:, ~major], axis=1) if major.any() else np.nan
    return pd.DataFrame(by_age[:, major], columns=labels[major]).assign(other=other)


def possible_runs(result: Forecast, aggregate: Aggregate = TOTAL_RUN, year_index: int = -1) -> Array:
    """Equally likely runs, smallest first. Unknown if the aggregate has no range."""
    members = result.hierarchy.members(aggregate)
    if aggregate.level == "age":
        return np.sort(result.joint_draws(year_index)[:, members[0], result.hierarchy.ages.index(aggregate.age)])
    return np.sort(known_sum(result.stock_draws(year_index)[:, members], axis=1))


def percentiles(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> Array:
    """The run at each of `PERCENTILES`, from the same source as its range. Unknown if it has no range."""
    if np.isnan(result.range_of(aggregate)[1]):
        return np.full(len(PERCENTILES), np.nan)
    if not result.distribution.interval:
        return np.percentile(possible_runs(result, aggregate), PERCENTILES)
    last, row = (len(result.inputs.years) - 1,), result.hierarchy.row[aggregate]
    limits = [result.distribution.limits(last, level, False)[:, row, 0] for level in (0.8, 0.5)]
    return np.sort([*np.concatenate(limits), point_forecast(result, aggregate)])


def percent_above(outcomes: Array, threshold: float) -> float:
    return np.nan if np.isnan(outcomes + threshold).any() else 100 * float(np.mean(outcomes > threshold))


def only_ages(result: Forecast) -> tuple[str, ...]:
    """The ages that the forecast is confined to. There are none if it is for the whole run."""
    return result.inputs.history.only_ages or ()
