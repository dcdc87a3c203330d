"""What lies behind one river's forecast: the models that carry it, and how it differs from last year's run."""

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed, signed_fish
from forecast_core.models import MODELS

_WORTH_NAMING = 0.1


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


def explanation(result: Forecast, river: str) -> str:
    shares = model_shares(result, river)
    named = [f"{MODELS[name].label} ({100 * share:.0f}%)" for name, share in shares.items() if share >= _WORTH_NAMING]
    rests = f" It rests most on {listed(named[:3])}." if named else ""
    row = result.hierarchy.row[Aggregate("river", river)]
    last = result.inputs.history.run[result.inputs.history.stocks.index(river), -2]
    if np.isnan(last):
        return f"There is no {result.year - 1} run to compare it with.{rests}"
    change = result.sums.forecast[row, -1] - last
    text = f"That is {fish(abs(change))} {'more' if change >= 0 else 'fewer'} than came in {result.year - 1}."
    by_age = since_last_year(result, river).drop(ages.ALL, errors="ignore").dropna(subset="change")
    if len(by_age):
        age = by_age["change"].abs().idxmax()
        top = by_age.loc[age]
        text += f" The biggest change is at age {age} ({signed_fish(top['change'])})"
        if not np.isnan(top["siblings"] + top["siblings_last"]):
            text += f", whose younger siblings numbered {fish(top['siblings'])}"
            text += f" against {fish(top['siblings_last'])} a year before"
        text += "."
    return text + rests
