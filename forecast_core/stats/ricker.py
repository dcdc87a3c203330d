"""The Ricker curve with AR(1) errors, ln(R/S) = a − bS + e: its posterior, reference points and yield profiles."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import lambertw, softmax

from forecast_core.stats.arrays import Array

DRAWS = 10_000
LARGEST_LN_ALPHA = 4
_FEWEST_DRAWS = 1_000
_BATCH, _MOST_BATCHES = 12_000, 30
_PHI_GRID = np.arange(-995, 1000, 10) / 1000
_SEED = 1954


class ReferencePoints(NamedTuple):
    """Arrays [draw]."""

    smsy: Array  # the spawners that give the maximum sustained yield
    smax: Array  # those that give the largest return
    seq: Array  # those that just replace themselves
    umsy: Array  # the harvest rate at the maximum sustained yield
    msy: Array


@dataclass(frozen=True, eq=False)
class Ricker:
    """Draws of the parameters, as arrays [draw]. `sigma` is the standard deviation of the AR(1)'s innovations."""

    ln_alpha: Array
    beta: Array
    phi: Array
    sigma: Array

    def mean_corrected(self) -> Ricker:
        """The curve of the mean return, in place of the median return."""
        return replace(self, ln_alpha=self.ln_alpha + self.sigma**2 / (2 * (1 - self.phi**2)))

    def recruits(self, spawners: Array) -> Array:
        """[escapement, draw]."""
        return np.asarray(spawners[:, None] * np.exp(self.ln_alpha - self.beta * spawners[:, None]))

    def reference_points(self) -> ReferencePoints:
        umsy = 1 - lambertw(np.exp(1 - self.ln_alpha)).real
        smsy = umsy / self.beta
        msy = smsy * np.expm1(self.ln_alpha - umsy)
        return ReferencePoints(smsy, 1 / self.beta, self.ln_alpha / self.beta, umsy, msy)

    def profiles(self, spawners: Array, shares: tuple[float, ...]) -> tuple[Array, Array]:
        """The optimal yield and overfishing profiles, [share, escapement].

        The first is the chance that an escapement gives that share of the maximum sustained yield. The second is the
        chance that the escapement is too small to.
        """
        points = self.reference_points()
        share_of_msy = (self.recruits(spawners) - spawners[:, None]) / points.msy
        enough = share_of_msy >= np.array(shares)[:, None, None]
        return enough.mean(axis=-1), (~enough & (spawners[:, None] < points.smsy)).mean(axis=-1)


def posterior(years: Array, spawners: Array, recruits: Array) -> Ricker | None:
    """Draws under flat priors, with a in 0-4, b above 0 and φ inside ±1. None if the data all but rule those out.

    Given φ the model is a linear regression, so φ is drawn from its marginal posterior on a grid, and the rest exactly.
    `years` are in order, and may have gaps.
    """
    scale, phi = spawners.mean(), _PHI_GRID[:, None]
    columns = np.stack([np.ones(len(years)), -spawners / scale, np.log(recruits / spawners)], axis=-1)
    # Each error is carried over from the brood before. The first has none, and so the AR(1)'s stationary variance.
    carried = np.hstack([np.zeros_like(phi), phi ** np.diff(years)])
    spread = np.sqrt((1 - carried**2) / (1 - phi**2))
    whitened = (columns - carried[..., None] * np.roll(columns, 1, axis=0)) / spread[..., None]
    triangle = np.asarray(np.linalg.qr(whitened, mode="r"))
    root_covariance, squares = np.linalg.inv(triangle[:, :2, :2]), np.maximum(triangle[:, 2, 2] ** 2, 1e-20)
    freedom = len(years) - 3  # two coefficients, and one more for the flat prior on sigma
    log_density = np.linalg.slogdet(root_covariance)[1] - np.log(spread).sum(axis=1) - freedom / 2 * np.log(squares)

    random, kept = np.random.default_rng(_SEED), np.empty((4, 0))
    for _ in range(_MOST_BATCHES):
        at = random.choice(len(_PHI_GRID), _BATCH, p=softmax(log_density))
        sigma = np.sqrt(squares[at] / random.chisquare(freedom, _BATCH))
        rotated = triangle[at, :2, 2] + sigma[:, None] * random.standard_normal((_BATCH, 2))
        a, b = np.einsum("dij,dj->id", root_covariance[at], rotated)
        allowed = (a > 0) & (a < LARGEST_LN_ALPHA) & (b > 0)
        kept = np.hstack([kept, np.stack([a, b / scale, _PHI_GRID[at], sigma])[:, allowed]])
        if kept.shape[1] >= DRAWS:
            break
    return Ricker(*kept[:, :DRAWS].copy()) if kept.shape[1] >= _FEWEST_DRAWS else None
