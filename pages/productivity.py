"""Return per spawner, temperature, and the four-year outlook."""

import streamlit as st

from forecast_core.data.dataset import TOTAL
from forecast_core.topics import productivity
from forecast_core.topics.inventory.sentences import UNLOCKS
from forecast_core.topics.productivity import numbers
from pages.widgets import controls, frame, show

result = frame.forecast()

river = TOTAL  # no stock may have this name
if len(rivers := numbers.rivers_with_spawners(result)) > 1 and numbers.productivity(result):
    river = controls.choose("River", "river", {TOTAL: "All rivers"} | {name: name for name in rivers}, width=320)
ocean = numbers.productivity(result, None if river == TOTAL else river)
if ocean is None:
    show.headline("Return per spawner cannot be worked out from these data.")
    st.info("It needs escapements, and returns at ages that give a brood year. Add them on the Data page.")
    st.stop()
show.blocks(productivity.overview(ocean))
plots = productivity.plots(ocean)
show.blocks(productivity.plot(result, ocean, controls.tabs("plot", plots, "Chart") if len(plots) > 1 else "years"))
if ocean.temperature is None:
    st.info(UNLOCKS["temperature"])
show.blocks(productivity.outlook_from_spawners(result))
