"""Past runs, to set a forecast against."""

from typing import NamedTuple

import numpy as np

from forecast_core.data.hierarchy import Aggregate
from forecast_core.data.off_years import parity
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array, known_sum
from forecast_core.stats.scoring import known_mean

_CYCLE_CORRELATION = 0.4


class Benchmark(NamedTuple):
    name: str
    years: str  # such as 2016-2025, or empty where the name says which
    mean: float
    lowest: float
    highest: float
    first_year: int

    @property
    def label(self) -> str:
        return f"{self.name} ({self.years})" if self.years else self.name


def past_runs(result: Forecast, aggregate: Aggregate) -> tuple[Array, Array, Array]:
    """The years before the forecast, the run in each, and whether a stock is missing from it."""
    history = result.inputs.history
    members = result.hierarchy.members(aggregate)
    runs = history.settled_run[[m for m in members if result.inputs.scope.active[m, -1]] or members, :-1]
    return history.years[:-1], known_sum(runs, axis=0), np.asarray(np.isnan(runs).any(axis=0))


def recent_mean(years: Array, runs: Array, count: int) -> Benchmark | None:
    """Over the last `count` years whose run is known."""
    known = np.flatnonzero(~np.isnan(runs))[-count:]
    if len(known) < count:
        return None
    first, last = years[known[0]], years[known[-1]]
    alternate = count > 2 and (years[known] % 2 == last % 2).all()
    name = f"mean of {count} {parity(last)} years" if alternate else f"{count}-year mean"
    return _benchmark(name, years[known], runs[known], f"{first}-{last}")


def benchmarks(result: Forecast, aggregate: Aggregate) -> list[Benchmark]:
    """The 10- and 20-year means of whole runs, and for a cyclic river the same point in its cycle."""
    years, runs, partial = past_runs(result, aggregate)
    runs = np.where(partial, np.nan, runs)
    found = [recent_mean(years, runs, 10), recent_mean(years, runs, 20)]
    if aggregate.level == "river" and (period := cycle_length(runs)):
        same = np.flatnonzero(((result.year - years) % period == 0) & ~np.isnan(runs))[-4:]
        found.append(_benchmark(f"mean at this point of its {period}-year cycle", years[same], runs[same]))
    return [each for each in found if each]


def cycle_length(runs: Array) -> int | None:
    """The period of 2 to 6 years, if any, at which the last 30 log runs echo far more than they persist."""
    logs = np.log1p(runs[-30:])
    if (~np.isnan(logs)).sum() < 20 or np.nanstd(logs) == 0:
        return None
    logs = (logs - np.nanmean(logs)) / np.nanstd(logs)
    echo = {lag: float(known_mean(logs[lag:] * logs[:-lag])) for lag in range(1, 7)}
    best = max(range(2, 7), key=lambda lag: echo[lag] - 0.02 * lag)
    trough = min(echo[lag] for lag in range(1, best))
    return best if echo[best] >= _CYCLE_CORRELATION and trough < 0 else None


def _benchmark(name: str, years: Array, runs: Array, span: str = "") -> Benchmark | None:
    return Benchmark(name, span, runs.mean(), runs.min(), runs.max(), years[0]) if len(runs) else None
