"""The shape of the forecast's distribution, and the steps that lead to the forecast and on to the catch."""

from typing import NamedTuple

import numpy as np

from forecast_core.analysis import explanation
from forecast_core.analysis.harvest import harvest_estimate
from forecast_core.analysis.odds import possible_runs
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array

_POINTS = 60
_TAIL_PERCENT = 1.0


class Step(NamedTuple):
    name: str
    fish: float
    is_total: bool = False  # otherwise it is a change to the running total


def run_density(result: Forecast, aggregate: Aggregate, ceiling: float) -> tuple[Array, Array]:
    """Sizes of run up to `ceiling`, the range's limits among them, and a kernel density at each whose peak is 1.

    Both are empty where there is no range, or it has no width.
    """
    lower, upper = result.range_of(aggregate)
    if not upper > lower:
        return np.empty(0), np.empty(0)
    draws = possible_runs(result, aggregate, -1)
    low, first_quartile, third_quartile, high = np.percentile(draws, [_TAIL_PERCENT, 25, 75, 100 - _TAIL_PERCENT])
    # Wider than Silverman's rule, so that the chance bumps of a thousand draws are not read as features.
    bandwidth = 1.1 * ((third_quartile - first_quartile) or upper - lower) * len(draws) ** -0.2
    ends = max(min(low - bandwidth, lower), 0), max(min(high + bandwidth, ceiling), upper)
    runs = np.union1d(np.linspace(*ends, _POINTS), [lower, upper])
    density = np.exp(-0.5 * ((runs[:, None] - draws) / bandwidth) ** 2).sum(axis=1)
    return runs, density / density.max()


def since_last_run(result: Forecast) -> list[Step]:
    """Empty if no river's last run is known."""
    levels = (explanation.Part.LAST_RUN, explanation.Part.FORECAST)
    return [Step(step.label, step.fish, step.part in levels) for step in explanation.steps(result)]


def running_totals(steps: list[Step]) -> list[float]:
    totals: list[float] = []
    for step in steps:
        totals.append(step.fish if step.is_total else totals[-1] + step.fish)
    return totals


def run_to_catch(result: Forecast) -> list[Step]:
    """Steps that change nothing are left out."""
    unadjusted = result.unadjusted.forecast[-1, -1]
    corrected = np.nansum(result.unadjusted_cells[..., -1] * result.correction.factor[:, -1:])
    adjustments = {"Correction": corrected - unadjusted, "Override*": result.total - corrected}
    steps = [Step(name, change) for name, change in adjustments.items() if abs(change) > 0.5]
    if steps:
        steps.insert(0, Step("Unadjusted run", unadjusted, is_total=True))
    steps.append(Step("Forecast run", result.total, is_total=True))
    total = harvest_estimate(result)
    if np.isnan(total.catch):
        return steps
    deductions = {"Intercepted catch": total.intercepted_catch, "Escapement": total.escapement}
    steps += [Step(name, -count) for name, count in deductions.items() if count]
    return [*steps, Step("Inshore catch" if total.intercepted_catch else "Catch", total.inshore_catch, is_total=True)]
