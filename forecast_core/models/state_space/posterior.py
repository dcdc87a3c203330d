"""What is kept of one fit, and whether it can be trusted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.stats.arrays import Array

CHAINS, DRAWS = 4, 3200
BAND = (0.1, 0.5, 0.9)
PARAMETERS = ("log_alpha", "beta", "phi", "sigma")
CHECKED = ("forecast", *PARAMETERS, "maturity", "productivity")

MAX_R_HAT = 1.05
MIN_EFFECTIVE = 400  # a hundred a chain, below which R-hat itself is unreliable (Vehtari et al. 2021)
MAX_DIVERGENT = 0.001


@dataclass(frozen=True, eq=False)
class Posterior:
    forecast: Array  # [draw, class], in fish
    parameters: Array  # [draw, PARAMETERS]
    productivity: Array  # [BAND, brood]: ln α plus the brood's own departure from it
    maturity: Array  # [BAND, brood, class]: the trend in the share of a brood that returns in each class
    r_hat: Array  # [CHECKED], the worst of each
    effective: Array  # [CHECKED]
    divergences: Array  # how many, and of how many steps

    def parameter(self, name: str) -> Array:
        return self.parameters[:, PARAMETERS.index(name)].astype(float)

    @property
    def mixed(self) -> Array:
        """[CHECKED]: whether each passes both of its checks."""
        return np.asarray((self.r_hat < MAX_R_HAT) & (self.effective >= MIN_EFFECTIVE))

    @property
    def faults(self) -> list[str]:
        """The checks that failed, in plain words."""
        r_hat, effective, (diverged, steps) = np.max(self.r_hat), np.min(self.effective), self.divergences
        checks = {
            f"its {CHAINS} runs of the sampler disagree (R-hat {r_hat:.2f})": r_hat < MAX_R_HAT,
            f"it rests on too few independent draws ({effective:.0f})": effective >= MIN_EFFECTIVE,
            f"the sampler lost its way in {diverged:,.0f} of {steps:,.0f} steps": diverged <= MAX_DIVERGENT * steps,
        }
        return [fault for fault, passed in checks.items() if not passed]
