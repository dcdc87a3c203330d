"""Type or slide a proposed escapement goal, for one river after another."""

import math
from functools import partial

import streamlit as st

from forecast_core import settings
from forecast_core.engine.goals import coming_season, range_in_words
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.formatting import unit
from forecast_core.topics.what_if.numbers import goal_slider, with_proposal
from pages.state import address
from pages.widgets import controls, show


def draw(result: Forecast, river: str) -> None:
    """The controls for one river, side by side if the caller's container is horizontal. Other rivers keep theirs."""
    if result.year < (season := coming_season(result.dataset)):
        show.text(f"A proposed goal is for {season}. Choose that forecast year to try one.")
        return
    goal, resets = goal_slider(result, river), reset_count()
    key, (size, name) = f"{river}_{resets}", unit(goal.highest)

    def propose(lower: float | None, upper: float | None) -> None:
        if resets != reset_count():  # a press that arrives after a reset changes nothing
            return
        chosen = settings.from_text(address.choices())[0]  # with any change that this same click has made
        changed = with_proposal(chosen, settings.Proposal(river, lower, upper), goal.in_force)
        address.put("proposal", changed.proposal or None)
        address.put("what_if", changed.what_if or None)

    def type_end(end: int, value: float | None) -> None:
        ends = list(goal.now)
        ends[end] = value
        if ends[0] is not None and ends[1] is not None and ends[0] > ends[1]:
            raise InputError("The lower goal cannot be above the upper. Change the other end first.")
        propose(*ends)

    def slide(position: tuple[float, float] | float) -> None:
        """An end that was not moved keeps its exact value, which may lie between two steps."""
        moved = position if isinstance(position, tuple) else (position,)
        ends = list(goal.now)
        for end, new, old in zip(handles, moved, shown, strict=True):
            ends[end] = ends[end] if math.isclose(new, old) else round(new * size)
        if ends[0] is not None and ends[1] is not None:
            ends[0] = min(ends[0], ends[1])
        propose(*ends)

    decimals = max(0, round(-math.log10(goal.step / size)))
    handles = [end for end in (0, 1) if goal.now[end] is not None] or [0, 1]
    shown = tuple(round((goal.now[end] or 0) / size, decimals) for end in handles)
    label = f"Goal, in {name.removesuffix(' of fish')} (in force: {range_in_words(*goal.in_force)})"
    limits = {"min_value": 0.0, "max_value": goal.highest / size, "step": goal.step / size, "format": f"%.{decimals}f"}
    with st.container(key="goal_slider", width=310):
        position = shown if len(shown) > 1 else shown[0]
        controls.bound(st.slider, f"slide_goal_{key}_{handles}", position, slide, label, **limits)
    for end, label in enumerate(("Lower goal", "Upper goal")):
        store = partial(type_end, end)
        controls.bound_fish_input(label, f"goal_{end}_{key}", goal.now[end], store, placeholder="None", width=105)


def reset_button(chosen: settings.Settings, label: str = "Reset changes") -> None:
    """Takes back every proposal and what-if value."""
    st.button(label, on_click=_reset, disabled=not (chosen.proposal or chosen.what_if))


def reset_count() -> int:
    """Controls are made anew after each reset, with this in their keys."""
    return int(st.session_state.get("resets", 0))


def _reset() -> None:
    address.put("proposal", None)
    address.put("what_if", None)
    st.session_state["resets"] = reset_count() + 1
