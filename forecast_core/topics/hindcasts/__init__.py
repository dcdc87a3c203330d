"""How have forecasts made this way fared, and how do other methods and agencies compare?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.data.dataset import ISSUED
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.blocks import Blocks, Headline, Slide, Source, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import only_ages
from forecast_core.topics import goals
from forecast_core.topics.hindcasts import comparison, exhibits, numbers, sentences


def has_record(result: Forecast) -> bool:
    return bool(len(numbers.recent_record(result).covered))


def record_sentences(result: Forecast) -> tuple[str | None, ...]:
    return (
        "The method was tested by hindcasts: forecasts of past years, each made from the years before it alone.",
        sentences.track_record_headline(numbers.recent_record(result), TOTAL_RUN),
        sentences.odds_record(result, TOTAL_RUN, numbers.recent_years(result)),
        record_by_river(result),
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


def other_methods(result: Forecast, source: Source | None = None) -> Blocks:
    yield table(exhibits.method_comparison, result, comparison.every_method(result), source=source)


def records_of_other_choices(result: Forecast) -> Blocks:
    if has_record(result):
        for builder in (exhibits.by_window, exhibits.by_correction, exhibits.held_by_method):
            yield table(builder, result, TOTAL_RUN, numbers.recent_years(result))


def overview(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> Blocks:
    yield Headline(sentences.track_record_headline(numbers.hindcast_record(result, aggregate).within(years), aggregate))
    yield paragraph(
        "A hindcast is a forecast for a past year, made from only the years before it. Below zero, it was too low.",
        sentences.partly_counted(result, aggregate, years),
    )
    yield chart(exhibits.errors_chart, result, aggregate, years, percent)


def scores(result: Forecast, aggregate: Aggregate, years: range) -> Blocks:
    yield table(exhibits.by_window, result, aggregate, years)
    if any(len(record.within(years).covered) for record in numbers.records_by_agency(result, aggregate).values()):
        yield table(exhibits.against_issued, result, aggregate, years)
    yield table(exhibits.ranges_held, result, aggregate, years)
    yield from against_agencies(result, aggregate, years)


def against_agencies(result: Forecast, aggregate: Aggregate, years: range) -> Blocks:
    """Agencies' forecasts of single rivers against the hindcasts, year by year."""
    if records := comparison.records_by_river(result, aggregate, years):
        yield from (paragraph(sentences.against_issued_by_river(record)) for record in records)
        yield table(exhibits.against_issued_by_river, result, aggregate, years)
    elif only_ages(result) and result.dataset.named(ISSUED):
        yield paragraph("Issued forecasts are of whole runs, so they are not compared with hindcasts of chosen ages.")


def unscored_years(result: Forecast, aggregate: Aggregate, years: range) -> Blocks:
    """What can be said of years in which the aggregate has no record: why not, and how its rivers fared."""
    yield Headline(sentences.nothing_to_score(result, aggregate, years))
    yield paragraph("Choose earlier years, or one of the places below.")
    yield table(exhibits.by_place, result, years)
    yield from against_agencies(result, aggregate, years)


def windows(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> Blocks:
    yield chart(exhibits.windows_chart, result, aggregate, years, percent)
    yield table(exhibits.by_window, result, aggregate, years)


def corrections(result: Forecast, aggregate: Aggregate, years: range) -> Blocks:
    yield table(exhibits.by_correction, result, aggregate, years)


def one_correction(result: Forecast, aggregate: Aggregate, years: range, percent: bool, kind: str) -> Blocks:
    yield chart(exhibits.corrected_errors, result, aggregate, years, percent, kind)
    yield paragraph(sentences.how_the_correction_is_fitted(result, kind))
    yield chart(exhibits.error_model_chart, result, TOTAL_RUN if kind == "steady" else aggregate, years, kind)


def ranges(result: Forecast, aggregate: Aggregate, years: range) -> Blocks:
    yield chart(exhibits.against_actuals, result, aggregate, years)
    yield table(exhibits.held_by_method, result, aggregate, years)


def odds_checked(result: Forecast, aggregate: Aggregate, years: range) -> Blocks:
    if not (record := sentences.odds_record(result, aggregate, years)):
        yield paragraph("No hindcast of these years has a range, so there are no odds to check.")
        return
    yield paragraph(record)
    yield chart(exhibits.reliability, result, aggregate, years)
    yield paragraph(
        "Each hindcast says, for any number of fish, how likely the run is to fall below it.",
        "Points under the dotted line mean that runs were larger than the odds said, and points over it smaller.",
    )
    yield table(exhibits.odds_against_outcomes, result, aggregate, years)
    yield from goals.record(result, aggregate, years)


def every_place_and_year(result: Forecast, aggregate: Aggregate, years: range) -> Blocks:
    yield table(exhibits.by_place, result, years)
    yield table(exhibits.by_year, result, aggregate, years)


def slides(result: Forecast) -> Iterator[Slide]:
    if has_record(result):
        headline = partial(sentences.track_record_headline, numbers.recent_record(result), TOTAL_RUN)
        past = chart(exhibits.against_actuals, result, TOTAL_RUN, numbers.recent_years(result))
        yield Slide("record", "Track record", headline, past)
