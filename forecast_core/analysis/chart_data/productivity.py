"""Anomalies of return per spawner and of temperature: each year's difference from the mean."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.productivity import Productivity
from forecast_core.stats.arrays import Array


class Anomalies(NamedTuple):
    """From the first year with a known return per spawner, through the outlook."""

    years: Array
    observed: Array  # return per spawner
    observed_anomaly: Array
    outlook: Array
    outlook_anomaly: Array
    temperature_anomaly: Array  # °C


def productivity_anomalies(productivity: Productivity) -> Anomalies:
    shown = slice(int(np.isnan(productivity.observed).argmin()), None)
    observed, outlook = productivity.observed[shown], productivity.expected[shown]
    return Anomalies(
        productivity.years[shown],
        observed,
        observed - productivity.mean,
        outlook,
        outlook - productivity.mean,
        productivity.index_anomaly[shown],
    )
