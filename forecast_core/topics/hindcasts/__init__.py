"""How have forecasts made this way fared, and how do other methods and agencies compare?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.display.blocks import Blocks, Slide, chart, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.hindcasts import comparison, exhibits, numbers, sentences


def has_record(result: Forecast) -> bool:
    return bool(len(numbers.recent_record(result).covered))


def record_sentences(result: Forecast) -> tuple[str | None, ...]:
    return (
        "The method was tested by hindcasts: forecasts of past years, each made from the years before it alone.",
        sentences.track_record_headline(numbers.recent_record(result), TOTAL_RUN),
        sentences.odds_record(result, TOTAL_RUN, numbers.recent_years(result)),
    )


def record_by_river(result: Forecast) -> str | None:
    """The record against the first agency on single rivers, losses included. None if it forecast no river."""
    records = comparison.records_by_river(result, TOTAL_RUN, numbers.recent_years(result))
    return sentences.against_issued_by_river(records[0]) if records and len(result.dataset.stocks) > 1 else None


def by_year(result: Forecast) -> Blocks:
    if has_record(result):
        for builder in (exhibits.by_year, exhibits.against_issued, exhibits.against_issued_by_river):
            yield table(builder, result, TOTAL_RUN, numbers.recent_years(result))


def ranges_and_places(result: Forecast) -> Blocks:
    if has_record(result):
        yield table(exhibits.ranges_held, result, TOTAL_RUN, numbers.recent_years(result))
        yield table(exhibits.by_place, result, numbers.recent_years(result))


def other_methods(result: Forecast) -> Blocks:
    yield table(exhibits.method_comparison, result, comparison.each_method(result))


def records_of_other_choices(result: Forecast) -> Blocks:
    if has_record(result):
        for builder in (exhibits.windows, exhibits.corrections, exhibits.held_by_method):
            yield table(builder, result, TOTAL_RUN, numbers.recent_years(result))


def slides(result: Forecast) -> Iterator[Slide]:
    if has_record(result):
        headline = partial(sentences.track_record_headline, numbers.recent_record(result), TOTAL_RUN)
        past = chart(exhibits.against_actuals, result, TOTAL_RUN, numbers.recent_years(result))
        yield Slide("record", "Track record", headline, past)
