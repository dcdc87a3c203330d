"""Exceedance curves: the chance of at least any number of fish."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis import odds
from forecast_core.analysis.catch_odds import possible_catches
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array

_PERCENTILES = np.arange(1, 100)


class Exceedance(NamedTuple):
    percent: Array
    run: Array
    catch: Array  # unknown if the data allow neither a catch nor a surplus
    catch_name: str


def exceedance_curves(result: Forecast) -> Exceedance:
    name, catches = possible_catches(result)
    run, catch = (np.percentile(each, _PERCENTILES) for each in (odds.possible_runs(result), catches))
    return Exceedance(100.0 - _PERCENTILES, run, catch, name)
