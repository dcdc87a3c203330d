"""Add and remove the analyst's overrides."""

import streamlit as st

from forecast_core.data import ages
from forecast_core.engine import overrides
from forecast_core.formatting import fish
from forecast_core.settings import Override
from forecast_core.topics.models.numbers import Standings
from pages.state import address
from pages.state.view import View
from pages.widgets import controls, show

_NUMBER = ""  # stands in the menu beside the models' names


def listing(view: View) -> None:
    """Needs no forecast, so that an override which prevents one can still be removed."""
    for index, each in enumerate(view.settings.overrides):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.notes([f"{overrides.describe(each)} (for {each.year})"])
            rest = [other for other in view.settings.overrides if other != each]
            st.button("Remove", key=f"remove_override_{index}", on_click=address.put, args=("overrides", rest or None))


def form(view: View, ranking: Standings, models: list[str]) -> None:
    year, place = ranking.base.year, f"override_{ranking.river}_{ranking.age}"
    show.text(
        f"For {ages.of_stock(ranking.river, ranking.age)}, in {year} only. A model replaces the method's own choice",
        "and is then corrected like the rest. A number is final. Either is marked with * wherever it counts.",
    )
    labels = {_NUMBER: "A number of my own"}
    labels |= {name: f"{ranking.label(name)}: {fish(ranking.points[name][-1])}" for name in models}
    model = st.selectbox("Use", list(labels), format_func=labels.__getitem__, key=f"{place}_model", width=420)
    with st.form(place, border=False):
        value = None if model else controls.fish_input("Number of fish", f"{place}_fish", width=420)
        reason = st.text_input("Reason", max_chars=300).strip()
        if not st.form_submit_button("Apply the override", type="primary"):
            return
    if not model and value is None:
        st.warning("Give a number of fish, or choose a model.")
    elif not reason:
        st.warning("Give a reason: it is shown with the number.")
    else:
        new = Override(year, ranking.river, ranking.age, model or None, value, reason)
        address.put("overrides", [*(each for each in view.settings.overrides if each[:3] != new[:3]), new])
        st.rerun()
