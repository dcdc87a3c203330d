"""An extended Kalman filter for counts whose logarithm is a drifting regression (West and Harrison's dynamic GLM).

It learns from errors in square roots. A filter on the logarithms themselves would be led by the weakest years.
"""

import numpy as np

from forecast_core.stats.arrays import Array

_MAX_INNOVATION = 1.5  # a root counts as at most this many times the expected one above it
_NOISE_LIMITS = (0.2, 8.0)


def log_filter(root: Array, usual: Array, x: Array, start: Array, steps: Array, phi: float) -> Array:
    """The logarithm of each count [year, series], predicted from earlier years.

    `root` is the count's square root, and `usual` is the size of root at which an observation's variance is 1.
    `x` is [year, term, series], with nothing unknown. The coefficients begin at `start` [term, series], and `steps`
    [year, term, series] is the variance added to each as a year begins.
    The first coefficient is an AR(1) process with coefficient `phi`.
    """
    observed = ~np.isnan(root + usual)
    root, usual = np.where(observed, root, 1), np.where(observed, usual, 1)
    state, covariance = start.copy(), np.zeros((len(start), *start.shape))
    diagonal = np.einsum("ii...->i...", covariance)  # a view, which can be added to
    means = np.empty(root.shape)
    for predictors, step, actual, size, is_observed, mean in zip(x, steps, root, usual, observed, means, strict=True):
        for ar_term in (state[0], covariance[0], covariance[:, 0]):
            ar_term *= phi
        diagonal += step
        cross_covariance = np.einsum("ijs,js->is", covariance, predictors)
        per_root = np.exp(-0.5 * np.add.reduce(state * predictors, out=mean))
        noise = np.minimum(np.maximum(size * per_root, _NOISE_LIMITS[0]), _NOISE_LIMITS[1])
        gain = cross_covariance * (is_observed / (np.add.reduce(cross_covariance * predictors) + noise))
        state += gain * (2 * np.minimum(actual * per_root - 1, _MAX_INNOVATION))
        covariance -= gain[:, None] * cross_covariance
    return means
