"""Return per spawner, temperature, and the four-year outlook."""

import math

import streamlit as st

from forecast_core.data.dataset import TOTAL
from forecast_core.engine.result import Forecast
from forecast_core.topics.inventory.sentences import UNLOCKS
from forecast_core.topics.outlook.exhibits import four_years
from forecast_core.topics.productivity.exhibits import anomalies, moving_correlation, scatter
from forecast_core.topics.productivity.numbers import Productivity, productivity, rivers_with_spawners
from forecast_core.topics.productivity.sentences import ocean_headline
from pages.widgets import controls, frame, show

ALL_RIVERS = TOTAL  # no stock may have this name
CHARTS = {
    "scatter": ("By temperature", scatter),
    "years": ("By year", anomalies),
    "link": ("Correlation", moving_correlation),
}


def productivity_of(result: Forecast, river: str) -> Productivity | None:
    return productivity(result, None if river == ALL_RIVERS else river)


result = frame.forecast()

river = ALL_RIVERS
if len(rivers := rivers_with_spawners(result)) > 1 and productivity(result):
    river = controls.choose("River", "river", {ALL_RIVERS: "All rivers"} | {name: name for name in rivers}, width=320)
found = productivity_of(result, river)
if found is None:
    show.headline("Return per spawner cannot be worked out from these data.")
    st.info("It needs escapements, and returns at ages that give a brood year. Add them on the Data page.")
    st.stop()
show.headline(ocean_headline(found))
show.text(
    "Temperature is the mean over the years that each run spent at sea." if found.temperature else None,
    "Nothing on this page changes the forecast.",
)
drawable = {
    "scatter": not math.isnan(found.correlation),
    "years": True,
    "link": not all(map(math.isnan, found.moving_correlation)),
}
labels = {key: label for key, (label, _) in CHARTS.items() if drawable[key]}
_, draw = CHARTS[controls.tabs("plot", labels, "Chart") if len(labels) > 1 else "years"]
show.chart(draw, found, source=result)
if found.temperature is None:
    st.info(UNLOCKS["temperature"])
show.table(four_years, result)
