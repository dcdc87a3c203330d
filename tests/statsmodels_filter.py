"""The drifting regression through statsmodels' state-space filter, for the tests and the benchmark."""

import numpy as np
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter
from statsmodels.tsa.statespace.mlemodel import MLEModel


def one_filter(y, x, steps, low_level=False):
    """y [year], x and steps [term, year]. Returns each year's predicted mean and variance.

    statsmodels' manual builds a state-space model on `MLEModel`. `low_level` uses the bare class beneath it.
    """
    terms, y = len(x), np.where(np.isnan(x).any(axis=0), np.nan, y)[:, None].copy()
    if low_level:
        model = KalmanFilter(k_endog=1, k_states=terms, tolerance=0)
        model.bind(y)
    else:
        model = MLEModel(y, k_states=terms, tolerance=0)
    model["design"] = np.nan_to_num(x)[None].copy()
    model["obs_cov"], model["transition"], model["selection"] = np.eye(1), np.eye(terms), np.eye(terms)
    model["state_cov"] = np.eye(terms)[:, :, None] * np.roll(steps, -1, axis=1)
    model.initialize_known(np.zeros(terms), np.diag(steps[:, 0]))
    filtered = model.filter() if low_level else model.filter([], cov_type="none")
    state, covariance = filtered.predicted_state[:, :-1], filtered.predicted_state_cov[..., :-1]
    return (state * x).sum(axis=0), np.einsum("it,ijt,jt->t", x, covariance, x) + 1
