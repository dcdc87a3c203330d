"""How well ranges have held the actual run."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array


def scored_with_rivers(result: Forecast, aggregate: Aggregate) -> dict[str, Aggregate | None]:
    """By label: the aggregate, and None for every river's own ranges, which give many more cases to judge by."""
    return {aggregate.label: aggregate} | ({"Each river": None} if len(result.dataset.stocks) > 1 else {})


def past_positions(result: Forecast, years: range | Array) -> list[int]:
    """Where these years are among the forecast's earlier years."""
    return np.flatnonzero(np.isin(result.inputs.years[:-1], years)).tolist()


def past_ranges(
    result: Forecast, aggregate: Aggregate | None, years: range | Array, level: float | None = None
) -> Array:
    """[lower, upper or actual; case] for one aggregate, or for every river if None. A case lacks all three or none.

    `level` is by default the forecast's own.
    """
    rows = result.hierarchy.rivers if aggregate is None else result.hierarchy.row[aggregate]
    by_age = aggregate is not None and aggregate.level == "age"
    positions = past_positions(result, years)
    limits = result.distribution.limits(tuple(positions), level or result.settings.level, by_age)
    cases = np.stack([values[rows].ravel() for values in (*limits, result.actual[:, positions])])
    return np.where(np.isnan(cases).any(axis=0), np.nan, cases)


class RangeScores(NamedTuple):
    n: int
    held: float  # percent
    mean_width: float
    interval_score: float


def range_scores(
    results: Mapping[str, Forecast], aggregate: Aggregate | None, years: range | Array
) -> dict[str, RangeScores]:
    """Each forecast's ranges for one aggregate, or for every river if None, on the cases that all of them cover."""
    cases = {name: past_ranges(result, aggregate, years) for name, result in results.items()}
    if not cases:
        return {}
    lower_limits, _, actuals = np.stack(list(cases.values()), axis=1)
    common, scores = scoring.common_years(lower_limits, actuals[0]), {}
    for name, own in cases.items():
        lower, upper, actual = np.where(common, own, np.nan)
        scores[name] = RangeScores(
            int(common.sum()),
            float(scoring.coverage(lower, upper, actual)),
            float(scoring.known_mean(upper - lower)),
            float(scoring.interval_score(lower, upper, actual, results[name].settings.level)),
        )
    return scores
