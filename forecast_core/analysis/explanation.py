"""What lies behind one river's forecast: the models that carry it, and how it differs from last year's run."""

import numpy as np
import pandas as pd

from forecast_core.analysis.summary import point_forecast
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast


def model_shares(result: Forecast, river: str) -> dict[str, float]:
    """Each model's weight, averaged over ages by their size, largest first."""
    stock = result.inputs.history.stocks.index(river)
    size = np.nan_to_num(result.unadjusted_cells[stock, :, -1])
    shares = {name: float(weights[stock, :, -1] @ size) for name, weights in result.combined.weights.items()}
    return {name: shares[name] / size.sum() for name in sorted(shares, key=lambda name: -shares[name]) if shares[name]}


def since_last_year(result: Forecast, river: str) -> pd.DataFrame:
    """By major age: the forecast, last year's return, and the younger siblings that foretold each."""
    inputs = result.inputs
    stock = inputs.history.stocks.index(river)
    major = inputs.scope.major[stock, :, -1]
    table = pd.DataFrame(
        {
            "last": result.outcome[0][stock, major, -2],
            "forecast": result.cells[stock, major, -1],
            "siblings_last": inputs.siblings[stock, major, -2],
            "siblings": inputs.siblings[stock, major, -1],
        },
        np.array(inputs.ages)[major],
    )
    return table.assign(change=table["forecast"] - table["last"])


def change_since_last_year(result: Forecast, river: str) -> float:
    """The forecast less last year's run. Unknown if that was not counted."""
    last = result.inputs.history.run[result.inputs.history.stocks.index(river), -2]
    return float(point_forecast(result, Aggregate("river", river)) - last)
