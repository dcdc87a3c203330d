"""How many fish will be caught, how many pounds is that, and how large will the fish be?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.display.blocks import Blocks, Slide, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.harvest import exhibits, numbers, sentences


def by_district(result: Forecast) -> Blocks:
    if numbers.has_harvest(result):
        yield table(exhibits.by_district, result)
        yield table(exhibits.harvest_by_river, result)


def catch_and_scores(result: Forecast) -> Blocks:
    if numbers.has_catch(result):
        yield table(exhibits.catch_by_river, result)
        yield table(exhibits.catch_scores, result)


def by_year(result: Forecast) -> Blocks:
    if numbers.has_catch(result):
        yield table(exhibits.catch_by_year, result)


def record_in_words(result: Forecast) -> Blocks:
    yield paragraph(
        sentences.catch_track_record(result),
        sentences.issued_track_record(result),
        sentences.weight_track_record(result),
    )


def method_in_words(result: Forecast) -> Blocks:
    if numbers.has_catch(result):
        yield paragraph(
            "The catch is the run less the escapement that runs of this size have lately produced in each river. "
            "The surplus is the run less the escapement goals: what could be taken if every river just met its goal."
        )


def slides(result: Forecast) -> Iterator[Slide]:
    if numbers.district_catches(result):
        yield Slide(
            "catch", "The catch", partial(sentences.leading_district, result), chart(exhibits.catch_bars, result)
        )
