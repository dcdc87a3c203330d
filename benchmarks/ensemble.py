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
        forecast(bay, settings)
    filters, start = 0, time.perf_counter()
    for y, x, steps in (call.args for call in spy.call_args_list):
        for rate, series in np.ndindex(steps.shape[1:3]):
            one_filter(y[series], x[:, series], steps[:, rate, series])
            filters += 1
    theirs = time.perf_counter() - start
    print(f"Runcast {ours:.3f} s, weights and ranges included; statsmodels {theirs:.2f} s for {filters:,} filters")
    report("Faster than statsmodels", theirs / ours, 50)


if __name__ == "__main__":
    main()
