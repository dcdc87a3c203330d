"""The drifting regressions through statsmodels' state-space filter, for the tests and the benchmark."""

import numpy as np
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter
from statsmodels.tsa.statespace.mlemodel import MLEModel


def one_filter(y, x, steps, low_level=False, start=None, noise=None, fading=1.0):
    """y and noise [year], x and steps [year, term]. Returns each year's predicted mean and variance.

    statsmodels' manual builds a state-space model on `MLEModel`. `low_level` uses the bare class beneath it.
    """
    x, steps = x.T, steps.T
    terms, y = len(x), np.where(np.isnan(x).any(axis=0), np.nan, y)[:, None].copy()
    if low_level:
        model = KalmanFilter(k_endog=1, k_states=terms, tolerance=0)
        model.bind(y)
    else:
        model = MLEModel(y, k_states=terms, tolerance=0)
    transition = np.eye(terms)
    transition[0, 0] = fading
    model["design"] = np.nan_to_num(x)[None].copy()
    model["obs_cov"] = np.eye(1) if noise is None else noise[None, None].copy()
    model["transition"], model["selection"] = transition, np.eye(terms)
    model["state_cov"] = np.eye(terms)[:, :, None] * np.roll(steps, -1, axis=1)
    model.initialize_known(np.zeros(terms) if start is None else transition @ start, np.diag(steps[:, 0]))
    filtered = model.filter() if low_level else model.filter([], cov_type="none")
    state, covariance = filtered.predicted_state[:, :-1], filtered.predicted_state_cov[..., :-1]
    variance = np.einsum("it,ijt,jt->t", x, covariance, x) + (1 if noise is None else noise)
    return (state * x).sum(axis=0), variance


def linearised(root, usual, logs):
    """The observations and variances on which a linear filter repeats an extended one that predicted `logs`."""
    expected = np.exp(logs / 2)
    working = logs + 2 * (np.minimum(root / expected, 2.5) - 1)
    return working + 0 * usual, np.nan_to_num(np.clip(usual / expected, 0.2, 8), nan=1)
