"""The rivers and numbers that the briefing singles out."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis import odds
from forecast_core.analysis.summary import estimate, forecast_rivers, places, point_forecast
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast


class Contribution(NamedTuple):
    aggregate: Aggregate
    run: float
    percent: float  # of the total run


def largest_river(result: Forecast) -> Aggregate:
    return max(_rivers(result), key=lambda river: point_forecast(result, river))


def leading_place(result: Forecast) -> Contribution | None:
    """The largest district or stand-alone river. None if there is only one, or if the run is zero."""
    candidates = [place.aggregate for place in places(result) if not place.nested and place.aggregate != TOTAL_RUN]
    if len(candidates) == 1 or not result.total:
        return None
    leader = max(candidates, key=lambda aggregate: point_forecast(result, aggregate))
    run = point_forecast(result, leader)
    return Contribution(leader, run, 100 * run / result.total)


def tenth_percentile_run(result: Forecast) -> float:
    return float(np.quantile(odds.possible_runs(result), 0.1))


def likeliest_shortfall(result: Forecast) -> tuple[str, float]:
    """The river that is likeliest to fall short of its goal, and the percent chance that it does."""
    chances = {river.name: odds.shortfall_chance(result, river, result.settings.goal) for river in _rivers(result)}
    return max(chances.items(), key=lambda item: np.nan_to_num(item[1]))


def widest_range(result: Forecast) -> tuple[str, float, float]:
    """The river with the widest range, and its lower and upper limits."""
    estimates = {river.name: estimate(result, river) for river in _rivers(result)}
    name = max(estimates, key=lambda name: np.nan_to_num(estimates[name].upper - estimates[name].lower))
    return name, estimates[name].lower, estimates[name].upper


def _rivers(result: Forecast) -> list[Aggregate]:
    return [Aggregate("river", name) for name in forecast_rivers(result)]
