"""A regression of the fish to come whose slopes are pooled across rivers, for a place with no preseason forecast.

One river has too few seasons to say how far a strong start, or a strong last season, carries over. The slopes are
fitted to other weirs by `benchmarks/train_weirs.py`, and the means and scales are the place's own.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from forecast_core.cache import cached
from forecast_core.errors import InputError
from forecast_core.inseason.counts import Counts, Place
from forecast_core.inseason.series import EVERY_DAY
from forecast_core.inseason.update import FLOOR, HEAVY_TAILS, seasons_as_reported
from forecast_core.paths import bundled
from forecast_core.stats.arrays import Array

FILE = bundled("data", "trained", "weirs.json")
VERSION = 1
SIGNALS = ("count_to_date", "recent_days", "last_season")
LEAST_SCALE = 0.1  # added to the mean absolute deviation of a logarithm before dividing by it

_SEASON_DECAY, _DAY_DECAY = 0.8, 0.5  # the weight of a season, and of a day, against the next
_OFFSET = 0.02  # of the usual final count: added to counts, so that small ones do not sway their logarithms


class PooledFit(NamedTuple):
    slopes: Array  # [signal, 2]: at the start of the usual run and at its end, with a straight line between
    spread: float  # half the width of the 80% range, in units of `Predictors.scale`


class Predictors(NamedTuple):
    """For the log of the fish to come plus `offset`, on each day of one season."""

    offset: float
    usual: Array  # [day]: its mean in earlier seasons
    scale: Array  # [day]: its mean absolute deviation
    terms: Array  # [day, signal, 2]: what each slope multiplies


def predictors(counts: Counts, place: Place, year: int) -> Predictors:
    """As of each day's latest report. Earlier seasons lose the days that this one has missed."""
    season, earlier = counts.season(year), counts.earlier(place, year)
    weights = _SEASON_DECAY ** (counts.years[earlier[-1]] - counts.years[earlier])
    weights /= weights.sum()
    final, as_of = place.final[earlier, None], place.last_report[season]
    offset = _OFFSET * float(np.exp(weights @ np.log(final[:, 0])))

    def standardized(past: Array, now: Array) -> Array:
        mean = weights @ past
        return np.asarray((now - mean) / (weights @ np.abs(past - mean) + LEAST_SCALE))

    every_day = seasons_as_reported(place, season, earlier)
    days_ago = as_of - EVERY_DAY[:, None]
    recent = np.diff(every_day, prepend=0) @ np.where(days_ago >= 0, _DAY_DECAY ** np.abs(days_ago), 0)
    to_date = every_day[:, as_of]
    logs = [np.log(np.maximum(fish, 0) + offset) for fish in (to_date, recent)]
    signals = [*(standardized(log[:-1], log[-1]) for log in logs), standardized(np.log(final), np.log(final[-1]))]

    to_come = np.log(np.maximum(final - to_date[:-1], 0) + offset)
    usual, share = weights @ to_come, weights @ (to_date[:-1] / final)
    scale = weights @ np.abs(to_come - usual)
    terms = np.einsum("sd,ed,d->dse", np.broadcast_arrays(*signals), [1 - share, share], scale)
    return Predictors(offset, usual, scale, terms)


def averaged_with_pooled(to_come: Array, counts: Counts, place: Place, year: int, chances: Array) -> Array:
    """[day, chance]: the quantiles `to_come`, averaged in logs with those of the latest fit that serves `year`.

    The weights are by inverse variance, so a river whose own timing is regular keeps to its own regression.
    """
    fits = shipped_fits()
    if not (cut_offs := [cut_off for cut_off in fits if cut_off <= year]):
        return to_come
    slopes, spread = fits[max(cut_offs)]
    offset, usual, scale, terms = predictors(counts, place, year)
    errors = spread * stdtrit(HEAVY_TAILS, chances) / stdtrit(HEAVY_TAILS, 0.9)
    pooled = (usual + np.tensordot(terms, slopes))[:, None] + np.outer(scale, errors)
    own = np.log(to_come + offset)
    low, high = np.searchsorted(chances, [0.1, 0.9])
    own_variance, pooled_variance = ((logs[:, [high]] - logs[:, [low]]) ** 2 for logs in (own, pooled))
    mean = own + (pooled - own) * own_variance / (own_variance + pooled_variance + 1e-12)
    return np.asarray(np.maximum(np.exp(mean) - offset, FLOOR * offset))


def to_json(fits: Mapping[int, PooledFit], credit: str) -> str:
    """`fits` are by cut-off: each was trained on the seasons before its own."""
    head = json.dumps({"version": VERSION, "credit": credit, "signals": SIGNALS}, indent=1).removesuffix("\n}")
    lines = ",\n".join(
        f'  "{year}": {json.dumps({"slopes": fit.slopes.round(3).tolist(), "spread": round(fit.spread, 3)})}'
        for year, fit in sorted(fits.items())
    )
    return f'{head},\n "fits": {{\n{lines}\n }}\n}}\n'


def from_json(text: str) -> dict[int, PooledFit]:
    stored = json.loads(text)
    if stored.get("version") != VERSION or stored.get("signals") != list(SIGNALS):
        raise InputError(f"{FILE} was made for another version of Runcast. Install Runcast again.")
    return {int(year): PooledFit(np.array(fit["slopes"]), fit["spread"]) for year, fit in stored["fits"].items()}


@cached
def shipped_fits() -> dict[int, PooledFit]:
    return from_json(FILE.read_text("utf-8"))
