"""How well ranges have held the actual run."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core.analysis.comparison.methods import past_ranges as past_ranges
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.pipeline import hindcast
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.models.methods import METHODS
from forecast_core.present.sentences import range_label
from forecast_core.present.tables.base import Table
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array

_KINDS = {"n": "whole", "Held": "percent", "Mean width": "count", "Interval score": "count"}


def _scores(cases: Array, level: float) -> dict[str, float]:
    lower, upper, actual = cases
    return {
        "n": int((~np.isnan(actual)).sum()),
        "Held": float(scoring.coverage(lower, upper, actual)),
        "Mean width": float(scoring.known_mean(upper - lower)),
        "Interval score": float(scoring.interval_score(lower, upper, actual, level)),
    }


def _where(result: Forecast, aggregate: Aggregate) -> dict[str, Aggregate | None]:
    return {aggregate.label: aggregate} | ({"Each river": None} if len(result.dataset.stocks) > 1 else {})


def held(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    level = result.settings.level
    rows = [
        {"Where": label, **_scores(past_ranges(result, each, years), level)}
        for label, each in _where(result, aggregate).items()
    ]
    return Table(f"How often the {range_label(result)} held the run", pd.DataFrame(rows), _KINDS)


def held_by_method(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    results = {}
    for method in METHODS.values():
        with suppress(InputError):
            other = hindcast(result.dataset, replace(result.settings, method=method.name, window=None, correction=None))
            if not np.isnan(past_ranges(other, None, years)).all():
                results[method.label] = other
    rows = []
    for label, each in _where(result, aggregate).items():
        cases = {name: past_ranges(other, each, years) for name, other in results.items()}
        lacking = ~scoring.common_years(np.stack([own[0] for own in cases.values()]), np.zeros(1)) if cases else True
        rows += [
            {"Where": label, "Method": name, **_scores(np.where(lacking, np.nan, own), result.settings.level)}
            for name, own in cases.items()
        ]
    note = "Each method with its own window and correction, on the years that all of them cover."
    return Table(f"The {range_label(result)} of every method", pd.DataFrame(rows), _KINDS, note)
