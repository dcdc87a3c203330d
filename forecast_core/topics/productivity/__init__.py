"""How many fish have returned per spawner, and has that followed the temperature at sea?"""

from collections.abc import Iterator
from functools import partial
from math import isnan

from forecast_core.display.blocks import Blocks, Headline, Slide, chart, paragraph
from forecast_core.engine.result import Forecast
from forecast_core.topics.productivity import exhibits, numbers, sentences
from forecast_core.topics.productivity.numbers import Productivity

_CHARTS = {"scatter": exhibits.scatter, "years": exhibits.deviations, "link": exhibits.moving_correlation}


def overview(ocean: Productivity) -> Blocks:
    yield Headline(sentences.ocean_headline(ocean))
    yield paragraph(sentences.about_index(ocean), "Nothing on this page changes the forecast.")


def plots(ocean: Productivity) -> dict[str, str]:
    """The key and label of every chart that the data can fill. The first is the one to open on."""
    offered = (
        ("years", "By year", True),
        ("scatter", "By temperature", not isnan(ocean.correlation)),
        ("link", "Correlation", not all(map(isnan, ocean.moving_correlation))),
    )
    return {key: label for key, label, drawable in offered if drawable}


def plot(result: Forecast, ocean: Productivity, key: str) -> Blocks:
    yield chart(_CHARTS[key], ocean, source=result)


def slides(result: Forecast) -> Iterator[Slide]:
    if ocean := numbers.productivity(result):
        deviations = chart(exhibits.deviations, ocean, source=result)
        title = "Ocean conditions" if ocean.temperature else "Return per spawner"
        yield Slide("ocean", title, partial(sentences.ocean_headline, ocean), deviations)
