"""Is the run early or late, big or small, and will each river make its goal?

A `day` is a day of the season. Day 0 is before any count.
"""

from forecast_core.display.blocks import Blocks, Headline, chart, notes, paragraph, table
from forecast_core.inseason.caveats import notes_on
from forecast_core.inseason.season import Estimate, Season
from forecast_core.notes import Kind, Note, Severity
from forecast_core.topics.in_season import exhibits, sentences
from forecast_core.topics.in_season.numbers import SeasonRecord


def headline(season: Season, day: int) -> Blocks:
    yield Headline(sentences.headline(season, day))


def key_figures(season: Season, day: int) -> Blocks:
    """The count to date and the days ahead, with any cautions."""
    if season.has_counts(day):
        yield exhibits.key_figures(season, day)
    yield notes(note for note in _notes(season, day) if note.severity > Severity.INFO)


def charts(season: Season, place: Estimate, day: int) -> Blocks:
    """One place's count to date, and its forecast as it moved from day to day."""
    if day:
        yield chart(exhibits.run_to_date, season, place, day, source=sentences.stamp(season))
        yield chart(exhibits.forecast_by_day, season, place, day, source=sentences.stamp(season))


def details(season: Season, day: int) -> Blocks:
    background = (note for note in _notes(season, day) if note.severity == Severity.INFO)
    curve = sentences.USUAL_CURVE if day else None
    yield paragraph(*sentences.details(season, day), sentences.what_came(season), *background, curve)


def by_place(season: Season, day: int) -> Blocks:
    """Each district's run, or its usual dates before the season, and each river's escapement against its goal."""
    stamp = sentences.stamp(season)
    if day:
        yield table(exhibits.districts, season, day, source=stamp)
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
        if any(stock.goal_lower or stock.goal_upper for stock in season.dataset.stocks):
            yield table(exhibits.goal_record_by_date, season, record, source=stamp)


def _notes(season: Season, day: int) -> list[Note]:
    """The day's notes, but for the one on simulated data, which every stamp carries."""
    return [note for note in notes_on(season, day) if note.kind != Kind.SIMULATED]
