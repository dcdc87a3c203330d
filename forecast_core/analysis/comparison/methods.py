"""The same forecast under every method, window and correction."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core import progress
from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.comparison.ranges import past_ranges, range_scores
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.models.methods import METHODS
from forecast_core.settings import CORRECTIONS, WINDOWS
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


def method_scores(runs: Runs) -> tuple[pd.DataFrame, Array]:
    """By method, best first: its `rank` by MAPE, its `Scores` and how often its range `held`; and the years scored."""
    forecasts = {name: run for name, run in runs if isinstance(run, Forecast)}
    records = {name: track_record.recent(run) for name, run in forecasts.items()}
    # A slow method has few hindcasts, and must not shorten the others' records.
    quick = track_record.on_common_years({name: each for name, each in records.items() if not METHODS[name].slow})
    years = next(iter(quick.values())).covered if quick else np.array([], dtype=int)
    rows = {
        name: (*records[name].within(years).scores, range_scores({name: run}, TOTAL_RUN, years)[name].held)
        for name, run in forecasts.items()
        if len(years) and set(years) <= set(records[name].covered)
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=[*track_record.Scores._fields, "held"], dtype=float)
    table = table.reindex([name for name, _ in runs]).sort_values("mape", kind="stable")
    return table.assign(rank=table["mape"].round(9).rank(method="min")), years


def methods_with_ranges(result: Forecast, years: range) -> dict[str, Forecast]:
    """By label, the methods that have a past range for any river in these years."""
    return {
        run.method.label: run
        for _, run in each_method(result)
        if isinstance(run, Forecast) and not np.isnan(past_ranges(run, None, years)).all()
    }


def totals_by_window_and_correction(result: Forecast) -> pd.DataFrame:
    def total(window: str, correction: str) -> float:
        other = pipeline.attempt(result, window=window, correction=correction)
        return other.total if other else np.nan

    rows = [[total(window, correction) for correction in CORRECTIONS] for window in WINDOWS]
    return pd.DataFrame(rows, list(WINDOWS), list(CORRECTIONS))
