"""Chances for the catch, and the risk that a catch fixed before the season leaves too few spawners."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.analysis import odds
from forecast_core.analysis.harvest import harvest_draws
from forecast_core.engine import harvest
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import Array


class PossibleCatches(NamedTuple):
    name: str  # "catch", or "surplus" where the data allow no forecast of the catch
    draws: Array  # unknown where they allow neither


def possible_catches(result: Forecast) -> PossibleCatches:
    draws = harvest_draws(result)
    if np.isnan(draws.catch).any():
        return PossibleCatches("surplus", draws.surplus)
    return PossibleCatches("catch", draws.catch)


def combined_goal(result: Forecast, end: str) -> float:
    """Unknown if a forecast river has no goal."""
    return float(harvest.goals(result.dataset, end)[~np.isnan(result.harvest.run)].sum())


def catch_levels(result: Forecast) -> list[float]:
    """Round numbers from nothing to about the top of the run's range less the goals."""
    top = max(result.upper - combined_goal(result, result.settings.goal), 0.2 * result.total, 10)
    power = 10 ** np.floor(np.log10(top / 7))
    step = next(power * each for each in (1, 2, 5, 10) if top / (power * each) <= 7)
    return [float(level) for level in np.arange(0, top + step / 2, step)]


def catch_risks(result: Forecast, levels: list[float], end: str) -> pd.DataFrame:
    """For each fixed catch: the `escapement` that the forecast run leaves, and the percent `chance` that the real
    run leaves less than the combined goal.
    """
    spare = odds.possible_runs(result) - combined_goal(result, end)
    chances = [odds.percent_above(level - spare, 0) for level in levels]
    return pd.DataFrame({"escapement": np.maximum(result.total - np.array(levels), 0), "chance": chances})
