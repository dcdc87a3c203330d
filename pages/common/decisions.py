"""The odds section of the Forecast page."""

import json
import math

import streamlit as st

from forecast_core.analysis.odds import has_odds
from forecast_core.engine.result import Forecast
from forecast_core.formatting import unit
from forecast_core.present.figures.odds import exceedance
from forecast_core.present.sentences.odds import chance_above
from forecast_core.present.tables import odds as tables
from pages.common import address, controls, show

_MOST_LEVELS = 10


def draw(result: Forecast) -> None:
    if math.isnan(result.upper):
        st.info("Odds need a range, and there are too few earlier hindcasts for one.")
        return
    size, name = unit(result.total)
    usual = float(f"{result.total:.1g}")
    threshold = next(iter(_numbers("threshold")), usual)
    label = f"Chance of more than ({name})"
    controls.number(label, "threshold", threshold, usual, 1 / size, min_value=0.0, step=1.0, format="%g", width=300)
    show.text(chance_above(result, threshold))
    show.chart(exceedance, result)
    if not math.isnan(result.total_harvest):
        show.table(tables.shortfalls, result)
    if has_odds(result):
        added = _numbers("levels")

        def add(level: float | None) -> None:
            address.put("levels", None if level is None else [*added, round(level * size)][-_MOST_LEVELS:])

        label = f"Add a harvest level ({name})"
        controls.bound(
            st.number_input, "level_to_add", None, add, label, min_value=0.0, step=1.0, format="%g", width=300
        )
        show.table(tables.harvest_risks, result, added)


def _numbers(name: str) -> tuple[float, ...]:
    """Counts of fish from the address; none if they are garbled."""
    try:
        values = [float(each) for each in json.loads(f"[{address.choices().get(name, '').strip('[]')}]")]
    except (ValueError, TypeError, OverflowError, RecursionError):
        return ()
    return tuple(value for value in values[:_MOST_LEVELS] if 0 <= value < 1e13)
