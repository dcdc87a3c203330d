"""How many fish have returned per spawner, and has that followed the temperature at sea?"""

from collections.abc import Iterator
from functools import partial
from math import isnan

from forecast_core.display.blocks import Blocks, Headline, Slide, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.outlook.exhibits import four_years
from forecast_core.topics.productivity import exhibits, numbers, sentences
from forecast_core.topics.productivity.numbers import Productivity

_CHARTS = {"scatter": exhibits.scatter, "years": exhibits.deviations, "link": exhibits.moving_correlation}


def overview(ocean: Productivity) -> Blocks:
    yield Headline(sentences.ocean_headline(ocean))
    yield paragraph(
        "Temperature is the mean over the years that each run spent at sea." if ocean.temperature else None,
        "Nothing on this page changes the forecast.",
    )


def plots(ocean: Productivity) -> dict[str, str]:
    """The key and label of every chart that the data can fill. The first is the one to open on."""
    offered = (
        ("scatter", "By temperature", not isnan(ocean.correlation)),
        ("years", "By year", True),
        ("link", "Correlation", not all(map(isnan, ocean.moving_correlation))),
    )
    return {key: label for key, label, drawable in offered if drawable}


def plot(result: Forecast, ocean: Productivity, key: str) -> Blocks:
    yield chart(_CHARTS[key], ocean, source=result)


def outlook_from_spawners(result: Forecast) -> Blocks:
    if numbers.productivity(result):
        yield table(four_years, result)


def slides(result: Forecast) -> Iterator[Slide]:
    if ocean := numbers.productivity(result):
        deviations = chart(exhibits.deviations, ocean, source=result)
        yield Slide("ocean", "Ocean conditions", partial(sentences.ocean_headline, ocean), deviations)
