"""The goal review in Word: for each stock the standard figures and tables, and any proposal against today's goal."""

import datetime

from forecast_core.display.blocks import Blocks, Heading, notes, paragraph
from forecast_core.display.stamp import stamp
from forecast_core.engine.result import Forecast
from forecast_core.export.word import WordDocument
from forecast_core.notes import Severity
from forecast_core.topics import goals, yields
from forecast_core.topics.what_if.numbers import has_changes, without_changes
from forecast_core.topics.what_if.sentences import effect_of_change
from forecast_core.topics.yields.numbers import Review
from forecast_core.version import __version__

_UNOFFICIAL = "Made with Runcast. This is not an official goal review of any agency."
_SECTIONS = (
    yields.opening,
    yields.basis,
    yields.goals_of_the_day,
    yields.figures,
    yields.parameters,
    yields.above_goal,
    yields.long_run,
)


def write(reviewed: tuple[Review, ...], in_full: tuple[Review, ...]) -> bytes:
    """All that are `reviewed` are in the opening table, and those `in_full` have a part of their own."""
    dataset, source, today = reviewed[0].dataset, reviewed[0].source, datetime.date.today()
    title = f"{dataset.name}: escapement goal review"
    banner = f"{'SIMULATED DATA, not a real review · ' if dataset.simulated else ''}{title} · Runcast {__version__}"
    document = WordDocument(title, "Runcast", banner, _UNOFFICIAL, dataset.simulated)
    document.paragraph(f"{today:%B} {today.day}, {today.year}.", _UNOFFICIAL)
    document.blocks(yields.every_stock(reviewed))
    for review in in_full:
        document.heading(review.name)
        document.blocks(block for section in _SECTIONS for block in section(review))
    if isinstance(source, Forecast):
        document.blocks(_next_season(source))
    if remarks := (*dataset.warnings, *dataset.notes):
        document.heading("About the data")
        document.blocks([notes(remarks)])
    return document.to_bytes()


def _next_season(result: Forecast) -> Blocks:
    if not list(goals.chances_by_river(result)):
        return
    yield Heading(f"The {result.year} season")
    yield paragraph(stamp(result), lead="Forecast:")
    if has_changes(result.settings):
        yield paragraph(effect_of_change(result, without_changes(result.dataset, result.settings)))
    yield from goals.chances(result)
    yield notes(note for note in result.notes if note.severity == Severity.ALERT)
