"""How many fish will be caught, how many pounds is that, and how large will the fish be?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.display.blocks import Blocks, Headline, Notes, Slide, Source, chart, paragraph, table
from forecast_core.display.stamp import method_and_choices
from forecast_core.engine import summary
from forecast_core.engine.result import Forecast
from forecast_core.notes import Severity
from forecast_core.topics.harvest import exhibits, numbers, pounds, record, sentences
from forecast_core.topics.harvest.notes import harvest_notes


def overview(result: Forecast) -> Blocks:
    """The catch in one sentence, a card for every district, and how far to trust them."""
    remarks = harvest_notes(result)
    yield Headline(sentences.catch_headline(result))
    yield Notes(tuple(note for note in remarks if note.severity > Severity.INFO))
    yield exhibits.district_cards(result)
    yield paragraph(
        sentences.catch_that_came(result),
        sentences.run_division(result),
        sentences.surplus_over_goals(result) if numbers.leads_with_surplus(result) else None,
        sentences.catch_track_record(result),
        f"{method_and_choices(result)}.",
    )
    yield paragraph(
        sentences.about_districts(result),
        sentences.about_actual_catch(result),
        *(note for note in remarks if note.severity == Severity.INFO),
    )


def value(places: pounds.PoundsByPlace, price: float, level: float, source: Source) -> Blocks:
    """What these pounds are worth at the user's price."""
    yield paragraph(pounds.value_in_words(places, price, level))
    if len(places) > 1:
        yield table(pounds.value_by_place, places, price, level, source=source)


def as_before_the_season(result: Forecast) -> Blocks:
    yield Notes((f"These are the preseason figures for {result.year}. They do not follow the season's counts.",))


def by_district(result: Forecast) -> Blocks:
    if numbers.has_harvest(result):
        yield table(exhibits.by_district, result)
        yield table(exhibits.harvest_by_river, result)


def catch_by_river(result: Forecast) -> Blocks:
    if numbers.has_catch(result):
        yield table(exhibits.catch_by_river, result)


def by_river(result: Forecast) -> Blocks:
    if numbers.has_catch(result):
        yield table(exhibits.division_of_run, result)
    yield from catch_by_river(result)
    if numbers.has_surplus(result):
        yield table(exhibits.surplus_by_river, result)


def chance_of_more_than(result: Forecast, threshold: float) -> Blocks:
    yield paragraph(sentences.chance_above(result, threshold))
    yield chart(exhibits.exceedance, result)


def scores(result: Forecast) -> Blocks:
    if numbers.has_catch(result):
        yield table(exhibits.catch_scores, result)


def catch_and_scores(result: Forecast) -> Blocks:
    if len(summary.forecast_rivers(result)) > 1:  # one stock's row would repeat that of `by_district`
        yield from catch_by_river(result)
    yield from scores(result)


def past_forecasts(result: Forecast) -> Blocks:
    yield paragraph(sentences.issued_track_record(result), sentences.weight_track_record(result))
    if record.has_record(result):
        yield chart(exhibits.catch_hindcasts, result)
    yield from scores(result)


def by_year(result: Forecast) -> Blocks:
    if record.has_record(result):
        yield table(exhibits.catch_by_year, result)


def beside_issued(result: Forecast) -> Blocks:
    if record.issued_scores(result):
        yield table(exhibits.issued_by_year, result)


def record_in_words(result: Forecast) -> Blocks:
    yield paragraph(
        sentences.catch_track_record(result),
        sentences.issued_track_record(result),
        sentences.weight_track_record(result),
    )


def method_in_words(result: Forecast) -> Blocks:
    if numbers.has_catch(result):
        yield paragraph(
            "The catch is the run less the escapement that runs of this size have lately produced in each river, "
            "moved by any proposed goal. "
            "The surplus is the run less the escapement goals: what could be taken if every river just met its goal."
        )


def slides(result: Forecast) -> Iterator[Slide]:
    if numbers.district_catches(result):
        yield Slide(
            "catch", "The catch", partial(sentences.leading_district, result), chart(exhibits.catch_bars, result)
        )
