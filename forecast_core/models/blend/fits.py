"""The blend's fitted numbers, and the JSON file that holds one fit for each cut-off year."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.errors import InputError
from forecast_core.models.blend.rules import RULES, TRAITS, Candidates
from forecast_core.paths import bundled
from forecast_core.stats.arrays import Array, ratio

FILE = bundled("data", "trained", "blend.json")
VERSION = 1
_DECIMALS = 4


class Fit(NamedTuple):
    preferences: Array  # [rule, trait]: the logarithm of a rule's weight, per unit of each trait
    error_power: float  # a rule's weight is also multiplied by its relative error to this power
    shrinkage: float  # the blend is multiplied by exp(-shrinkage * miss), since erratic runs are skewed

    def weights(self, candidates: Candidates) -> Array:
        """[rule, ...]. They add up to 1 over the rules that have a forecast."""
        logs = np.tensordot(self.preferences, candidates.traits, 1) + self.error_power * candidates.log_errors
        weights = np.where(np.isnan(candidates.roots), 0, np.exp(logs))
        return np.asarray(weights * ratio(1.0, weights.sum(axis=0)))

    def factor(self, candidates: Candidates) -> Array:
        return np.asarray(np.exp(-self.shrinkage * candidates.miss))


def to_json(fits: Mapping[int, Fit], credit: str) -> str:
    """`fits` are by cut-off: each was trained on the years before its own."""

    def entry(fit: Fit) -> dict[str, object]:
        return {
            "error_power": round(fit.error_power, _DECIMALS),
            "shrinkage": round(fit.shrinkage, _DECIMALS),
            **dict(zip(TRAITS, fit.preferences.round(_DECIMALS).T.tolist(), strict=True)),
        }

    head = json.dumps({"version": VERSION, "credit": credit, "rules": list(RULES)}, indent=1).removesuffix("\n}")
    lines = ",\n".join(f'  "{year}": {json.dumps(entry(fit))}' for year, fit in sorted(fits.items()))
    return f'{head},\n "fits": {{\n{lines}\n }}\n}}\n'


def from_json(text: str) -> dict[int, Fit]:
    stored = json.loads(text)
    if stored.get("version") != VERSION or stored.get("rules") != list(RULES):
        raise InputError(f"{FILE} was made for another version of Runcast. Install Runcast again.")
    return {
        int(year): Fit(np.array([fit[trait] for trait in TRAITS]).T, fit["error_power"], fit["shrinkage"])
        for year, fit in stored["fits"].items()
    }


@cached
def shipped_fits() -> dict[int, Fit]:
    return from_json(FILE.read_text("utf-8"))
