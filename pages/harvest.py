"""Catch, pounds and fish size by district, the odds of missing a goal, and how past catch forecasts did."""

import streamlit as st

from forecast_core.analysis import harvest, harvest_record
from forecast_core.analysis.harvest_notes import harvest_notes
from forecast_core.notes import Severity
from forecast_core.present import provenance
from forecast_core.present.figures import harvest as figures
from forecast_core.present.harvest_cards import cards_note
from forecast_core.present.sentences import harvest as sentences
from forecast_core.present.sentences.forecast import subject_line
from forecast_core.present.tables import harvest as tables
from pages.common import controls, decisions, frame, harvest_cards, show

result = frame.forecast()
notes, track_record = harvest_notes(result), sentences.catch_track_record(result)

show.subject(subject_line(result))
show.headline(sentences.catch_headline(result))
show.notes(note for note in notes if note.severity > Severity.INFO)
harvest_cards.draw(result)
show.text(
    sentences.catch_that_came(result),
    sentences.run_division(result),
    sentences.surplus_over_goals(result),
    track_record,
    f"{provenance.how(result)}.",
)
show.text(cards_note(result), *(note for note in notes if note.severity == Severity.INFO))

part = controls.tabs("view", {"odds": "Odds", "rivers": "By river", "record": "Past forecasts"})
if part == "odds":
    decisions.draw(result)
elif part == "rivers":
    if harvest.has_catch(result):
        show.table(tables.division_of_run, result)
        show.table(tables.catch_by_river, result)
    if harvest.has_surplus(result):
        show.text(sentences.goal_effect(result))
        show.table(tables.surplus_by_river, result)
    if not harvest.has_harvest(result):
        st.info("A river needs escapements for a catch, or a goal for a surplus.")
elif not harvest.has_catch(result):
    st.info("No catch is forecast, so there are no hindcasts of it to score.")
else:
    show.text(sentences.issued_track_record(result), sentences.weight_track_record(result))
    if track_record:
        show.chart(figures.catch_hindcasts, result)
    show.table(tables.catch_scores, result)
    if track_record and (by_year := controls.folded("Year by year", "catch_years")).open:
        with by_year:
            show.table(tables.catch_by_year, result)
            if harvest_record.issued_scores(result):
                show.table(tables.issued_by_year, result)
