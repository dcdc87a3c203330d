"""Is the run early or late, big or small, and will each river make its goal?

A `day` is a day of the season. Day 0 is before any count.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from forecast_core.display.blocks import Blocks, Heading, Headline, Notes, Slide, chart, notes, paragraph, table
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.inseason.caveats import alerts_on, doubt
from forecast_core.inseason.season import Estimate, Season
from forecast_core.topics.in_season import catch, exhibits, sentences
from forecast_core.topics.in_season.catch.numbers import season_under_way
from forecast_core.topics.in_season.numbers import SeasonRecord


def under_way(result: Forecast) -> Blocks:
    """Beside a preseason forecast whose season is being counted: the latest numbers, and any alerts on the counts."""
    if season := season_under_way(result):
        alerts = (alert for alert in alerts_on(season, season.last_report) if alert not in result.alerts)
        yield Notes((catch.sentences.beside_preseason(result, season), *alerts))


def run_under_way(result: Forecast) -> Blocks:
    if (season := season_under_way(result)) and not doubt(season, day := season.last_report):
        yield Heading(f"The update of {sentences.date_of(season, day)}, from daily counts")
        yield table(exhibits.districts, season, day, source=sentences.stamp(season, day))
        yield table(exhibits.escapement, season, day, source=sentences.stamp(season, day))


def goals_under_way(result: Forecast) -> Blocks:
    """Each river's latest chances, to go before its preseason ones."""
    if season := season_under_way(result):
        day = season.last_report
        yield notes(note for note in sentences.cautions(season, day) if note not in result.alerts)
        if warning := doubt(season, day):
            yield Notes((warning,))
        else:
            yield table(exhibits.escapement, season, day, source=sentences.stamp(season, day))


def catch_under_way(result: Forecast) -> Blocks:
    if (season := season_under_way(result)) and not doubt(season, season.last_report):
        for section in (catch.by_district, catch.in_pounds, catch.next_days):
            yield from section(season, season.last_report)


def slides(result: Forecast) -> Iterator[Slide]:
    if season := season_under_way(result):
        day = season.last_report
        stamp = sentences.stamp(season, day)
        shown = chart(exhibits.run_to_date, season, season.total, day, source=stamp)
        if doubt(season, day):  # that chart would draw the forecast that the sentence withholds
            shown = chart(exhibits.arrival_chart, season, source=stamp)
        yield Slide("season", "The season so far", partial(catch.sentences.under_way, season), shown)


def headline(season: Season, day: int) -> Blocks:
    yield Headline(sentences.headline(season, day))


def key_figures(season: Season, place: Estimate, day: int) -> Blocks:
    """One place's count to date and the days ahead, with any cautions."""
    if season.has_counts(day) and not doubt(season, day):
        yield exhibits.key_figures(season, place, day)
    yield notes(sentences.cautions(season, day))


def charts(season: Season, place: Estimate, day: int) -> Blocks:
    """One place's count to date, and its forecast as it moved from day to day."""
    if day and not doubt(season, day):
        yield chart(exhibits.run_to_date, season, place, day, source=sentences.stamp(season, day))
        yield chart(exhibits.forecast_by_day, season, place, day, source=sentences.stamp(season, day))


def details(season: Season, day: int) -> Blocks:
    background = sentences.background(season, day)
    curve = sentences.USUAL_CURVE if day and not doubt(season, day) else None
    yield paragraph(*sentences.details(season, day), sentences.what_came(season), *background, curve)


def by_place(season: Season, day: int) -> Blocks:
    """Each district's run and catch, or its usual dates before the season, and each river's escapement."""
    if doubt(season, day):
        return
    stamp = sentences.stamp(season, day)
    if day:
        yield table(exhibits.districts, season, day, source=stamp)
        yield from catch.by_district(season, day)
    else:
        yield chart(exhibits.arrival_chart, season, source=stamp)
        yield table(exhibits.arrival, season, source=stamp)
    yield table(exhibits.escapement, season, day, source=stamp)


def record_headline(season: Season, record: SeasonRecord | None) -> Blocks:
    yield Headline(sentences.record_headline(season, record))


def past_seasons(season: Season, record: SeasonRecord | None) -> Blocks:
    if record:
        stamp = sentences.stamp(record.seasons[0], with_year=False)
        yield chart(exhibits.record_chart, season, record, source=stamp)
        yield table(exhibits.record_by_date, season, record, source=stamp)
        if not np.isnan(goals_in_force(season.dataset).lowest).all():
            yield table(exhibits.goal_record_by_date, season, record, source=stamp)
