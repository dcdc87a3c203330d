"""Return per spawner, temperature, and the four-year outlook."""

import math

import streamlit as st

from forecast_core.analysis.productivity import productivity, rivers_with_spawners
from forecast_core.data.dataset import TOTAL
from forecast_core.present.figures import productivity as figures
from forecast_core.present.sentences.productivity import ocean_headline
from forecast_core.present.tables import inventory, outlook
from pages.common import controls, frame, show

ALL_RIVERS = TOTAL  # no stock may have this name

result = frame.forecast()

river = ALL_RIVERS
if len(rivers := rivers_with_spawners(result)) > 1 and productivity(result):
    river = controls.choose("River", "river", {ALL_RIVERS: "All rivers"} | {name: name for name in rivers}, width=320)
found = productivity(result, None if river == ALL_RIVERS else river)
if found is None:
    show.headline("Return per spawner cannot be worked out from these data.")
    st.info("It needs escapements, and returns at ages that give a brood year. Add them on the Data page.")
    st.stop()
show.headline(ocean_headline(found))
show.text(
    "Temperature is the mean over the years that each run spent at sea." if found.temperature else None,
    "Nothing on this page changes the forecast.",
)
if not math.isnan(found.correlation):
    show.chart(figures.scatter, found, source=result)
show.chart(figures.anomalies, found, source=result)
if found.temperature is None:
    st.info(inventory.UNLOCKS["temperature"])
elif not all(map(math.isnan, found.moving_correlation)):
    show.chart(figures.moving_correlation, found, source=result)
show.table(outlook.four_years, result)
