"""How many fish, how sure, how much harvest."""

import math

import streamlit as st

from forecast_core.analysis.comparison.methods import each_method
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.formatting import fish, span
from forecast_core.present import provenance
from forecast_core.present.figures import forecast as figures
from forecast_core.present.glossary import TERMS
from forecast_core.present.sentences.forecast import range_basis, range_label, run_headline, second_opinion, what_came
from forecast_core.present.sentences.harvest import partial_harvest
from forecast_core.present.sentences.what_if import change_from_pinned
from forecast_core.present.tables import forecast as tables
from forecast_core.present.tables import inventory, methods
from forecast_core.present.tables.harvest import by_district, harvest_by_river
from forecast_core.present.tables.likely_misses import likely_misses
from pages.common import controls, decisions, downloads, frame, pin, show

result = frame.forecast()
pinned, mark = pin.pinned(frame.current()), result.mark(TOTAL_RUN)

show.headline(run_headline(result))
show.key_figures(
    ("Forecast run", fish(result.total) + mark, TERMS["Run"]),
    (range_label(result), span(result.lower, result.upper), TERMS["Range"]),
    (
        "Harvest",
        "No goals set" if math.isnan(result.total_harvest) else fish(result.total_harvest) + mark,
        TERMS["Harvest"],
    ),
)
show.text(
    what_came(result),
    change_from_pinned(result, pinned) if pinned else None,
    f"{provenance.how(result)}.",
    range_basis(result),
    second_opinion(result),
    partial_harvest(result),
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
    show.table(by_district, result)
    show.chart(figures.steps, result)
    if not math.isnan(result.total_harvest):
        show.table(harvest_by_river, result)
elif part == "odds":
    decisions.draw(result)
elif part == "misses":
    show.table(likely_misses, result)
else:
    show.table(methods.comparison, result, each_method(result))
    show.table(tables.alternatives, result)

st.divider()
downloads.draw(result)
