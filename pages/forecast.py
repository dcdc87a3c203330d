"""How many fish, how sure, which method to believe, where, and why it differs from last year."""

import streamlit as st

from forecast_core.display.blocks import paragraph
from forecast_core.display.stamp import subject_line
from forecast_core.engine.caveats import NO_RANGE
from forecast_core.topics import harvest, hindcasts, in_season, outlook, review, run
from forecast_core.topics.harvest.numbers import has_harvest
from forecast_core.topics.run.map import has_map, run_map
from forecast_core.topics.run.sentences import map_caption
from forecast_core.topics.what_if.sentences import change_from_pinned
from pages.parts import forecast
from pages.state import address, pin
from pages.state.view import current
from pages.widgets import controls, downloads, frame, odds, show

PARTS = {
    "run": "Overview",
    "outlook": "Next four years",
    "harvest": "Catch",
    "odds": "Odds",
    "percentiles": "Percentiles",
    "misses": "Likely misses",
    "methods": "Other methods",
}
CHARTS = {"history": "Past runs", "map": "Map"}

result = frame.forecast()
pinned = pin.pinned(current())

show.blocks(review.before_recomputed(result))
with show.passage("opening"):
    show.subject(subject_line(result))
    headline, *opening = run.opening(result, change_from_pinned(result, pinned) if pinned else None)
    show.blocks([headline], in_season.under_way(result), opening)
forecast.method_cards(result)
# One chart at a time: a second would add nearly half to the time of every toggle.
with st.container(key="main_chart"):
    if has_map(result) and controls.tabs("chart", CHARTS, "Chart", width="content") == "map":
        if river := show.chart(run_map, result, clickable=True):
            address.put("river", river)
            st.switch_page("pages/rivers.py")
        show.text(map_caption(result))
    else:
        show.blocks(run.against_past_runs(result))
show.blocks(run.basis_and_caveats(result))

match controls.tabs("show", PARTS):
    case "run":
        show.blocks(run.by_river(result), run.since_last_year(result))
    case "outlook":
        show.blocks(outlook.next_four_years(result), outlook.record(result))
    case "harvest":
        show.blocks(in_season.catch_under_way(result), run.from_run_to_catch(result), harvest.by_district(result))
        if not has_harvest(result):
            st.info("A river needs escapements for a catch, or a goal for a surplus. Add them on the Data page.")
    case "odds":
        odds.draw(result)
    case "percentiles":
        show.blocks(list(run.percentiles(result)) or [paragraph(NO_RANGE)])
    case "misses":
        show.blocks(run.likely_misses(result))
    case _:
        show.blocks(hindcasts.other_methods(result), run.other_choices(result))

downloads.draw(result, ruled_off=True)
