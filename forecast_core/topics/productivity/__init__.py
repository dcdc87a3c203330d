"""How many fish have returned per spawner, and has that followed the temperature at sea?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.display.blocks import Blocks, Slide, chart, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.outlook.exhibits import four_years
from forecast_core.topics.productivity import exhibits, numbers, sentences


def outlook_from_spawners(result: Forecast) -> Blocks:
    if numbers.productivity(result):
        yield table(four_years, result)


def slides(result: Forecast) -> Iterator[Slide]:
    if ocean := numbers.productivity(result):
        deviations = chart(exhibits.anomalies, ocean, source=result)
        yield Slide("ocean", "Ocean conditions", partial(sentences.ocean_headline, ocean), deviations)
