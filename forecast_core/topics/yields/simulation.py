"""Thirty years of a stock and its fishery, simulated under today's goal and under a proposed one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.engine import escapement
from forecast_core.engine.catch import escapement_lines
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array
from forecast_core.topics.yields.curve import Band, Curve, Estimate, band, estimate

YEARS = 30
FUTURES = 2_000
_RARE_AGE = 0.01  # older ages that make less than this share of returns are counted with the age before
_SEED = 1971

# Escapements from runs [future] and from standard normal numbers, which say how far the fishery misses its aim.
Fishery = Callable[[Array, Array], Array]


@dataclass(frozen=True, eq=False)
class Futures:
    """All that the goal does not change. Each future has one draw of the curve. The first broods are at sea."""

    at_sea: Array  # [brood]: the spawners of the years before the first season
    productivity: Array  # [brood, future]: a + e
    beta: Array  # [future]
    age_shares: Array  # [brood, age from 1, future]
    misses: Array  # [year, future]


@cached
def futures(curve: Curve, season: int) -> Futures:
    """The errors carry on from that of the last brood fitted, and each brood takes the ages of a random past one."""
    random, broods = np.random.default_rng(_SEED), curve.broods
    a, b, phi, sigma = (draws[:FUTURES] for draws in vars(curve.posterior).values())
    shares = broods.by_age[1:, curve.fitted] / curve.recruits
    this_age_or_older = shares[::-1].cumsum(axis=0)[::-1]
    oldest = int((this_age_or_older.mean(axis=1) >= _RARE_AGE).sum())
    shares = np.vstack([shares[: oldest - 1], this_age_or_older[oldest - 1]])

    counted = broods.spawners[~np.isnan(broods.spawners)]
    known = dict(zip(broods.years.tolist(), broods.spawners.tolist(), strict=True))
    at_sea = np.array([known.get(year, np.nan) for year in range(season - oldest, season)])
    at_sea[np.isnan(at_sea)] = np.median(counted[-10:])

    errors = np.empty((oldest + YEARS, len(a)))
    error = np.log(curve.recruits[-1] / curve.spawners[-1]) - a + b * curve.spawners[-1]
    gap = max(season - oldest - int(curve.years[-1]), 1)
    for brood, shock in enumerate(random.standard_normal(errors.shape)):
        carried = phi ** (1 if brood else gap)
        errors[brood] = error = carried * error + sigma * np.sqrt((1 - carried**2) / (1 - phi**2)) * shock
    age_shares = shares[:, random.integers(shares.shape[1], size=errors.shape)].swapaxes(0, 1)
    return Futures(at_sea, a + errors, b, age_shares, random.standard_normal((YEARS, len(a))))


class Outcome(NamedTuple):
    """Arrays [year, future], in fish."""

    escapement: Array
    catch: Array


def simulate(world: Futures, fishery: Fishery) -> Outcome:
    oldest = len(world.at_sea)
    runs, spawners = np.zeros((2 * oldest + YEARS, len(world.beta))), np.empty(world.productivity.shape)
    for brood in range(oldest + YEARS):
        year = brood - oldest
        spawners[brood] = world.at_sea[brood] if year < 0 else fishery(runs[brood], world.misses[year])
        recruits = spawners[brood] * np.exp(world.productivity[brood] - world.beta * spawners[brood])
        runs[brood + 1 : brood + 1 + oldest] += recruits * world.age_shares[brood]
    return Outcome(spawners[oldest:], runs[oldest : oldest + YEARS] - spawners[oldest:])


class Compared(NamedTuple):
    today: Estimate
    proposal: Estimate
    change: Estimate  # the difference of the two estimates, with the percentiles of the futures' own differences


@dataclass(frozen=True, eq=False)
class Comparison:
    years: Array
    aims: tuple[float, float]  # the middles of today's goal and of the proposal, in fish
    measures: dict[str, Compared]  # by the names that `runcast goals` prints
    chance_of_more_catch: float
    catch_change: Band  # [year]


def _fishery(result: Forecast, stock: int, proposed: bool) -> Fishery:
    """As `escapement.divided`, for one stock alone, with the scatter of its past escapements about their line."""
    lines = escapement_lines(result.inputs.history)
    line = replace(lines, **{field.name: getattr(lines, field.name)[[stock]] for field in fields(lines)})
    scatter = np.linalg.norm(line.residuals[0, -1])
    old, new = (middle[stock, -1] for middle in escapement.middles(result, proposed))
    held = escapement.held_escapement(result, proposed)[stock, -1]

    def spawners(run: Array, miss: Array) -> Array:
        usual = line.escapement(run[:, None], -1, scatter * miss[:, None])[:, 0]
        aimed = escapement.moved_with_goal(usual, old, new)
        return np.asarray(np.clip(aimed, np.minimum(held, (1 - escapement.CAUGHT_UNAWARES) * run), run))

    return spawners


def comparison(result: Forecast, stock: int, curve: Curve) -> Comparison | None:
    """None where recent years do not show how the fishery divides this stock's run."""
    world = futures(curve, result.year)
    off_years = result.inputs.history.off_years
    with_runs = slice(int(off_years.expected[stock, -1]), None, 2) if off_years.empty[stock].any() else slice(None)
    today, proposal = (
        Outcome(*(fish[with_runs] for fish in simulate(world, _fishery(result, stock, proposed))))
        for proposed in (False, True)
    )
    if np.isnan(today.catch + proposal.catch).any():
        return None
    goals = goals_in_force(result, proposed=False), goals_in_force(result)
    lower_today, lower_proposed = (goal.lower[stock, -1] for goal in goals)

    catches = today.catch.mean(axis=0), proposal.catch.mean(axis=0)
    measures = {
        "mean_catch": _compared(*catches),
        "catch_sd": _compared(today.catch.std(axis=0, ddof=1), proposal.catch.std(axis=0, ddof=1)),
        "mean_escapement": _compared(today.escapement.mean(axis=0), proposal.escapement.mean(axis=0)),
    }
    below_today = _share_below(today, lower_today)
    if not np.isnan([lower_today, lower_proposed]).all():
        measures["below_goal"] = _compared(below_today, _share_below(proposal, lower_proposed), _overall_share)
    if lower_today != lower_proposed and not np.isnan(lower_today):
        measures["below_todays_goal"] = _compared(below_today, _share_below(proposal, lower_today), _overall_share)
    old, new = (float(middle[stock, -1]) for middle in escapement.compared_middles(result, *goals))
    return Comparison(
        result.year + np.arange(YEARS)[with_runs],
        (old, new),
        measures,
        float((catches[1] > catches[0]).mean()),
        band(proposal.catch - today.catch),
    )


def _compared(before: Array, after: Array, middle: Callable[[Array], float] = np.median) -> Compared:
    first, second = (estimate(values)._replace(estimate=float(middle(values))) for values in (before, after))
    return Compared(first, second, estimate(after - before)._replace(estimate=second.estimate - first.estimate))


def _share_below(outcome: Outcome, goal: float) -> Array:
    """[future]: the share of years below the goal, unknown where there is none."""
    return np.asarray(np.where(np.isnan(goal), np.nan, (outcome.escapement < goal).mean(axis=0)))


def _overall_share(shares: Array) -> float:
    """Of all years in all futures, since the median future often has no year below the goal."""
    return round(float(shares.mean()), 3)
