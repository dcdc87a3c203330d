"""The bulletin's sections, in the order that a reader on a boat wants them."""

from __future__ import annotations

from collections.abc import Iterable

from forecast_core.data.history import coming_year
from forecast_core.display.blocks import Block, Blocks, Cards, Heading, Headline, chart, notes, paragraph, table
from forecast_core.export.bulletin.edition import Edition
from forecast_core.inseason.catch import division
from forecast_core.inseason.caveats import doubt
from forecast_core.inseason.season import Season
from forecast_core.notes import Severity
from forecast_core.topics import goals, in_season, outlook, review, run
from forecast_core.topics.in_season import catch


def lead(edition: Edition) -> Blocks:
    """The number, every alert, and the catch. No bulletin is too large to have these."""
    issued = edition.review
    if season := edition.season:
        yield from in_season.headline(season, season.last_report)
        yield notes(edition.alerts)
        yield from _latest_day(season, season.last_report)
        yield Heading("The forecast before the season")
        yield paragraph(review.sentences.issued_headline(edition.issue), review.sentences.provenance(issued))
    elif issued.has_counts:
        yield from review.opening(issued)
        yield notes(edition.alerts)
        if (coming := coming_year(edition.dataset)) > edition.issue.season:
            yield paragraph(f"No forecast has been issued for {coming} yet.")
        return
    else:
        yield Headline(review.sentences.issued_headline(edition.issue))
        if sum(issue.season == edition.issue.season for issue in edition.dataset.issues) > 1:
            yield paragraph(review.sentences.provenance(issued))
        yield notes(edition.alerts)
    yield from review.catch_as_issued(issued)


def rest(edition: Edition) -> Blocks:
    issued, result = edition.review, edition.result
    if edition.stage == "review":
        yield from review.for_a_phone(issued)
    else:
        yield from review.run_as_issued(issued)
        if result and not edition.season:
            yield from run.against_past_runs(result)
        if not edition.season or not division(edition.season).rivers:
            chances = list(goals.chances(result)) if result and len(goals.numbers.endings(result)) else []
            yield from _under("Escapement goals, before the season", chances or review.escapement_as_issued(issued))
        if result and edition.outlook:
            yield from outlook.in_brief(result)
        else:
            yield paragraph(
                "There is no outlook for later years, because the issued forecast cannot be made again here."
            )
        if last := review.of_season(edition.dataset, edition.issue.season - 1):
            yield Heading(f"How the {last.issue.season} forecast did")
            yield paragraph(review.sentences.headline(last), review.sentences.ranges(last))
    cautions = (note for note in edition.issue.notes if note.severity == Severity.WARNING)
    yield from _under("Notes on the issued forecast", [paragraph(note) for note in cautions])


def _latest_day(season: Season, day: int) -> Blocks:
    yield notes(note for note in in_season.sentences.cautions(season, day) if note.severity < Severity.ALERT)
    if doubt(season, day):
        return
    stamp, divided = in_season.sentences.stamp(season, day), division(season)
    if divided.fished:
        yield Heading("Catch and the days ahead")
        yield paragraph(catch.sentences.headline(season, day))
        # The issued catch stands below, frozen, where today's data may put the preseason one elsewhere.
        yield Cards(
            tuple(
                card._replace(facts=tuple(fact for fact in card.facts if fact[0] != "Preseason"))
                for card in catch.exhibits.district_cards(season, day).cards
            )
        )
        if len(season.districts) > 1:
            yield paragraph(catch.sentences.LANDINGS)
    if divided.rivers:
        yield Heading("Rivers against their goals")
        yield table(in_season.exhibits.escapement, season, day, source=stamp)
    yield Heading("The run so far")
    yield paragraph("In season, the run is the inshore catch and escapement that the daily counts cover.")
    yield paragraph(*in_season.sentences.details(season, day), *in_season.sentences.background(season, day))
    yield chart(in_season.exhibits.run_to_date, season, season.total, day, source=stamp)


def _under(heading: str, blocks: Iterable[Block]) -> Blocks:
    if found := list(blocks):
        yield Heading(heading)
        yield from found
