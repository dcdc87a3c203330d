"""The 1991 method's whole hindcast against a statsmodels loop, and how it grows with the number of rivers."""

import time
import tracemalloc
from functools import partial

import numpy as np
from statsmodels.api import OLS, add_constant

from benchmarks.timing import cold_seconds, report
from forecast_core import Dataset, Forecast, Settings, cache, forecast
from forecast_core.reading.simulate import simulate


def hindcast(dataset: Dataset) -> list[Forecast]:
    """Fits, gates, correction and intervals, for both windows and every year."""
    results = [forecast(dataset, Settings(window=window)) for window in ("all", "recent")]
    assert all(result.upper > 0 for result in results)
    return results


def statsmodels_loop(results: list[Forecast]) -> int:
    """Only the fits that the method needs: the log-log curve is tried where the Ricker curve fails."""
    fits = 0

    def significant(y: np.ndarray, x: np.ndarray, new: float) -> bool:
        nonlocal fits
        fits += 1
        model = OLS(y, add_constant(x, has_constant="add")).fit()
        model.predict([1, new])
        return bool(model.pvalues[1] <= 0.25)

    for inputs in (result.inputs for result in results):
        for stock, age, year in zip(*np.nonzero(inputs.scope.wanted), strict=True):
            for predictors in (inputs.spawners, inputs.siblings, inputs.smolts):
                x, y, new = (
                    predictors[stock, age, :year],
                    inputs.returns[stock, age, :year],
                    predictors[stock, age, year],
                )
                x, y = x[(x > 0) & (y > 0)], y[(x > 0) & (y > 0)]
                if (
                    len(x) >= 3
                    and new > 0
                    and not (predictors is inputs.spawners and significant(np.log(y / x), x, new))
                ):
                    significant(np.log(y), np.log(x), np.log(new))
    return fits


def peak_bytes(dataset: Dataset) -> int:
    cache.clear()
    tracemalloc.start()
    hindcast(dataset)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    nine, ninety = simulate(9), simulate(90)
    ours, large = (cold_seconds(partial(hindcast, dataset), 15) for dataset in (nine, ninety))
    results, start = hindcast(nine), time.perf_counter()
    fits = statsmodels_loop(results)
    theirs = time.perf_counter() - start
    print(f"Runcast {1000 * ours:.1f} ms; statsmodels {theirs:.2f} s for {fits:,} fits")
    report("Faster than statsmodels", theirs / ours, 200)
    report("Time for ten times the rivers", large / ours, 12, at_least=False)
    report("Memory for ten times the rivers", peak_bytes(ninety) / peak_bytes(nine), 12, at_least=False)


if __name__ == "__main__":
    main()
