"""Return per spawner and temperature: by year as differences from the mean, and one against the other."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis.outlook import YEARS_AHEAD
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


class Scatter(NamedTuple):
    """The years that have both a return per spawner and a temperature index, in order."""

    years: Array
    temperature: Array
    per_spawner: Array
    line_temperature: Array  # the ends of the least-squares line
    line_per_spawner: Array
    coming_year: int
    coming_temperature: float  # the index for the run being forecast, if it is known


def against_temperature(productivity: Productivity) -> Scatter:
    """The correlation must be known."""
    both = ~np.isnan(productivity.observed + productivity.index)
    x, y = productivity.index[both], productivity.observed[both]
    ends, coming = np.array([x.min(), x.max()]), len(productivity.years) - YEARS_AHEAD
    line = np.polyval(np.polyfit(x, y, 1), ends)
    return Scatter(
        productivity.years[both], x, y, ends, line, int(productivity.years[coming]), float(productivity.index[coming])
    )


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
