"""The forecast of every method, and its past ranges."""

from dataclasses import replace

import numpy as np

from forecast_core import progress
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.models.methods import METHODS
from forecast_core.stats.arrays import Array

Runs = tuple[tuple[str, Forecast | str], ...]


def each_method(result: Forecast) -> Runs:
    """Every method's own forecast from the same data and year, or why there is none. Starts no slow work."""
    runs: dict[str, Forecast | str] = {}
    for name in METHODS:
        own = replace(result.settings, method=name, window=None, correction=None, overrides=())
        try:
            with progress.reporting(progress.refuse):
                runs[name] = pipeline.forecast(result.dataset, own)
        except progress.NotPrepared:
            runs[name] = "Not run yet"
        except InputError:
            runs[name] = "No forecast from these data"
    return tuple(runs.items())


def past_ranges(result: Forecast, aggregate: Aggregate | None, years: range | Array) -> Array:
    """[lower, upper or actual; case] for one aggregate, or for every river if None. A case lacks all three or none."""
    rows = result.hierarchy.rivers if aggregate is None else result.hierarchy.row[aggregate]
    shown = np.isin(result.inputs.years, years) & (result.inputs.years < result.year)
    cases = np.stack([values[rows][..., shown].ravel() for values in (*result.limits, result.actual)])
    return np.where(np.isnan(cases).any(axis=0), np.nan, cases)
