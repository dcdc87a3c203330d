"""For one river and each of its ages, what does every model say, and why?"""

from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.blocks import Blocks, table
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers, major_ages
from forecast_core.topics.rivers import exhibits


def total_against_past_runs(result: Forecast) -> Blocks:
    yield table(exhibits.against_the_past, result, TOTAL_RUN)


def every_river(result: Forecast) -> Blocks:
    for river in forecast_rivers(result):
        yield table(exhibits.ages_table, result, river)
        yield table(exhibits.against_the_past, result, Aggregate("river", river))


def models_used(result: Forecast) -> Blocks:
    for river in forecast_rivers(result):
        for age in major_ages(result, river):
            yield table(exhibits.components, result, river, age)
