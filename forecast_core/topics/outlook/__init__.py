"""How many fish will come in each of the next four years?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.display.blocks import Blocks, Heading, Slide, chart, notes, paragraph, table
from forecast_core.engine.outlook import Outlook, outlook
from forecast_core.engine.result import Forecast
from forecast_core.notes import Severity
from forecast_core.topics.outlook import exhibits, numbers, sentences


def has_later_years(coming: Outlook) -> bool:
    return len(numbers.with_a_run(coming)) > 1


def next_four_years(result: Forecast) -> Blocks:
    yield from in_brief(result)
    if has_later_years(coming := outlook(result)):
        yield table(exhibits.by_river, coming, source=result)


def in_brief(result: Forecast) -> Blocks:
    coming = outlook(result)
    yield Heading("The next four years")
    if not has_later_years(coming):
        yield paragraph(*coming.notes or [f"These data allow no forecast beyond {result.year}."])
        return
    yield paragraph(sentences.headline(coming), sentences.last_range(coming), sentences.record(coming))
    if alerts := [note for note in coming.notes if note.severity == Severity.ALERT]:
        yield notes(alerts)
    yield chart(exhibits.chart, coming, source=result)


def record(result: Forecast) -> Blocks:
    if has_later_years(coming := outlook(result)) and numbers.records(coming):
        yield table(exhibits.record_by_horizon, coming, source=result)


def tables(result: Forecast) -> Blocks:
    if has_later_years(coming := outlook(result)):
        yield table(exhibits.by_river, coming, source=result)
    yield from record(result)


def slides(result: Forecast) -> Iterator[Slide]:
    if has_later_years(coming := outlook(result)):
        picture = chart(exhibits.chart, coming, source=result)
        yield Slide("outlook", "The next four years", partial(sentences.headline, coming), picture)
