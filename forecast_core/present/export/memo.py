"""The forecast as a Word memo, laid out as agencies lay out their forecast releases."""

import datetime

from forecast_core.analysis import harvest
from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.harvest_notes import harvest_notes
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.result import Forecast
from forecast_core.notes import Severity
from forecast_core.present import provenance
from forecast_core.present.export import contents, memo_figures
from forecast_core.present.export.word import WordDocument
from forecast_core.present.sentences import harvest as catch_sentences
from forecast_core.present.sentences import release
from forecast_core.present.sentences.forecast import range_basis, second_opinion, what_came
from forecast_core.present.sentences.hindcasts import odds_record, track_record_headline
from forecast_core.present.sentences.odds import any_shortfall
from forecast_core.present.tables import forecast as run_tables
from forecast_core.present.tables import harvest as catch_tables
from forecast_core.present.tables import hindcasts as record_tables


def write(result: Forecast, author: str = "", contact: str = "") -> bytes:
    title, today = contents.title(result), datetime.date.today()
    memo = WordDocument(
        title, author or "Runcast", contents.banner(result), contents.UNOFFICIAL, result.dataset.simulated
    )
    memo.paragraph(f"{today:%B} {today.day}, {today.year}.", contents.UNOFFICIAL)
    memo.paragraph(author, lead="Prepared by:")
    memo.paragraph(contact, lead="Contact:")
    for section in (_opening, _districts, _record, _methods, _figures_and_tables):
        section(memo, result)
    memo.table(contents.about(result))
    return memo.to_bytes()


def _opening(memo: WordDocument, result: Forecast) -> None:
    memo.heading("The forecast, in fish")
    for label, value in release.opening_figures(result):
        memo.paragraph(value, lead=f"{label}:", style="List Bullet")
    for alert in result.alerts:
        memo.paragraph(alert, lead="Note:")
    memo.paragraph(release.against_past_years(result, "run"), release.age_composition(result), what_came(result))
    memo.paragraph(
        release.against_past_years(result, "catch"),
        release.weight_of_catch(result),
        catch_sentences.catch_that_came(result),
        *(note for note in harvest_notes(result) if note.severity >= Severity.WARNING),
    )
    memo.paragraph(any_shortfall(result))


def _districts(memo: WordDocument, result: Forecast) -> None:
    districts = harvest.harvest_districts(result)
    memo.heading("By district" if any(each.level == "district" for each in districts) else "By river")
    for district in districts:
        memo.paragraph(*release.district_paragraph(result, district), lead=f"{district.label}.")


def _record(memo: WordDocument, result: Forecast) -> None:
    memo.heading("How such forecasts have fared")
    if not len((record := track_record.recent(result)).covered):
        memo.paragraph("These data are too short to test the method on past years.")
        return
    memo.paragraph(
        "The method was tested by hindcasts: forecasts of past years, each made from the years before it alone.",
        track_record_headline(record, TOTAL_RUN),
        odds_record(result, TOTAL_RUN, track_record.recent_years(result)),
        second_opinion(result),
    )
    memo.paragraph(
        catch_sentences.catch_track_record(result),
        catch_sentences.issued_track_record(result),
        catch_sentences.weight_track_record(result),
    )


def _methods(memo: WordDocument, result: Forecast) -> None:
    memo.heading("Methods")
    method = f"{provenance.how(result)}."
    memo.paragraph(method, result.method.summary, release.correction_in_fish(result), range_basis(result))
    if harvest.has_catch(result):
        memo.paragraph(
            "The catch is the run less the escapement that runs of this size have lately produced in each river. "
            "The surplus is the run less the escapement goals: what could be taken if every river just met its goal."
        )
    memo.paragraph(*result.caveats)


def _figures_and_tables(memo: WordDocument, result: Forecast) -> None:
    memo.heading("Figures and tables")
    for caption, png in memo_figures.figures(result):
        memo.figure(caption, png)
    years = track_record.recent_years(result)
    tables = [run_tables.by_river(result)]
    if harvest.has_harvest(result):
        tables += [catch_tables.by_district(result), catch_tables.harvest_by_river(result)]
    if len(track_record.recent(result).covered):
        tables += [build(result, TOTAL_RUN, years) for build in (record_tables.by_year, record_tables.against_issued)]
    if harvest.has_catch(result):
        tables.append(catch_tables.catch_by_year(result))
    for table in tables:
        if len(table.frame):
            memo.table(table)
