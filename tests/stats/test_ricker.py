"""The Ricker AR(1) posterior, against brute force and against stocks whose truth is known."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import multivariate_normal

from forecast_core.stats import ricker


def invented_stock(random, broods, a=1.5, b=1e-5, phi=0.5, sigma=0.5):
    """Fished at a rate that varies, so that each escapement comes from an earlier return."""
    error, spawners, recruits = random.normal(0, sigma / np.sqrt(1 - phi**2)), [*random.uniform(0.3, 1.2, 4) / b], []
    for brood in range(broods):
        recruits.append(spawners[brood] * np.exp(a - b * spawners[brood] + error))
        spawners.append(recruits[-1] * random.uniform(0.25, 0.75))
        error = phi * error + random.normal(0, sigma)
    return np.arange(broods), np.array(spawners[:broods]), np.array(recruits)


def best_escapement(a, b):
    return minimize_scalar(lambda s: s - s * np.exp(a - b * s), bounds=(0, a / b), method="bounded")


def test_reference_points_are_where_a_search_finds_them():
    points = ricker.Ricker(*np.array([[1.4], [2e-6], [0.5], [0.6]])).reference_points()
    best = best_escapement(1.4, 2e-6)
    assert (points.smsy[0], points.msy[0]) == pytest.approx((best.x, -best.fun), rel=1e-5)
    assert points.umsy[0] == pytest.approx(-best.fun / (best.x - best.fun), rel=1e-5)


def test_broods_with_gaps_give_the_posterior_of_the_full_covariance():
    years, spawners, recruits = (np.delete(v, [3, 4, 9, 15]) for v in invented_stock(np.random.default_rng(1), 24))
    axes = np.linspace(0.02, 3.98, 50), np.linspace(2e-7, 3e-5, 50), np.linspace(-0.98, 0.98, 50)
    a, b = np.meshgrid(*axes[:2], indexing="ij")
    errors = np.log(recruits / spawners) - a[..., None] + b[..., None] * spawners
    lags, sigmas = np.abs(years[:, None] - years), np.linspace(0.1, 1.2, 23)
    density = np.array(
        [
            [multivariate_normal(cov=sigma**2 * phi**lags / (1 - phi**2)).pdf(errors) for sigma in sigmas]
            for phi in axes[2]
        ]
    )
    grids = np.meshgrid(axes[2], sigmas, *axes[:2], indexing="ij")
    drawn = ricker.posterior(years, spawners, recruits)
    for draws, grid in zip((drawn.phi, drawn.sigma, drawn.ln_alpha, drawn.beta), grids, strict=True):
        assert draws.mean() == pytest.approx(np.average(grid, weights=density), abs=0.05 * draws.std())


def test_nine_in_ten_intervals_hold_the_true_smsy():
    random, held = np.random.default_rng(7), []
    for _ in range(200):
        a, phi, sigma = random.uniform(1, 2.2), random.uniform(0, 0.7), random.uniform(0.3, 0.7)
        drawn = ricker.posterior(*invented_stock(random, 40, a, 1e-5, phi, sigma))
        lower, upper = np.percentile(drawn.reference_points().smsy, [5, 95])
        held.append(lower <= best_escapement(a, 1e-5).x <= upper)
    assert 0.85 <= np.mean(held) <= 0.95


def test_returns_per_spawner_that_rise_with_spawners_give_no_curve():
    spawners = np.random.default_rng(2).uniform(1e3, 1e4, 30)
    noise = np.random.default_rng(3).normal(0, 0.05, 30)
    assert ricker.posterior(np.arange(30), spawners, spawners * np.exp(0.5 + 2e-4 * spawners + noise)) is None
