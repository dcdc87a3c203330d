"""Why one river's forecast is what it is."""

import numpy as np

from forecast_core.analysis import explanation
from forecast_core.data import ages
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed, signed_fish
from forecast_core.models import MODELS

_WORTH_NAMING = 0.1  # a model's share of the forecast


def river_explanation(result: Forecast, river: str) -> str:
    shares = explanation.model_shares(result, river)
    named = [f"{MODELS[name].label} ({100 * share:.0f}%)" for name, share in shares.items() if share >= _WORTH_NAMING]
    rests = f" It rests most on {listed(named[:3])}." if named else ""
    change = explanation.change_since_last_year(result, river)
    if np.isnan(change):
        return f"There is no {result.year - 1} run to compare it with.{rests}"

    text = f"That is {fish(abs(change))} {'more' if change >= 0 else 'fewer'} than came in {result.year - 1}."
    by_age = explanation.since_last_year(result, river).drop(ages.ALL, errors="ignore").dropna(subset="change")
    if len(by_age):
        age = by_age["change"].abs().idxmax()
        top = by_age.loc[age]
        text += f" The biggest change is at age {age} ({signed_fish(top['change'])})"
        if not np.isnan(top["siblings"] + top["siblings_last"]):
            text += f", whose younger siblings numbered {fish(top['siblings'])}"
            text += f" against {fish(top['siblings_last'])} a year before"
        text += "."
    return text + rests
