"""The four-year outlook: the spawner-recruit component alone, with no bias correction."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from forecast_core.engine import stages
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import places
from forecast_core.models.base import Prediction
from forecast_core.models.bristol_bay import gates
from forecast_core.models.methods.adfg import plain_mean
from forecast_core.models.methods.base import FALLBACK
from forecast_core.settings import only
from forecast_core.stats.arrays import Array, known_sum

YEARS_AHEAD = 4  # age 1.2 in the fourth year comes from the last escapement counted


def outlook(result: Forecast) -> Array:
    """[stock, year ahead], from the forecast year on. The mean return stands in for a fit that fails a gate."""
    inputs, history = result.inputs, result.inputs.history
    fit, mean = (
        stages.predict(inputs, model, only(result.settings, "significance")) for model in ("spawner-recruit", FALLBACK)
    )
    assert fit.curve and fit.fitted_range and fit.p is not None
    spawners = np.full((*inputs.shape[:2], YEARS_AHEAD), np.nan)
    for index, age in enumerate(inputs.ages):
        for step in range(YEARS_AHEAD):
            if (parents := inputs.parents_of(age, step)) is not None:
                spawners[:, index, step] = parents[:, -1]
    n, low, high, p = (each[..., -1:] for each in (fit.n, *fit.fitted_range, fit.p))
    ahead: Mapping[str, Prediction] = {
        "spawner-recruit": Prediction(
            fit.curve(spawners), n, gates(spawners, n, low, high, p, result.settings.significance)
        ),
        FALLBACK: Prediction(np.broadcast_to(mean.usable[..., -1:], spawners.shape), n, {}),
    }
    runs = known_sum(np.where(inputs.scope.major[..., -1:], plain_mean(ahead).point, np.nan), axis=1)
    runs[history.years_since_run == 2, 1::2] = np.nan  # off years
    return runs


def outlook_by_place(result: Forecast) -> pd.DataFrame:
    """A row for each of `places`, and a column for each year that has a run."""
    runs = outlook(result)
    rows = [known_sum(runs[place.stocks], axis=0) for place in places(result)]
    return pd.DataFrame(rows, columns=range(result.year, result.year + YEARS_AHEAD)).dropna(axis=1, how="all")
