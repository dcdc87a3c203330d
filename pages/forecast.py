"""How many fish, how sure, how much harvest."""

import math

import streamlit as st

from forecast_core import inventory, provenance, sentences
from forecast_core.caveats import SIMULATED
from forecast_core.figures import forecast as figures
from forecast_core.glossary import TERMS
from forecast_core.tables import forecast as tables
from forecast_core.words import fish, span
from pages.common import controls, frame, show

result = frame.current().forecast()
has_goals = not math.isnan(result.total_harvest)

show.headline(sentences.run(result))
run, sure, catch = st.columns(3)
run.metric("Forecast run", fish(result.total), help=TERMS["Run"], border=True)
sure.metric(sentences.range_label(result), span(result.lower, result.upper), help=TERMS["Range"], border=True)
catch.metric("Harvest", fish(result.total_harvest), help=TERMS["Harvest"], border=True)
show.text(sentences.what_came(result), f"{provenance.how(result)}.", sentences.range_basis(result))
show.chart(figures.run_history, result)
show.notes(note for note in result.notes if note != SIMULATED)
show.table(tables.by_river, result)
show.chart(figures.steps, result)
if has_goals:
    show.text(f"Range of the harvest: {span(*result.harvest_limits)}.")
    show.table(tables.harvest_by_river, result)
else:
    st.info(inventory.UNLOCKS["goals"])
show.table(tables.likely_misses, result)
if (others := controls.folded("What the other windows and corrections would give", "alternatives")).open:
    with others:
        show.table(tables.alternatives, result)
