"""Catch, surplus and pounds by river, district and total, for the forecast year and every hindcast year.

A forecast is what the forecast run would give, so that run = escapement + inshore catch + intercepted catch in every
row and rivers add up to districts. Ranges are read from the same sums, made draw by draw.
"""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data.dataset import Interception
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.data.history import whole_history
from forecast_core.engine import catch, escapement, harvest, summary, weight
from forecast_core.engine.escapement import is_part_of_run
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.inseason.timing import usual_timing
from forecast_core.stats.arrays import Array, ratio

ROW_COLUMNS = ["level", "name", "year", "surplus", "forecast", "lower", "upper", "actual", "pounds"]
_EXCEEDANCE_PERCENTS = np.arange(99.0, 0, -1)


class HarvestEstimate(NamedTuple):
    """One river, district or the total in one year. Counts are fish, and NaN is unknown.

    A group's catch is unknown if any of its rivers' is. Its goal and surplus are over the rivers that have a goal.
    """

    run: float
    escapement: float  # expected, which is not the goal
    catch: float  # inshore and intercepted
    inshore_catch: float
    intercepted_catch: float
    inshore_run: float
    goal: float
    surplus: float
    inshore_surplus: float
    shortfall: float  # of the inshore run, below the goal
    pounds: float  # of the catch
    inshore_pounds: float
    mean_weight: float  # pounds a fish
    three_ocean_percent: float  # of the run
    actual_catch: float
    actual_inshore_catch: float  # the actual catch less the share that is taken to be intercepted
    catch_lower: float
    catch_upper: float
    inshore_catch_lower: float
    inshore_catch_upper: float
    surplus_lower: float
    surplus_upper: float


class LastCatch(NamedTuple):
    """A place's latest inshore catch, of those of its rivers that were counted that year."""

    year: int
    inshore_catch: float
    uncounted: tuple[str, ...]
    forecast: float  # the inshore catch now forecast for the same rivers


class HarvestDraws(NamedTuple):
    """Equally likely seasons, in the order of the forecast's own draws."""

    catch: Array
    inshore_catch: Array
    surplus: Array


def harvest_estimate(result: Forecast, aggregate: Aggregate = TOTAL_RUN, year_index: int = -1) -> HarvestEstimate:
    place = _places(result).index(aggregate)
    points = {name: float(values[place, year_index]) for name, values in _points(result).items()}
    limits = {name: float(values[place]) for name, values in _limits(result, year_index).items()}
    return HarvestEstimate(**points, **limits)


def harvest_table(result: Forecast, year_index: int = -1) -> pd.DataFrame:
    """A row for each river, each district and the total: `level`, `name` and the fields of `HarvestEstimate`."""
    places = _places(result)
    names = {"level": [place.level for place in places], "name": [place.name for place in places]}
    points = {name: values[:, year_index] for name, values in _points(result).items()}
    table = pd.DataFrame(names | points | _limits(result, year_index))
    return table[table["run"].notna()].reset_index(drop=True)


def harvest_rows(result: Forecast, years: Iterable[int]) -> pd.DataFrame:
    """The rows that `runcast harvest` prints for these years."""
    first = int(result.inputs.years[0])
    tables = pd.concat([harvest_table(result, year - first).assign(year=year) for year in years], ignore_index=True)
    names = {"catch": "forecast", "catch_lower": "lower", "catch_upper": "upper", "actual_catch": "actual"}
    return tables.rename(columns=names)[ROW_COLUMNS]


def harvest_series(result: Forecast, field: str, aggregate: Aggregate = TOTAL_RUN) -> Array:
    """[year]: one field of `HarvestEstimate`, other than a limit, for each of `result.inputs.years`."""
    return np.asarray(_points(result)[field][_places(result).index(aggregate)])


def river_values(result: Forecast, field: str) -> Array:
    """[stock]: one field of `HarvestEstimate` in the forecast year."""
    points = _points(result)
    values = points[field][:, -1] if field in points else _limits(result, -1)[field]
    return np.asarray(values[: len(result.dataset.stocks)])


def harvest_draws(result: Forecast, aggregate: Aggregate = TOTAL_RUN, year_index: int = -1) -> HarvestDraws:
    """[draw]: one place's catch and surplus in equally likely seasons."""
    place = _places(result).index(aggregate)
    return HarvestDraws(*(values[place] for values in _draws(result, year_index)))


def past_inshore_catches(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> Array:
    """[year]: the inshore catch of the rivers now forecast, in the years when all of them were counted."""
    return np.asarray(_observed(result).inshore[_forecast_stocks(result, aggregate)].sum(axis=0))


def last_catch(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> LastCatch | None:
    """The catch of the year before the forecast or, if none of the place's rivers has one, of the year before that."""
    stocks = _forecast_stocks(result, aggregate)
    latest_first = _observed(result).inshore[stocks, -2:-4:-1].T
    for years_back, caught in enumerate(latest_first, start=1):
        if (counted := ~np.isnan(caught)).any():
            uncounted = tuple(result.dataset.stocks[stock].name for stock in stocks[~counted])
            forecast = river_values(result, "inshore_catch")[stocks[counted]].sum()
            return LastCatch(result.year - years_back, float(caught[counted].sum()), uncounted, float(forecast))
    return None


def harvest_districts(result: Forecast) -> list[Aggregate]:
    """The districts that have a forecast. A river in no district stands for itself."""
    places = (
        Aggregate("district", stock.district) if stock.district else Aggregate("river", stock.name)
        for stock, run in zip(result.dataset.stocks, river_runs(result)[:, -1], strict=True)
        if not np.isnan(run)
    )
    return list(dict.fromkeys(places))


def river_runs(result: Forecast) -> Array:
    """[stock, year]: the forecast runs."""
    return result.sums.forecast[result.hierarchy.rivers]


def interception(result: Forecast) -> Interception:
    return harvest.interception(result.dataset, result.settings)


def has_catch(result: Forecast) -> bool:
    """Whether a catch is forecast for any river."""
    return not np.isnan(_points(result)["catch"][:, -1]).all()


def has_total_catch(result: Forecast) -> bool:
    return not np.isnan(harvest_estimate(result).inshore_catch)


def has_surplus(result: Forecast) -> bool:
    return not np.isnan(_points(result)["surplus"][:, -1]).all()


def leads_with_surplus(result: Forecast) -> bool:
    """The surplus is the 1991 method's harvest. Under any other method it is kept off the opening screens."""
    return result.settings.method == "adfg"


def has_harvest(result: Forecast) -> bool:
    return has_catch(result) or has_surplus(result)


def usual_peak(result: Forecast, aggregate: Aggregate) -> date | None:
    """The day on which a district's run, or the whole run, usually peaks. None without daily counts."""
    timing = usual_timing(result.dataset, result.year)
    return next(iter(timing.loc[timing["name"] == aggregate.name, "peak"]), None)


def possible_catches(result: Forecast) -> Array:
    """[draw]: the total inshore catch or, where it cannot be forecast, the surplus. Unknown without either."""
    draws = harvest_draws(result)
    return draws.inshore_catch if has_total_catch(result) else draws.surplus


class Exceedance(NamedTuple):
    percent: Array
    run: Array
    catch: Array  # from `possible_catches`


def exceedance_curves(result: Forecast) -> Exceedance:
    below = 1 - _EXCEEDANCE_PERCENTS / 100
    run = np.quantile(summary.possible_runs(result), below)
    return Exceedance(_EXCEEDANCE_PERCENTS, run, np.quantile(possible_catches(result), below))


def district_catches(result: Forecast) -> list[tuple[Aggregate, HarvestEstimate]]:
    """The districts that have a forecast of the catch, largest first."""
    estimates = ((district, harvest_estimate(result, district)) for district in harvest_districts(result))
    known = [(district, estimate) for district, estimate in estimates if not np.isnan(estimate.inshore_catch)]
    return sorted(known, key=lambda pair: -pair[1].inshore_catch)


def kind_of_place(result: Forecast) -> str:
    return "district" if any(place.level == "district" for place in harvest_districts(result)) else "river"


def _places(result: Forecast) -> list[Aggregate]:
    """The rivers, in the order of the stocks, then the districts and the total."""
    rivers = [Aggregate("river", stock.name) for stock in result.dataset.stocks]
    return rivers + [group for group in result.hierarchy.groups if group.level != "side"]


def _forecast_stocks(result: Forecast, aggregate: Aggregate) -> Array:
    """The positions of the stocks that add up to a place's forecast."""
    members = np.array(result.hierarchy.members(aggregate))
    return np.asarray(members[~np.isnan(river_runs(result)[members, -1])])


class _Observed(NamedTuple):
    total: Array
    inshore: Array


@cached
def _observed(result: Forecast) -> _Observed:
    """[stock, year]: the actual catches, with the forecast year's if it is past."""
    history, years = whole_history(result.dataset), slice(len(result.inputs.years))
    caught = catch.observed_catch(history)[:, years]
    run = np.where(np.isnan(caught), np.nan, history.run_of_all_ages[:, years])
    intercepted = harvest.intercepted_catch(run.T, caught.T, interception(result), result.hierarchy.in_total).T
    return _Observed(caught, np.maximum(caught - intercepted, 0))


def _by_place(result: Forecast, by_stock: Array, included: Array) -> Array:
    """[stock, ...] to [place, ...]. A sum is unknown if a value `included` in it is, or if none is included."""
    values, included = np.where(included, by_stock, 0.0), np.broadcast_to(included, by_stock.shape)
    groups = map(result.hierarchy.members, _places(result)[len(by_stock) :])
    sums = [np.where(included[stocks].any(axis=0), values[stocks].sum(axis=0), np.nan) for stocks in groups]
    return np.concatenate([np.where(included, by_stock, np.nan), sums])


def _goals(result: Forecast) -> Array:
    """[stock, year]: the goals in use, unknown where there is no whole run to set against them."""
    goals = goals_in_force(result).aim(result.settings.goal)
    return np.where(np.isnan(river_runs(result)) | is_part_of_run(result), np.nan, goals)


@cached
def _points(result: Forecast) -> dict[str, Array]:
    """The fields of `HarvestEstimate` but for the limits: [place, year]."""
    run, history, labels = river_runs(result), result.inputs.history, result.inputs.ages
    forecast = ~np.isnan(run)
    divided = catch.Catch(*(values.T for values in escapement.divided(result)))
    goal = _goals(result)
    allocated = harvest.allocate(run.T, goal.T, interception(result), result.hierarchy.in_total)
    has_goal = ~np.isnan(goal)
    cells = np.where(is_part_of_run(result)[:, None], np.nan, result.cells)
    pounds_a_fish = weight.mean_weights(history, cells, labels, divided.total)
    three_ocean = np.where(run == 0, 0, run * weight.three_ocean_share(cells, labels))

    def summed(by_stock: Array) -> Array:
        return _by_place(result, by_stock, forecast)

    caught, pounds = summed(divided.total), summed(divided.total * pounds_a_fish)
    whole_run = summed(run)
    points = {
        "run": whole_run,
        "escapement": summed(divided.escapement),
        "catch": caught,
        "inshore_catch": summed(divided.inshore),
        "intercepted_catch": summed(divided.intercepted),
        "inshore_run": summed(run - divided.intercepted),
        "goal": _by_place(result, goal, has_goal),
        "surplus": _by_place(result, allocated.total.T, has_goal),
        "inshore_surplus": _by_place(result, allocated.inshore.T, has_goal),
        "shortfall": _by_place(result, allocated.shortfall.T, has_goal),
        "pounds": pounds,
        "inshore_pounds": summed(divided.inshore * pounds_a_fish),
        "mean_weight": np.where(caught > 0, ratio(pounds, caught), ratio(summed(run * pounds_a_fish), whole_run)),
        "three_ocean_percent": 100 * ratio(summed(three_ocean), whole_run),
        "actual_catch": summed(_observed(result).total),
        "actual_inshore_catch": summed(_observed(result).inshore),
    }
    lacking = np.isnan(result.sums.forecast[[result.hierarchy.row[place] for place in _places(result)]])
    return {name: np.where(lacking, np.nan, values) for name, values in points.items()}


def _draws(result: Forecast, year_index: int) -> HarvestDraws:
    """[place, draw]: the catch and surplus in equally likely seasons."""
    forecast = ~np.isnan(river_runs(result)[:, year_index, None])
    divided = escapement.drawn(result, year_index)
    goal = _goals(result)[:, year_index]
    return HarvestDraws(
        _by_place(result, divided.total.T, forecast),
        _by_place(result, divided.inshore.T, forecast),
        _by_place(result, harvest.surplus(divided.run, goal).T, ~np.isnan(goal)[:, None]),
    )


@cached
def _limits(result: Forecast, year_index: int) -> dict[str, Array]:
    """[place]: the central interval of the draws, stretched if need be to hold the forecast."""
    chances = np.array([1 - result.settings.level, 1 + result.settings.level]) / 2
    limits: dict[str, Array] = {}
    for name, draws in _draws(result, year_index)._asdict().items():
        lower, upper = np.quantile(draws, chances, axis=-1)
        point = _points(result)[name][:, year_index]
        limits |= {f"{name}_lower": np.minimum(lower, point), f"{name}_upper": np.maximum(upper, point)}
    return limits
