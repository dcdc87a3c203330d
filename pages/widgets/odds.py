"""The odds of meeting the goals, and of a run or a catch of any size."""

import json
import math

import streamlit as st

from forecast_core.engine.result import Forecast
from forecast_core.topics import goals, harvest
from forecast_core.topics.goals.numbers import has_odds
from pages.state import address
from pages.widgets import controls, show

_MOST_LEVELS = 10


def draw(result: Forecast) -> None:
    if math.isnan(result.upper):
        st.info("Odds need a range, and there are too few earlier hindcasts for one.")
        return
    show.blocks(goals.chances(result))
    usual = float(f"{result.total:.1g}")
    threshold = next(iter(_counts_in_address("threshold")), usual)

    def set_threshold(value: float | None) -> None:
        address.put("threshold", None if value == usual else value)

    controls.bound_fish_input("Chance of more than (fish)", "threshold", threshold, set_threshold, width=300)
    show.blocks(harvest.chance_of_more_than(result, threshold))
    if has_odds(result):
        added = _counts_in_address("levels")

        def add(level: float | None) -> None:
            address.put("levels", None if level is None else [*added, round(level)][-_MOST_LEVELS:])

        controls.bound_fish_input("Add a catch level (fish)", "level_to_add", None, add, width=300)
        show.blocks(goals.catch_levels(result, added))


def _counts_in_address(name: str) -> tuple[float, ...]:
    """Counts of fish from the address; none if they are garbled."""
    try:
        values = [float(item) for item in json.loads(f"[{address.choices().get(name, '').strip('[]')}]")]
    except (ValueError, TypeError, OverflowError, RecursionError):
        return ()
    return tuple(value for value in values[:_MOST_LEVELS] if 0 <= value < 1e13)
