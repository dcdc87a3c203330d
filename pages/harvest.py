"""Catch, pounds and fish size by district, before and during the season, with the odds and the record."""

import streamlit as st

from forecast_core.display.stamp import data_label, subject_line
from forecast_core.inseason.caveats import doubt
from forecast_core.topics import harvest, in_season
from forecast_core.topics.harvest.numbers import has_catch, has_harvest
from forecast_core.topics.harvest.pounds import pounds_by_place
from forecast_core.topics.harvest.record import has_record
from forecast_core.topics.in_season import catch
from forecast_core.topics.in_season.sentences import stamp
from pages.parts import harvest as typed
from pages.widgets import controls, frame, odds, show

result = frame.forecast()
season, day = catch.numbers.season_to_land(result) or (None, 0)
trusted = season is not None and not (day and doubt(season, day))
parts = {"odds": "Odds", "weeks": "By week", "rivers": "By river", "record": "Past forecasts"}
if not trusted:
    del parts["weeks"]

show.style("harvest.css")
show.subject(f"{data_label(result.dataset)}, {result.year} in season" if day else subject_line(result))
if season and day:
    show.blocks(catch.overview(season, day, result.alerts))
    if trusted:
        typed.value(result, catch.numbers.pounds_by_place(season, day), stamp(season, day))
        parts = {"weeks": "Days ahead"} | {key: title for key, title in parts.items() if key != "weeks"}
else:
    show.blocks(in_season.under_way(result), harvest.overview(result))
    typed.value(result, pounds_by_place(result), result)

part = controls.tabs("view", parts)
if day and part in ("odds", "rivers"):
    show.blocks(harvest.as_before_the_season(result))
if part == "weeks" and season:
    typed.schedule(season, day)
    show.blocks(catch.next_days(season, day))
elif part == "odds":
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
