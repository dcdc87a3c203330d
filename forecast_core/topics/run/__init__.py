"""How many fish will come, how sure is that, where will they go, and why does it differ from last year?"""

from collections.abc import Iterator
from functools import partial
from math import isnan

from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.display.blocks import Blocks, Heading, Headline, Slide, chart, notes, paragraph, table
from forecast_core.display.stamp import method_and_choices
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers
from forecast_core.notes import Severity
from forecast_core.topics import harvest, hindcasts, review
from forecast_core.topics.harvest.notes import harvest_notes
from forecast_core.topics.harvest.numbers import (
    harvest_districts,
    harvest_estimate,
    has_catch,
    kind_of_place,
    leads_with_surplus,
)
from forecast_core.topics.harvest.sentences import catch_that_came, partial_harvest
from forecast_core.topics.hindcasts.comparison import last_forecast
from forecast_core.topics.run import exhibits, numbers, sentences
from forecast_core.topics.run.map import has_map, run_map

_SLIDE_FONT_SIZE = 16  # of the map's labels


def opening(result: Forecast, remark: str | None = None) -> Blocks:
    """The headline, and the few remarks that belong beside it. `remark` is one of the page's own.

    It follows `review.before_recomputed`, which holds the headline where the numbers are no longer those issued.
    """
    headline = sentences.run_headline(result)
    yield paragraph(headline, lead="Recomputed:") if review.outdated_issue(result) else Headline(headline)
    yield paragraph(
        sentences.what_came(result),
        remark,
        sentences.simple_rule(result) if result.settings.method == "ensemble" else None,
    )


def against_past_runs(result: Forecast) -> Blocks:
    yield chart(exhibits.run_history, result)


def basis_and_caveats(result: Forecast) -> Blocks:
    yield paragraph(f"{method_and_choices(result)}.", *_correction(result), sentences.range_basis(result))
    yield notes([*result.caveats, *(note for note in harvest_notes(result) if note.severity > Severity.INFO)])


def _correction(result: Forecast) -> tuple[str | None, ...]:
    """What the correction did and which rivers it left alone, if one is on."""
    applied = sentences.correction_in_fish(result) if numbers.applied_corrections(result) else None
    return applied, sentences.uncorrected_rivers(result)


def since_last_year(result: Forecast) -> Blocks:
    """How the last forecast did, and why this one differs from the last run."""
    how_it_did, why_it_differs = sentences.last_year_headings(result)
    record = sentences.how_the_last_did(result), sentences.issued_record(result), hindcasts.record_by_river(result)
    if any(record) or numbers.last_review(result):
        yield Heading(how_it_did)
        yield from last_issue(result)
        yield from (paragraph(text) for text in record)
        yield from last_year_by_river(result)
    if why := sentences.why_it_differs(result):
        yield Heading(why_it_differs)
        yield paragraph(why)
        yield table(exhibits.from_last_run, result)


def last_issue(result: Forecast) -> Blocks:
    """The review of the forecast that was issued for the last season."""
    if last := numbers.last_review(result):
        yield from review.in_brief(last)
        yield paragraph(sentences.others_issued(result, last))


def last_issue_reviewed(result: Forecast) -> Blocks:
    if last := numbers.last_review(result):
        yield Heading(f"Review of the {last.issue.season} forecast")
        yield from last_issue(result)


def from_run_to_catch(result: Forecast) -> Blocks:
    if has_catch(result):
        yield table(exhibits.to_catch, result)


def release_opening(result: Forecast) -> Blocks:
    yield from review.before_recomputed(result)
    if not review.outdated_issue(result):
        yield Heading("The forecast, in fish")
    for label, value in sentences.opening_figures(result):
        yield paragraph(value, lead=f"{label}:", bullet=True)
    for alert in result.alerts:
        yield paragraph(alert, lead="Note:")
    yield paragraph(
        sentences.against_past_years(result, "run"),
        sentences.age_composition(result),
        sentences.escapement_goals(result, TOTAL_RUN) if len(forecast_rivers(result)) == 1 else None,
        sentences.what_came(result),
    )
    yield paragraph(
        sentences.against_past_years(result, "catch"),
        sentences.weight_of_catch(result),
        catch_that_came(result),
        *(note for note in harvest_notes(result) if note.severity >= Severity.WARNING),
    )


def districts_in_words(result: Forecast) -> Blocks:
    if len(forecast_rivers(result)) < 2:
        return
    yield Heading(f"By {kind_of_place(result)}")
    for district in harvest_districts(result):
        yield paragraph(*sentences.district_paragraph(result, district), lead=f"{district.label}.")


def record_in_words(result: Forecast) -> Blocks:
    yield Heading("How such forecasts have fared")
    if not hindcasts.has_record(result):
        yield paragraph("These data are too short to test the method on past years.")
        return
    yield paragraph(*hindcasts.record_sentences(result), sentences.second_opinion(result))
    yield paragraph(sentences.how_the_last_did(result), sentences.issued_record(result))
    yield from harvest.record_in_words(result)


def methods_in_words(result: Forecast) -> Blocks:
    yield Heading("Methods")
    yield paragraph(
        f"{method_and_choices(result)}.",
        result.method.summary,
        sentences.correction_in_fish(result),
        sentences.uncorrected_rivers(result),
        sentences.range_basis(result),
    )
    yield from harvest.method_in_words(result)
    yield paragraph(*result.caveats)


def basis_in_brief(result: Forecast) -> Blocks:
    yield paragraph(
        sentences.what_came(result),
        sentences.issued_beside(result),
        f"{method_and_choices(result)}.",
        *_correction(result),
        sentences.range_basis(result),
        partial_harvest(result) if leads_with_surplus(result) else None,
        sentences.second_opinion(result),
    )


def by_river(result: Forecast) -> Blocks:
    yield table(exhibits.by_river, result)


def last_year_by_river(result: Forecast) -> Blocks:
    """The last forecast that an agency issued, beside this method's and the run. A review takes its place."""
    if numbers.last_review(result):
        return
    if len(forecast_rivers(result)) > 1 and (last := last_forecast(result)) and last.issued:
        yield table(exhibits.last_year_by_river, result, last.year)


def percentiles(result: Forecast) -> Blocks:
    if numbers.river_forecasts(result)["upper"].notna().any():
        yield table(exhibits.percentiles, result)


def figures(result: Forecast) -> Blocks:
    """The charts of a forecast release."""
    yield from against_past_runs(result)
    if not isnan(harvest_estimate(result).catch) and numbers.past_totals(result)["catch"].notna().any():
        yield chart(exhibits.catch_history, result)
    if len(forecast_rivers(result)) > 1:
        yield chart(exhibits.river_bars, result)


def likely_misses(result: Forecast) -> Blocks:
    yield table(exhibits.likely_misses, result)


def other_choices(result: Forecast) -> Blocks:
    yield table(exhibits.by_window_and_correction, result)


def slides(result: Forecast) -> Iterator[Slide]:
    headline = partial(sentences.run_headline, result, with_range=True)
    past_runs = chart(exhibits.run_history, result)
    if review.outdated_issue(result):
        yield Slide("forecast", "Recomputed", lambda: f"Recomputed, not issued: {headline()}", past_runs)
    else:
        yield Slide("forecast", "The forecast", headline, past_runs)
    if has_map(result):
        yield Slide(
            "map",
            "Where",
            partial(sentences.strongest_and_weakest_places, result),
            chart(run_map, result, _SLIDE_FONT_SIZE),
        )
    if len(forecast_rivers(result)) > 1 and result.total > 0:
        largest = partial(sentences.largest_district, result)
        title = "By district and river" if kind_of_place(result) == "district" else "By river"
        yield Slide("rivers", title, largest, chart(exhibits.district_bars, result))
    if len(numbers.run_by_age(result).dropna()) > 1:
        yield Slide("ages", "By age", partial(sentences.leading_ages, result), chart(exhibits.age_bars, result))


def risk_slides(result: Forecast) -> Iterator[Slide]:
    if not isnan(result.upper):
        widest = partial(sentences.widest_range, result)
        yield Slide("risks", "What could make it wrong", widest, chart(exhibits.widest_ranges, result))
