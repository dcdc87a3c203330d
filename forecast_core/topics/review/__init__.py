"""What was issued, and how did it fare?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.display.blocks import Blocks, Heading, Headline, Slide, chart, notes, paragraph, table
from forecast_core.engine.issued import State, standing
from forecast_core.engine.result import Forecast
from forecast_core.notes import Severity
from forecast_core.topics.review import exhibits, sentences
from forecast_core.topics.review.numbers import Review, review_issue, reviews


def as_issued(dataset: Dataset, issue: Issue) -> Blocks:
    """The frozen numbers, with the alerts that went with them."""
    review = review_issue(dataset, issue)
    yield Headline(sentences.issued_headline(issue))
    yield paragraph(sentences.provenance(review), sentences.issued_catch(issue))
    yield notes(note for note in issue.notes if note.severity == Severity.ALERT)
    yield table(exhibits.issued_numbers, review, source=sentences.stamp(review))


def catch_as_issued(review: Review) -> Blocks:
    if review.rows["inshore_catch"].notna().any():
        yield paragraph(sentences.issued_catch(review.issue))
        yield table(exhibits.issued_catch, review, source=sentences.stamp(review))
    else:
        yield paragraph(sentences.issued_surplus(review.issue))


def run_as_issued(review: Review) -> Blocks:
    if len(review.rivers) > 1:
        yield table(exhibits.issued_run, review, source=sentences.stamp(review))


def escapement_as_issued(review: Review) -> Blocks:
    if review.rows[["escapement", "goal_lower", "goal_upper"]].notna().any(axis=None):
        yield table(exhibits.escapement_by_place, review, source=sentences.stamp(review))


def outdated_issue(result: Forecast) -> Issue | None:
    """The issue that must lead, because the forecast has its settings but no longer its numbers."""
    return standing(result).issue if standing(result).state == State.CHANGED else None


def before_recomputed(result: Forecast) -> Blocks:
    """What goes ahead of a forecast that no longer gives the numbers issued."""
    if issue := outdated_issue(result):
        yield from as_issued(result.dataset, issue)
        yield Heading("Recomputed from today's data")


def slides(result: Forecast) -> Iterator[Slide]:
    if issue := outdated_issue(result):
        review = review_issue(result.dataset, issue)
        bars = chart(exhibits.rivers_chart, review, source=sentences.stamp(review))
        yield Slide("issued", "As issued", partial(sentences.issued_headline, issue), bars)


def history(dataset: Dataset) -> Blocks:
    if dataset.issues:
        yield table(exhibits.every_issue, dataset, dataset.name)


def opening(review: Review) -> Blocks:
    yield Headline(sentences.headline(review))
    yield paragraph(sentences.provenance(review), sentences.ranges(review), sentences.largest_miss(review))


def in_full(review: Review) -> Blocks:
    """What follows the `opening`: the run, its ages, the catch and escapement, and the overrides."""
    stamp = sentences.stamp(review)
    yield chart(exhibits.rivers_chart, review, source=stamp)
    yield table(exhibits.run_by_place if review.has_counts else exhibits.issued_numbers, review, source=stamp)
    if len(review.major_ages):
        yield Heading("By age")
        yield paragraph(sentences.largest_miss_by_age(review))
        if len(review.counted) > 1:
            yield table(exhibits.run_by_age, review, source=stamp)
        yield table(exhibits.run_by_river_and_age, review, source=stamp)
    if len(review.rivers.dropna(subset=["escapement", "actual_escapement"])):
        yield Heading("Catch and escapement")
        yield paragraph(sentences.catch_and_escapement(review))
        if review.rivers["actual_inshore_catch"].notna().any():
            yield table(exhibits.catch_by_place, review, source=stamp)
        yield table(exhibits.escapement_by_place, review, source=stamp)
    if review.overrides:
        yield Heading("Overrides")
        yield paragraph(sentences.overrides(review))
        yield table(exhibits.overrides, review, source=stamp)


def for_a_phone(review: Review) -> Blocks:
    """As `in_full`, in narrow tables and without the ages."""
    stamp = sentences.stamp(review)
    yield chart(exhibits.rivers_chart, review, source=stamp)
    yield table(exhibits.outcome, review, exhibits.run_by_place, source=stamp)
    if len(review.rivers.dropna(subset=["escapement", "actual_escapement"])):
        yield Heading("Catch and escapement")
        yield paragraph(sentences.catch_and_escapement(review))
        if review.rivers["actual_inshore_catch"].notna().any():
            yield table(exhibits.outcome, review, exhibits.catch_by_place, source=stamp)
        yield table(exhibits.outcome, review, exhibits.escapement_by_place, source=stamp)
    else:
        yield from catch_as_issued(review)
    yield paragraph(sentences.overrides(review))


def in_brief(review: Review) -> Blocks:
    """For the next season's forecast."""
    stamp = sentences.stamp(review)
    yield paragraph(sentences.headline(review), sentences.provenance(review), sentences.ranges(review))
    details = sentences.largest_miss, sentences.largest_miss_by_age, sentences.catch_and_escapement, sentences.overrides
    yield paragraph(*(sentence(review) for sentence in details))
    if len(review.rivers) > 1:
        yield table(exhibits.run_by_place, review, source=stamp)
    if review.overrides:
        yield table(exhibits.overrides, review, source=stamp)


def of_season(dataset: Dataset, season: int) -> Review | None:
    """None unless a forecast was issued for the season, and some of its run has been counted."""
    review = reviews(dataset).get(season)
    return review if review and review.has_counts else None
