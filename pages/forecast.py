"""How many fish, how sure, which method to believe, where, and why it differs from last year."""

import streamlit as st

from forecast_core.analysis.chart_data.map import has_map, unplaced_rivers
from forecast_core.analysis.comparison.methods import each_method
from forecast_core.analysis.harvest import has_catch, has_harvest
from forecast_core.analysis.harvest_notes import harvest_notes
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.notes import Severity
from forecast_core.present import provenance
from forecast_core.present.figures import forecast as figures
from forecast_core.present.figures.map import run_map
from forecast_core.present.sentences import forecast as sentences
from forecast_core.present.sentences import last_year
from forecast_core.present.sentences.what_if import change_from_pinned
from forecast_core.present.tables import forecast as tables
from forecast_core.present.tables import harvest, methods, waterfalls
from forecast_core.present.tables.likely_misses import likely_misses
from pages.common import address, controls, decisions, downloads, forecast_cards, frame, pin, show, steps

PARTS = {"run": "Overview", "harvest": "Catch", "odds": "Odds", "misses": "Likely misses", "methods": "Other methods"}
CHARTS = {"history": "Past runs", "map": "Map"}


def overview(result: Forecast) -> None:
    how_it_did, why_it_differs = last_year.questions(result)
    issued = steps.noted(last_year.issued_record, result)
    why = steps.noted(last_year.why_it_differs, result)
    with show.passage("answers"):
        if record := [text for text in (last_year.how_the_last_did(result), issued) if text]:
            show.heading(how_it_did)
            for paragraph in record:
                show.text(paragraph)
        if why:
            show.heading(why_it_differs)
            show.text(why)
    if why:
        show.table(waterfalls.from_last_run, result)
    show.table(tables.by_river, result)


def where(result: Forecast) -> None:
    if river := show.chart(run_map, result, clickable=True):
        address.put("river", river)
        st.switch_page("pages/rivers.py")
    unplaced = unplaced_rivers(result)
    show.text("Click a river to open it.", f"The data give no place for {listed(unplaced)}." if unplaced else None)


result = frame.forecast()
pinned = pin.pinned(frame.current())

with show.passage("opening"):
    show.subject(sentences.subject_line(result))
    show.headline(sentences.run_headline(result))
    show.text(
        sentences.what_came(result) or sentences.lopsided_odds(result),
        change_from_pinned(result, pinned) if pinned else None,
        sentences.simple_rule(result) if result.settings.method == "ensemble" else None,
    )
forecast_cards.draw(result)
# One chart at a time: a second would add nearly half to the time of every toggle.
with st.container(key="main_chart"):
    if steps.noted(has_map, result) and controls.tabs("chart", CHARTS, "Chart", width="content") == "map":
        where(result)
    else:
        show.chart(figures.run_history, result)
with show.passage("basis"):
    show.text(f"{provenance.how(result)}.", sentences.range_basis(result))
    show.notes([*result.caveats, *(note for note in harvest_notes(result) if note.severity > Severity.INFO)])

part = controls.tabs("show", PARTS)
if part == "run":
    overview(result)
elif part == "harvest":
    if has_catch(result):
        show.table(waterfalls.to_catch, result)
    if has_harvest(result):
        show.table(harvest.by_district, result)
        show.table(harvest.harvest_by_river, result)
    else:
        st.info("A river needs escapements for a catch, or a goal for a surplus. Add them on the Data page.")
elif part == "odds":
    decisions.draw(result)
elif part == "misses":
    show.table(likely_misses, result)
else:
    show.table(methods.comparison, result, steps.noted(each_method, result))
    show.table(tables.alternatives, result)

downloads.draw(result, ruled_off=True)
