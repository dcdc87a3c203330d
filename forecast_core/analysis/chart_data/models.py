"""One model's hindcasts for a river and age, and the autocorrelation of their errors."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis import diagnostics
from forecast_core.analysis.comparison.standings import Standings
from forecast_core.stats.arrays import Array


class ModelHistory(NamedTuple):
    """From the first known return. The last year is the one being forecast."""

    years: Array
    actual: Array
    predicted: Array


class Autocorrelation(NamedTuple):
    lags: Array
    correlations: Array
    bound: float  # independent errors stay within this of zero 95% of the time


def model_history(ranking: Standings, model: str) -> ModelHistory:
    first = int(np.isnan(ranking.actual).argmin())
    return ModelHistory(ranking.base.inputs.years[first:], ranking.actual[first:], ranking.points[model][first:])


def error_autocorrelation(ranking: Standings, model: str) -> Autocorrelation:
    record = ranking.record(model)
    correlations = diagnostics.autocorrelations(record)
    return Autocorrelation(np.arange(1, len(correlations) + 1), correlations, 1.96 / np.sqrt(len(record.covered)))
