"""How much of the run will be caught, where and when? These catches are landings, of any river's fish."""

from collections.abc import Collection
from math import isnan

from forecast_core.display.blocks import Blocks, Headline, chart, notes, paragraph, table
from forecast_core.inseason.catch import Parts, division
from forecast_core.inseason.caveats import doubt
from forecast_core.inseason.season import Season
from forecast_core.topics.in_season.catch import exhibits, numbers, sentences
from forecast_core.topics.in_season.sentences import cautions, stamp


def overview(season: Season, day: int, already_shown: Collection[str] = ()) -> Blocks:
    """The catch in one sentence, and a card for every district."""
    yield Headline(sentences.headline(season, day))
    yield notes(note for note in cautions(season, day) if note not in already_shown)
    if not doubt(season, day):
        yield exhibits.district_cards(season, day)
        yield paragraph(sentences.against_preseason(season, day), sentences.about_landings(season))


def by_district(season: Season, day: int) -> Blocks:
    if division(season).fished:
        yield table(exhibits.season_catch, season, day, source=stamp(season, day))


def in_pounds(season: Season, day: int) -> Blocks:
    if division(season).fished and numbers.pounds_by_place(season, day):
        yield table(exhibits.season_pounds, season, day, source=stamp(season, day))


def next_days(season: Season, day: int) -> Blocks:
    if day and division(season).fished:
        for days in (3, 7):
            yield table(exhibits.next_days, season, day, days, source=stamp(season, day))


def busiest_days(season: Season, parts: Parts, day: int, capacity: float | None = None, pounds: bool = False) -> Blocks:
    """The biggest day, and the days over a daily `capacity`, which is in fish unless `pounds`."""
    yield paragraph(sentences.biggest_day(season, parts, day))
    if capacity is not None and not (pounds and isnan(numbers.weight_of(season, parts, day).pounds)):
        yield paragraph(sentences.over_capacity(season, parts, day, capacity, pounds))


def by_week(season: Season, parts: Parts, day: int) -> Blocks:
    yield chart(exhibits.weeks_chart, season, parts, day, source=stamp(season, day))
    yield table(exhibits.by_week, season, parts, day, source=stamp(season, day))
    if not day:
        yield paragraph(sentences.about_landings(season))
