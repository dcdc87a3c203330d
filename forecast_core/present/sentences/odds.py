"""Chances for the run and the harvest."""

import numpy as np

from forecast_core.analysis import odds
from forecast_core.engine.result import Forecast
from forecast_core.formatting import chance, fish


def chance_above(result: Forecast, threshold: float) -> str:
    of_run, of_harvest = (
        odds.percent_above(each(result), threshold) for each in (odds.possible_runs, odds.possible_harvests)
    )
    text = f"The chance of more than {fish(threshold)} fish is {chance(of_run)} for the run"
    return f"{text}." if np.isnan(of_harvest) else f"{text}, and {chance(of_harvest)} for the harvest."
