"""Exceedance curves: the chance of at least any number of fish."""

from typing import NamedTuple

from forecast_core.analysis import odds
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array

_WHOLE_PERCENTS = slice(10, -9, 10)  # from 99% to 1%


class Exceedance(NamedTuple):
    percent: Array
    run: Array
    harvest: Array  # unknown unless every river has a goal


def exceedance_curves(result: Forecast) -> Exceedance:
    return Exceedance(
        100 * (1 - odds.CHANCES[_WHOLE_PERCENTS]),
        odds.possible_runs(result)[_WHOLE_PERCENTS],
        odds.possible_harvests(result)[_WHOLE_PERCENTS],
    )
