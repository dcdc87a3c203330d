"""What each of the ensemble's members earns: the change in river MAE when it is left out.

Only the years that the design may see are scored. Any files named are scored beside `bristol-bay`.
"""

import sys
from pathlib import Path

import numpy as np

from forecast_core import Dataset, Settings, forecast, load
from forecast_core.models.base import Prediction
from forecast_core.models.methods import ensemble
from forecast_core.models.methods.base import FALLBACK
from forecast_core.stats.arrays import earlier_count, known_sum

DESIGN_YEARS = range(1975, 2015)
MEMBERS = [name for name in ensemble.METHOD.models if name != FALLBACK]


def percent_worse_without(dataset: Dataset) -> np.ndarray:
    result = forecast(dataset, Settings(method="ensemble"))
    inputs, run = result.inputs, result.inputs.history.settled_run
    nothing = Prediction(np.full(inputs.shape, np.nan), np.zeros(inputs.shape), {})
    points = [ensemble.combine(inputs, result.members | {name: nothing}, result.settings).point for name in MEMBERS]
    missed = np.abs(known_sum(np.stack([result.combined.point, *points]) + 0 * result.cells, axis=2) - run)
    scored = ~np.isnan(missed).any(axis=0) & np.isin(inputs.years, DESIGN_YEARS) & (earlier_count(run) >= 10)
    whole, *without = missed[:, scored].mean(axis=1)
    return 100 * (np.array(without) / whole - 1)


if __name__ == "__main__":
    bay, *files = (percent_worse_without(load(each)) for each in ["bristol-bay", *map(Path, sys.argv[1:])])
    print("| Left out | Bristol Bay | Mean of the other files | The file that loses most |\n|---|--:|--:|--:|")
    for index, name in enumerate(MEMBERS):
        others = [f"{sum_up(np.array(files)[:, index]):+.1f}%" if files else "" for sum_up in (np.mean, np.max)]
        print(f"| `{name}` | {bay[index]:+.1f}% | {' | '.join(others)} |")
