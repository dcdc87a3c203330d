"""Will each river end below, within or above its escapement goal?"""

from collections.abc import Iterator
from functools import partial
from math import isnan

from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.blocks import Blocks, Slide, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.goals import exhibits, numbers, sentences
from forecast_core.topics.harvest.exhibits import exceedance


def odds_in_words(result: Forecast) -> Blocks:
    yield paragraph(sentences.likeliest_endings(result), sentences.real_shortfalls(result))


def chances_by_river(result: Forecast) -> Blocks:
    if len(numbers.endings(result)):
        yield table(exhibits.endings, result)


def chances(result: Forecast) -> Blocks:
    yield from odds_in_words(result)
    yield from chances_by_river(result)


def record(result: Forecast, aggregate: Aggregate = TOTAL_RUN, years: range | None = None) -> Blocks:
    """The hindcasts of the chances against what came, by default in the latest years."""
    years = numbers.latest_years(result) if years is None else years
    if len(numbers.record(result, aggregate, years)):
        yield paragraph(sentences.record(result, aggregate, years))
        yield table(exhibits.record, result, aggregate, years)


def catch_levels(result: Forecast, added: tuple[float, ...] = ()) -> Blocks:
    """The risk to the goals of several fixed catches: round ones, and those `added`."""
    if numbers.has_odds(result):
        yield table(exhibits.harvest_risks, result, added)


def odds(result: Forecast) -> Blocks:
    yield from chances_by_river(result)
    yield from catch_levels(result)


def slides(result: Forecast) -> Iterator[Slide]:
    if isnan(result.upper):
        return
    if len(numbers.forecast_endings(result)):
        sentence = partial(sentences.likeliest_endings, result)
        yield Slide("harvest", "The odds of meeting the goals", sentence, chart(exhibits.endings_chart, result))
    else:
        yield Slide("harvest", "The odds", partial(sentences.likely_minimum, result), chart(exceedance, result))
