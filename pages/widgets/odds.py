"""The odds of missing a goal, and of a run or a catch of any size."""

import json
import math

import streamlit as st

from forecast_core.engine.result import Forecast
from forecast_core.topics.goals.exhibits import harvest_risks, shortfalls
from forecast_core.topics.goals.numbers import has_odds
from forecast_core.topics.goals.sentences import any_shortfall
from forecast_core.topics.harvest.exhibits import exceedance
from forecast_core.topics.harvest.sentences import chance_above
from pages.state import address
from pages.widgets import controls, show

_MOST_LEVELS = 10


def draw(result: Forecast) -> None:
    if math.isnan(result.upper):
        st.info("Odds need a range, and there are too few earlier hindcasts for one.")
        return
    if sentence := any_shortfall(result):
        show.text(sentence)
        show.table(shortfalls, result)
    usual = float(f"{result.total:.1g}")
    threshold = next(iter(_numbers("threshold")), usual)

    def set_threshold(value: float | None) -> None:
        address.put("threshold", None if value == usual else value)

    controls.bound_fish_input("Chance of more than (fish)", "threshold", threshold, set_threshold, width=300)
    show.text(chance_above(result, threshold))
    show.chart(exceedance, result)
    if has_odds(result):
        added = _numbers("levels")

        def add(level: float | None) -> None:
            address.put("levels", None if level is None else [*added, round(level)][-_MOST_LEVELS:])

        controls.bound_fish_input("Add a catch level (fish)", "level_to_add", None, add, width=300)
        show.table(harvest_risks, result, added)


def _numbers(name: str) -> tuple[float, ...]:
    """Counts of fish from the address; none if they are garbled."""
    try:
        values = [float(each) for each in json.loads(f"[{address.choices().get(name, '').strip('[]')}]")]
    except (ValueError, TypeError, OverflowError, RecursionError):
        return ()
    return tuple(value for value in values[:_MOST_LEVELS] if 0 <= value < 1e13)
