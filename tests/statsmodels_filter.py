"""The drifting regression through statsmodels' state-space filter, for the tests and the benchmark."""

import numpy as np
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter


def one_filter(y, x, steps):
    """y [year], x and steps [term, year]. Returns each year's predicted mean and variance."""
    terms = len(x)
    model = KalmanFilter(k_endog=1, k_states=terms, k_posdef=terms, tolerance=0)
    model.bind(np.where(np.isnan(x).any(axis=0), np.nan, y)[:, None].copy())
    model["design"] = np.nan_to_num(x)[None].copy()
    model["obs_cov"], model["transition"], model["selection"] = np.eye(1), np.eye(terms), np.eye(terms)
    model["state_cov"] = np.eye(terms)[:, :, None] * np.roll(steps, -1, axis=1)
    model.initialize_known(np.zeros(terms), np.diag(steps[:, 0]))
    filtered = model.filter()
    state, covariance = filtered.predicted_state[:, :-1], filtered.predicted_state_cov[..., :-1]
    return (state * x).sum(axis=0), np.einsum("it,ijt,jt->t", x, covariance, x) + 1
