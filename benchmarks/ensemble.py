"""The whole ensemble hindcast against the same Kalman filters run one by one through statsmodels."""

import time
from unittest import mock

import numpy as np

from benchmarks.timing import cold_seconds, report
from forecast_core import Settings, forecast, kalman, load, pipeline
from tests.statsmodels_filter import one_filter


def main() -> None:
    bay, settings = load("bristol-bay"), Settings(method="ensemble")
    ours = cold_seconds(lambda: forecast(bay, settings).upper)
    pipeline.forget()
    with mock.patch.object(kalman, "kalman_filter", wraps=kalman.kalman_filter) as spy:
        wanted = forecast(bay, settings).panel.scope.wanted.any(axis=-1)
    filters, start = 0, time.perf_counter()
    for y, x, steps in (call.args for call in spy.call_args_list):
        # Only the series that are forecast and have something to fit.
        for stock, age in zip(*np.nonzero(wanted & ~np.isnan(y + x.sum(axis=0)).all(axis=-1)), strict=True):
            for rate in range(steps.shape[1]):
                one_filter(y[stock, age], x[:, stock, age], steps[:, rate, stock, age])
                filters += 1
    theirs = time.perf_counter() - start
    print(f"Runcast {ours:.3f} s, weights and ranges included; statsmodels {theirs:.2f} s for {filters:,} filters")
    report("Faster than statsmodels", theirs / ours, 50)


if __name__ == "__main__":
    main()
