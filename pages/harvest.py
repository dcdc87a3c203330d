"""Catch, pounds and fish size by district, the odds of missing a goal, and how past catch forecasts did."""

import streamlit as st

from forecast_core.display.stamp import subject_line
from forecast_core.topics import harvest
from forecast_core.topics.harvest.numbers import has_catch, has_harvest
from forecast_core.topics.harvest.record import has_record
from pages.widgets import controls, frame, odds, show

result = frame.forecast()
show.style("harvest.css")
show.subject(subject_line(result))
show.blocks(harvest.overview(result))

part = controls.tabs("view", {"odds": "Odds", "rivers": "By river", "record": "Past forecasts"})
if part == "odds":
    odds.draw(result)
elif part == "rivers":
    show.blocks(harvest.by_river(result))
    if not has_harvest(result):
        st.info("A river needs escapements for a catch, or a goal for a surplus.")
elif not has_catch(result):
    st.info("No catch is forecast, so there are no hindcasts of it to score.")
else:
    show.blocks(harvest.past_forecasts(result))
    if has_record(result) and (by_year := controls.folded("Year by year", "catch_years")).open:
        with by_year:
            show.blocks(harvest.by_year(result), harvest.beside_issued(result))
