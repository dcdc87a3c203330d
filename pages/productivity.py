"""Return per spawner, temperature, and the four-year outlook."""

import math

import streamlit as st

from forecast_core.analysis.productivity import productivity
from forecast_core.present.figures import productivity as figures
from forecast_core.present.sentences.productivity import ocean_headline
from forecast_core.present.tables import inventory, outlook
from pages.common import frame, show

result = frame.forecast()

found = productivity(result)
if found is None:
    show.headline("Return per spawner cannot be worked out from these data.")
    st.info("It needs escapements, and returns at ages that give a brood year. Add them on the Data page.")
    st.stop()
show.headline(ocean_headline(found))
show.text(
    "This is context: it never changes the forecast.",
    "The outlook is from spawners alone and is not corrected for past errors.",
)
show.chart(figures.anomalies, found, source=result)
if found.temperature is None:
    st.info(inventory.UNLOCKS["temperature"])
elif not all(map(math.isnan, found.moving_correlation)):
    show.chart(figures.moving_correlation, found, source=result)
show.table(outlook.four_years, result)
