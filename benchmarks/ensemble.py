"""The drifting regressions' hindcasts against the same Kalman filters run one by one through statsmodels."""

from collections.abc import Callable
from functools import partial
from unittest import mock

import numpy as np

from benchmarks.timing import cold_seconds, report
from forecast_core import Dataset, Settings, cache, forecast, load
from forecast_core.engine import stages
from forecast_core.engine.pipeline import resolve
from forecast_core.models import all_predictors, drifting
from forecast_core.stats import kalman
from forecast_core.stats.log_filter import log_filter
from tests.statsmodels_filter import linearised, one_filter

ROUNDS = 3


def drifting_hindcasts(dataset: Dataset, settings: Settings) -> None:
    inputs = stages.model_inputs(dataset, resolve(dataset, settings), minor_ages=True)
    for model in (all_predictors.MODEL, *drifting.MEMBERS, *drifting.OTHERS):
        stages.predict(inputs, model.name, settings)


def filters_of(dataset: Dataset, settings: Settings) -> list[Callable[..., object]]:
    """Every filter that the hindcast runs, as a call to statsmodels."""
    cache.clear()
    with (
        mock.patch.object(kalman, "kalman_filter", wraps=kalman.kalman_filter) as linear,
        mock.patch.object(all_predictors, "log_filter", wraps=log_filter) as extended,
    ):
        drifting_hindcasts(dataset, settings)
    filters = [
        partial(one_filter, y[:, series], x[..., series], steps[..., rate, series])
        for y, x, steps in (call.args for call in linear.call_args_list)
        for rate, series in np.ndindex(steps.shape[2:])
    ]
    # statsmodels has no extended filter, so it is handed the linearised observations ready made.
    root, usual, x, start, steps, fading = extended.call_args.args
    y, noise = linearised(root, usual, log_filter(*extended.call_args.args))
    for s in range(root.shape[1]):
        given = {"start": start[:, s], "noise": noise[:, s], "fading": fading}
        filters.append(partial(one_filter, y[:, s], x[..., s], steps[..., s], **given))
    return filters


def main() -> None:
    bay, settings = load("bristol-bay"), Settings(method="ensemble")
    filters = filters_of(bay, settings)
    works = [
        lambda: drifting_hindcasts(bay, settings),
        lambda: [each(low_level=False) for each in filters],
        lambda: [each(low_level=True) for each in filters],
    ]
    # Taken in turns, so that a slow spell of the machine does not fall on one side alone.
    times = [
        [cold_seconds(work, repeats) for work, repeats in zip(works, (15, 1, 1), strict=True)] for _ in range(ROUNDS)
    ]
    ours, usual, low_level = np.min(times, axis=0)
    print(f"Runcast {ours:.3f} s for {len(filters):,} filters, with their inputs")
    print(f"The whole ensemble takes {cold_seconds(lambda: forecast(bay, settings).upper):.3f} s, with its range")
    report("Faster than the filters alone through statsmodels' MLEModel", usual / ours, 50)
    print(f"Against its low-level KalmanFilter: {low_level / ours:.0f} times")


if __name__ == "__main__":
    main()
