"""Catch, pounds and fish size by district, the odds of missing a goal, and how past catch forecasts did."""

import streamlit as st

from forecast_core.display.stamp import method_and_choices, subject_line
from forecast_core.notes import Severity
from forecast_core.topics.harvest.exhibits import (
    cards_note,
    catch_by_river,
    catch_by_year,
    catch_hindcasts,
    catch_scores,
    division_of_run,
    issued_by_year,
    surplus_by_river,
)
from forecast_core.topics.harvest.notes import harvest_notes
from forecast_core.topics.harvest.numbers import has_catch, has_harvest, has_surplus
from forecast_core.topics.harvest.record import issued_scores
from forecast_core.topics.harvest.sentences import (
    catch_headline,
    catch_that_came,
    catch_track_record,
    goal_effect,
    issued_track_record,
    run_division,
    surplus_over_goals,
    weight_track_record,
)
from pages.widgets import controls, frame, odds, show

result = frame.forecast()
notes, track_record = harvest_notes(result), catch_track_record(result)

show.subject(subject_line(result))
show.headline(catch_headline(result))
show.notes(note for note in notes if note.severity > Severity.INFO)
show.district_cards(result)
show.text(
    catch_that_came(result),
    run_division(result),
    surplus_over_goals(result),
    track_record,
    f"{method_and_choices(result)}.",
)
show.text(cards_note(result), *(note for note in notes if note.severity == Severity.INFO))

part = controls.tabs("view", {"odds": "Odds", "rivers": "By river", "record": "Past forecasts"})
if part == "odds":
    odds.draw(result)
elif part == "rivers":
    if has_catch(result):
        show.table(division_of_run, result)
        show.table(catch_by_river, result)
    if has_surplus(result):
        show.text(goal_effect(result))
        show.table(surplus_by_river, result)
    if not has_harvest(result):
        st.info("A river needs escapements for a catch, or a goal for a surplus.")
elif not has_catch(result):
    st.info("No catch is forecast, so there are no hindcasts of it to score.")
else:
    show.text(issued_track_record(result), weight_track_record(result))
    if track_record:
        show.chart(catch_hindcasts, result)
    show.table(catch_scores, result)
    if track_record and (by_year := controls.folded("Year by year", "catch_years")).open:
        with by_year:
            show.table(catch_by_year, result)
            if issued_scores(result):
                show.table(issued_by_year, result)
