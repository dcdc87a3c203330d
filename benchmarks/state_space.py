"""The state-space model: calibration on stocks simulated from it, then time, convergence and accuracy on real ones."""

import argparse
import os
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from forecast_core import Dataset, InputError, Settings, load
from forecast_core.engine import pipeline
from forecast_core.stats import scoring
from forecast_core.topics.state_space.numbers import stock_forecasts
from tests.state_space_truth import EUROPEAN_AGES, TOTAL_AGES, simulate_stock
from tests.support import dataset_of

LEVELS = (0.5, 0.8, 0.95)
RIVALS = ("best", "ensemble")


def calibration(replicates: int) -> None:
    """Half of the stocks have total ages and half European."""
    ranks, failed = defaultdict(list), 0
    for seed in range(replicates):
        truth = simulate_stock(seed, ages=EUROPEAN_AGES if seed % 2 else TOTAL_AGES)
        fit = stock_forecasts(dataset_of(truth.rows), Settings())["Invented"].fit
        failed += bool(fit.posterior.faults)
        for name, value in truth.parameters.items():
            ranks[name].append(np.mean(fit.posterior.parameter(name) < value))
        ranks["next run"].append(np.mean(fit.total < sum(truth.next_run.values())))
        for draws, value in zip(fit.draws(list(truth.next_run)), truth.next_run.values(), strict=True):
            ranks["next run by age"].append(np.mean(draws < value))
    print(f"{replicates} simulated stocks, of which {failed} failed a check. Share of true values inside the interval:")
    print(f"{'':16}" + "".join(f"{level:>7.0%}" for level in LEVELS))
    for name, found in ranks.items():
        print(f"{name:16}" + "".join(f"{np.mean(np.abs(np.array(found) - 0.5) <= p / 2):>7.0%}" for p in LEVELS))
    print(f"{'standard error':16}" + "".join(f"{np.sqrt(p * (1 - p) / replicates):>7.0%}" for p in LEVELS))


def real_stock(label: str, dataset: Dataset, name: str) -> None:
    import jax

    jax.clear_caches()  # so that each stock pays for compiling, as it would in a new process
    stock = stock_forecasts(dataset, Settings())[name]
    print(f"\n{label}")
    for what, work in (("forecast", lambda: [stock.fit]), ("five hindcasts", lambda: stock.hindcasts)):
        wall, cpu = time.perf_counter(), time.process_time()
        fits = [fit.posterior for fit in work()]
        print(
            f"  {what}: {time.perf_counter() - wall:.0f} s, {time.process_time() - cpu:.0f} s of CPU; "
            f"R-hat {max(each.r_hat.max() for each in fits):.3f}, "
            f"effective draws {min(each.effective.min() for each in fits):.0f}, "
            f"divergences {sum(each.divergences[0] for each in fits)}, "
            f"failed {sum(bool(each.faults) for each in fits)}"
        )
    years, forecast, actual = stock.record
    lower, upper = np.array([stock.limits(fit) for fit in stock.hindcasts]).T
    print(f"  errors in {years[0]}-{years[-1]}:")
    _errors("state-space", forecast, lower, upper, actual)
    for method in RIVALS:
        try:
            rows = pipeline.hindcast_rows(dataset, Settings(method=method), int(years[0]), int(years[-1]))[1]
        except InputError as error:
            print(f"  {method}: {error}")
            continue
        rows = rows[(rows["stock"] == name) & (rows["age"] == "all")]
        _errors(method, *rows[["forecast", "lower", "upper", "actual"]].to_numpy().T)


def _errors(method: str, forecast: np.ndarray, lower: np.ndarray, upper: np.ndarray, actual: np.ndarray) -> None:
    each = "".join(f"{error:+6.0f}%" for error in scoring.percent_error(forecast, actual))
    print(
        f"  {method:12}{each}   MAPE {scoring.mape(forecast, actual):.0f}%, MAE {scoring.mae(forecast, actual):,.0f}, "
        f"inside the 80% range {scoring.coverage(lower, upper, actual):.0f}%"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kenai", nargs="?", type=Path, help="the folder of brood_KenaiLate_2023.csv and _2024.csv")
    parser.add_argument("--replicates", type=int, default=200, help="simulated stocks; 0 for none")
    asked = parser.parse_args()
    real = []
    if asked.kenai:
        for file in (asked.kenai / f"brood_KenaiLate_{year}.csv" for year in (2023, 2024)):
            real.append((file.name, dataset := load(file), dataset.stocks[0].name))
        real.append(("Egegik", load("bristol-bay"), "Egegik"))
    with tempfile.TemporaryDirectory() as empty:
        os.environ["RUNCAST_HOME"] = empty  # no saved fit is used, and none is left behind
        if asked.replicates:
            calibration(asked.replicates)
        for each in real:
            os.environ["RUNCAST_HOME"] = os.path.join(empty, each[0])  # the two Kenai files share four hindcasts
            real_stock(*each)


if __name__ == "__main__":
    main()
