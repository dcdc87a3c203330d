"""The simple rules behind the ensemble's largest member, for the Rivers page."""

import pandas as pd

from forecast_core.analysis.blend_rules import rule_forecasts
from forecast_core.cache import cached
from forecast_core.engine.result import Forecast
from forecast_core.models.blend.rules import RULES
from forecast_core.present.tables.base import Table

_NOTE = (
    "A rule counts for more where it has missed by less at this river and age, and where it has served other "
    "salmon stocks well. Rules that lack a count are left out."
)


@cached
def blend_is_used(result: Forecast, river: str, age: str) -> bool:
    return not rule_forecasts(result, river, age).empty


def blend_rules(result: Forecast, river: str, age: str) -> Table:
    rules = rule_forecasts(result, river, age)
    frame = pd.DataFrame(
        {
            "Rule": [RULES[name] for name in rules.index],
            "Prediction": rules["forecast"].to_numpy(),
            "Weight in the blend": rules["weight"].to_numpy(),
        }
    )
    kinds = {"Prediction": "fish", "Weight in the blend": "percent"}
    return Table("Inside the blend of simple rules", frame, kinds, _NOTE)
