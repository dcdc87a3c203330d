"""The table of the Productivity page."""

import pandas as pd

from forecast_core.analysis.outlook import YEARS_AHEAD, outlook
from forecast_core.engine.result import Forecast
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.forecast import place_table, places
from forecast_core.stats.arrays import known_sum


def four_years(result: Forecast) -> Table:
    runs, years = outlook(result), [str(result.year + step) for step in range(YEARS_AHEAD)]
    rows = [known_sum(runs[place.stocks], axis=0) for place in places(result)]
    note = (
        "From spawners alone, for the major ages, with no correction, so the first year differs from the "
        "forecast. The mean return stands in where a fit fails its tests."
    )
    return place_table(result, "Four-year outlook", pd.DataFrame(rows, columns=years), note, marked=False)
