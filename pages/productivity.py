"""Return per spawner, temperature, and the four-year outlook."""

import streamlit as st

from forecast_core.data.dataset import TOTAL
from forecast_core.topics import outlook, productivity
from forecast_core.topics.inventory.sentences import UNLOCKS
from forecast_core.topics.productivity import numbers
from pages.widgets import controls, frame, show

result = frame.forecast()

river, series = TOTAL, None  # no stock may be called TOTAL
if numbers.productivity(result):
    with st.container(horizontal=True):
        if len(rivers := numbers.rivers_with_spawners(result)) > 1:
            river = controls.choose(
                "River", "river", {TOTAL: "All rivers"} | {name: name for name in rivers}, width=320
            )
        if len(temperatures := numbers.temperature_series(result)) > 1:
            series = controls.choose("Temperature index", "index", temperatures, width=380)
ocean = numbers.productivity(result, None if river == TOTAL else river, series)
if ocean is None:
    show.headline("Return per spawner cannot be worked out from these data.")
    st.info("It needs escapements, and returns at ages that give a brood year. Add them on the Data page.")
    st.stop()
show.blocks(productivity.overview(ocean))
plots = productivity.plots(ocean)
show.blocks(productivity.plot(result, ocean, controls.tabs("plot", plots, "Chart") if len(plots) > 1 else "years"))
if ocean.temperature is None:
    st.info(UNLOCKS["temperature"])
show.blocks(outlook.tables(result))
