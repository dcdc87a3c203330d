"""How many fish, how sure, how much harvest."""

import math

import streamlit as st

from forecast_core.analysis.comparison.methods import each_method
from forecast_core.analysis.comparison.second_opinion import second_opinion
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.formatting import fish, span
from forecast_core.present import provenance, sentences
from forecast_core.present.figures import forecast as figures
from forecast_core.present.glossary import TERMS
from forecast_core.present.tables import forecast as tables
from forecast_core.present.tables import inventory, methods, odds
from pages.common import controls, decisions, downloads, frame, pin, show

result = frame.forecast()
pinned, mark = pin.pinned(frame.current()), result.mark(TOTAL_RUN)

show.headline(sentences.run(result))
show.key_figures(
    ("Forecast run", fish(result.total) + mark, TERMS["Run"]),
    (sentences.range_label(result), span(result.lower, result.upper), TERMS["Range"]),
    (
        "Harvest",
        "No goals set" if math.isnan(result.total_harvest) else fish(result.total_harvest) + mark,
        TERMS["Harvest"],
    ),
)
show.text(
    sentences.what_came(result),
    sentences.change_from_pinned(result, pinned) if pinned else None,
    f"{provenance.how(result)}.",
    sentences.range_basis(result),
    second_opinion(result),
    sentences.partial_harvest(result),
)
show.chart(figures.run_history, result)
show.notes(result.caveats)

part = controls.tabs(
    "show",
    {"run": "By river", "harvest": "Harvest", "odds": "Odds", "misses": "Likely misses", "methods": "Other methods"},
)
if part == "run":
    show.table(tables.by_river, result)
elif part == "harvest":
    if math.isnan(result.total_harvest):
        st.info(inventory.UNLOCKS["goals"])
    show.table(odds.by_district, result)
    show.chart(figures.steps, result)
    if not math.isnan(result.total_harvest):
        show.table(tables.harvest_by_river, result)
elif part == "odds":
    decisions.draw(result)
elif part == "misses":
    show.table(tables.likely_misses, result)
else:
    show.table(methods.comparison, result, each_method(result))
    show.table(tables.alternatives, result)

st.divider()
downloads.draw(result)
