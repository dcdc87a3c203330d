"""Will each river meet its escapement goal?"""

from collections.abc import Iterator
from functools import partial
from math import isnan

from forecast_core.display.blocks import Blocks, Slide, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.goals import exhibits, numbers, sentences
from forecast_core.topics.harvest.exhibits import exceedance


def odds_in_words(result: Forecast) -> Blocks:
    yield paragraph(sentences.any_shortfall(result))


def shortfalls(result: Forecast) -> Blocks:
    if not isnan(result.upper) and numbers.rivers_with_goals(result):
        yield table(exhibits.shortfalls, result)


def catch_levels(result: Forecast, added: tuple[float, ...] = ()) -> Blocks:
    """The risk to the goals of several fixed catches: round ones, and those `added`."""
    if numbers.has_odds(result):
        yield table(exhibits.harvest_risks, result, added)


def odds(result: Forecast) -> Blocks:
    yield from shortfalls(result)
    yield from catch_levels(result)


def slides(result: Forecast) -> Iterator[Slide]:
    if isnan(result.upper):
        return
    if len(numbers.shortfall_chances(result)):
        likeliest = partial(sentences.likeliest_shortfall, result)
        yield Slide("harvest", "The odds of missing a goal", likeliest, chart(exhibits.shortfall_bars, result))
    else:
        yield Slide("harvest", "The odds", partial(sentences.likely_minimum, result), chart(exceedance, result))
