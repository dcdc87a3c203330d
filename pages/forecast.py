"""How many fish, how sure, which method to believe, where, and why it differs from last year."""

import streamlit as st

from forecast_core.display.stamp import method_and_choices, subject_line
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.notes import Severity
from forecast_core.topics import harvest
from forecast_core.topics.harvest.notes import harvest_notes
from forecast_core.topics.harvest.numbers import has_catch, has_harvest
from forecast_core.topics.hindcasts.comparison import each_method
from forecast_core.topics.hindcasts.exhibits import method_comparison
from forecast_core.topics.run import sentences as run_sentences
from forecast_core.topics.run.exhibits import (
    alternatives,
    by_river,
    from_last_run,
    likely_misses,
    run_history,
    to_catch,
)
from forecast_core.topics.run.map import has_map, run_map, unplaced_rivers
from forecast_core.topics.run.sentences import (
    how_the_last_did,
    issued_record,
    lopsided_odds,
    questions,
    range_basis,
    run_headline,
    simple_rule,
    what_came,
)
from forecast_core.topics.what_if.sentences import change_from_pinned
from pages.parts import forecast
from pages.state import address, pin
from pages.state.view import current
from pages.widgets import controls, downloads, frame, odds, show

PARTS = {"run": "Overview", "harvest": "Catch", "odds": "Odds", "misses": "Likely misses", "methods": "Other methods"}
CHARTS = {"history": "Past runs", "map": "Map"}


def overview(result: Forecast) -> None:
    how_it_did, why_it_differs = questions(result)
    issued = issued_record(result)
    why = run_sentences.why_it_differs(result)
    with show.passage("answers"):
        if record := [text for text in (how_the_last_did(result), issued) if text]:
            show.heading(how_it_did)
            for paragraph in record:
                show.text(paragraph)
        if why:
            show.heading(why_it_differs)
            show.text(why)
    if why:
        show.table(from_last_run, result)
    show.table(by_river, result)


def where(result: Forecast) -> None:
    if river := show.chart(run_map, result, clickable=True):
        address.put("river", river)
        st.switch_page("pages/rivers.py")
    unplaced = unplaced_rivers(result)
    show.text("Click a river to open it.", f"The data give no place for {listed(unplaced)}." if unplaced else None)


result = frame.forecast()
pinned = pin.pinned(current())

with show.passage("opening"):
    show.subject(subject_line(result))
    show.headline(run_headline(result))
    show.text(
        what_came(result) or lopsided_odds(result),
        change_from_pinned(result, pinned) if pinned else None,
        simple_rule(result) if result.settings.method == "ensemble" else None,
    )
forecast.method_cards(result)
# One chart at a time: a second would add nearly half to the time of every toggle.
with st.container(key="main_chart"):
    if has_map(result) and controls.tabs("chart", CHARTS, "Chart", width="content") == "map":
        where(result)
    else:
        show.chart(run_history, result)
with show.passage("basis"):
    show.text(f"{method_and_choices(result)}.", range_basis(result))
    show.notes([*result.caveats, *(note for note in harvest_notes(result) if note.severity > Severity.INFO)])

part = controls.tabs("show", PARTS)
if part == "run":
    overview(result)
elif part == "harvest":
    if has_catch(result):
        show.table(to_catch, result)
    show.blocks(harvest.by_district(result))
    if not has_harvest(result):
        st.info("A river needs escapements for a catch, or a goal for a surplus. Add them on the Data page.")
elif part == "odds":
    odds.draw(result)
elif part == "misses":
    show.table(likely_misses, result)
else:
    show.table(method_comparison, result, each_method(result))
    show.table(alternatives, result)

downloads.draw(result, ruled_off=True)
