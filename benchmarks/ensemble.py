"""The whole ensemble hindcast against the same Kalman filters run one by one through statsmodels."""

import time
from unittest import mock

import numpy as np

from benchmarks.timing import cold_seconds, report
from forecast_core import Settings, forecast, kalman, load, pipeline
from tests.statsmodels_filter import one_filter


def main() -> None:
    bay, settings = load("bristol-bay"), Settings(method="ensemble")
    ours = cold_seconds(lambda: forecast(bay, settings).upper, 15)
    pipeline.forget()
    with mock.patch.object(kalman, "kalman_filter", wraps=kalman.kalman_filter) as spy:
        forecast(bay, settings)
    filters = [
        (y[series], x[:, series], steps[:, rate, series])
        for y, x, steps in (call.args for call in spy.call_args_list)
        for rate, series in np.ndindex(steps.shape[1:3])
    ]
    print(f"Runcast {ours:.3f} s for {len(filters):,} filters, with their weights and ranges")
    for name, low_level in (("MLEModel", False), ("low-level KalmanFilter", True)):
        start = time.perf_counter()
        for each in filters:
            one_filter(*each, low_level)
        report(f"Faster than the filters alone through statsmodels' {name}", (time.perf_counter() - start) / ours, 50)


if __name__ == "__main__":
    main()
