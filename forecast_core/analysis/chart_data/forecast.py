"""The steps from the unadjusted run to the harvest."""

from typing import NamedTuple

import numpy as np

from forecast_core.engine.result import Forecast


class Step(NamedTuple):
    name: str
    fish: float
    is_total: bool = False  # otherwise it is a change to the running total


def run_to_harvest(result: Forecast) -> list[Step]:
    """Steps that change nothing are left out."""
    unadjusted = result.unadjusted.forecast[-1, -1]
    corrected = np.nansum(result.unadjusted_cells[..., -1] * result.correction.factor[:, -1:])
    adjustments = {"Correction": corrected - unadjusted, "Override*": result.total - corrected}
    steps = [Step(name, change) for name, change in adjustments.items() if abs(change) > 0.5]
    if steps:
        steps.insert(0, Step("Unadjusted run", unadjusted, is_total=True))
    steps.append(Step("Forecast run", result.total, is_total=True))
    if np.isnan(result.total_harvest):
        return steps

    harvest = result.harvest
    intercepted = np.nansum(harvest.intercepted)
    deductions = {
        "Intercepted": intercepted,
        "Escapement": np.nansum(harvest.goal - harvest.shortfall),
        "No goal set": np.nansum(harvest.inshore_run[np.isnan(harvest.goal)]),
    }
    steps += [Step(name, -count) for name, count in deductions.items() if count]
    steps.append(Step("Inshore harvest" if intercepted else "Harvest", np.nansum(harvest.inshore), is_total=True))
    return steps
