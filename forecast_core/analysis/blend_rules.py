"""What the simple rules inside the ensemble's blend say about one river and age."""

import numpy as np
import pandas as pd

from forecast_core.engine.result import Forecast
from forecast_core.models.blend.fits import shipped_fits
from forecast_core.models.blend.model import MODEL, blend
from forecast_core.models.blend.rules import RULES


def rule_forecasts(result: Forecast, river: str, age: str) -> pd.DataFrame:
    """Each rule's `forecast` and percent `weight`, heaviest first. Empty unless the blend is part of the forecast."""
    inputs = result.inputs
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    weights = result.combined.weights.get(MODEL.name)
    if weights is None or not weights[cell][-1] > 0:
        return pd.DataFrame(columns=["forecast", "weight"], dtype=float)
    series = np.zeros(inputs.shape[:2], dtype=bool)
    series[cell] = True
    blended = blend(inputs, series, shipped_fits())
    table = pd.DataFrame({"forecast": blended.rules[:, 0, -1], "weight": 100 * blended.weights[:, 0, -1]}, list(RULES))
    return table.dropna().sort_values("weight", ascending=False, kind="stable")
