"""The table of where a forecast is most likely to miss."""

import pandas as pd

from forecast_core.analysis.likely_misses import likely_misses as find_likely_misses
from forecast_core.engine.result import Forecast
from forecast_core.present.tables.base import Table


def likely_misses(result: Forecast) -> Table:
    wording = {"larger": "▲ Larger", "smaller": "▼ Smaller", "either": "Either way"}
    rows = [(each.where, each.age, wording[each.direction], each.reason) for each in find_likely_misses(result)]
    note = "" if rows else "No predictor of this method is outside its past range, and no uncorrected bias stands out."
    return Table(
        "Where the forecast is most likely to miss",
        pd.DataFrame(rows, columns=["Where", "Age", "Run may be", "Why"]),
        note=note,
    )
