"""What each of the ensemble's members earns: the rise in the score on many stocks when it is left out.

python -m benchmarks.members [RETURNS.csv]
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.accuracy import print_table
from benchmarks.many_stocks import cases, combined_by_stock, log_ratios, whole_hindcast
from benchmarks.stocks_data import stock_groups
from forecast_core import Forecast
from forecast_core.models import FAMILIES
from forecast_core.models.base import Prediction
from forecast_core.stats.arrays import Array


def without(result: Forecast, member: str) -> Array:
    nothing = Prediction(np.full(result.inputs.shape, np.nan), np.zeros(result.inputs.shape), {})
    return combined_by_stock(result, {**result.members, member: nothing})


def main(*path: Path) -> None:
    every = [cases(group) for group in stock_groups(*path)]
    results = [whole_hindcast(each.group, "ensemble") for each in every]
    whole = log_ratios(every, [combined_by_stock(result, result.members) for result in results])
    rows = []
    for model in FAMILIES["Ensemble members"]:
        rise = 100 * (log_ratios(every, [without(result, model.name) for result in results]) - whole)
        rows.append([f"`{model.name}`", f"{rise.mean():+.1f}%", f"{rise.sem():.1f}%", f"{rise.max():+.0f}%"])
    print_table(["Left out", "Rise in error", "Standard error", "On the stock that loses most"], rows)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
