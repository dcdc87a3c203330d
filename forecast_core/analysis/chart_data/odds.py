"""Exceedance curves: the chance of at least any number of fish."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis import odds
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array

_PERCENTILES = np.arange(1, 100)


class Exceedance(NamedTuple):
    percent: Array
    run: Array
    harvest: Array  # unknown unless every river has a goal


def exceedance_curves(result: Forecast) -> Exceedance:
    return Exceedance(
        100.0 - _PERCENTILES,
        np.percentile(odds.possible_runs(result), _PERCENTILES),
        np.percentile(odds.possible_harvests(result), _PERCENTILES),
    )
