"""The table of the Productivity page."""

from forecast_core.display.table import Table, place_table
from forecast_core.engine.result import Forecast
from forecast_core.topics.outlook.numbers import outlook_by_place


def four_years(result: Forecast) -> Table:
    note = (
        "From spawners alone, for the major ages, with no correction, so the first year differs from the "
        "forecast. The mean return stands in where a fit fails its tests or the spawners are not yet counted."
    )
    return place_table(result, "Four-year outlook", outlook_by_place(result).rename(columns=str), note, marked=False)
