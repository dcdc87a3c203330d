"""Add and remove the analyst's overrides."""

from collections.abc import Sequence

import streamlit as st

from forecast_core import settings
from forecast_core.data import ages
from forecast_core.engine import overrides
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed
from forecast_core.notes import Note
from forecast_core.settings import Override
from forecast_core.topics.models.numbers import Standings
from pages.state import address, datasets, set_aside
from pages.state.view import View
from pages.widgets import controls, show

_NUMBER = ""  # stands in the menu beside the models' names


def listing(view: View) -> None:
    """Each override's note, with a button that removes it. It needs no forecast, which an override may prevent."""
    if not view.settings.overrides:
        return
    with st.container(key="overrides", gap="xsmall"):
        for index, override in enumerate(view.settings.overrides):
            with st.container(horizontal=True, vertical_alignment="center"):
                show.notes([f"{overrides.describe(override)} (for {override.year})"])
                rest = [other for other in view.settings.overrides if other != override] or None
                st.button("Remove", key=f"remove_override_{index}", on_click=address.put, args=("overrides", rest))


def unlisted(result: Forecast) -> list[Note]:
    """The forecast's alerts, less those that `listing` shows."""
    listed_notes = [overrides.describe(override) for override in result.settings.overrides]
    return [note for note in result.alerts if note not in listed_notes]


def ask_about_set_aside(view: View) -> None:
    """After a change of data set, ask what is to become of the overrides that were made on the other."""
    if not set_aside.overrides():
        return
    names = datasets.available(view.key)
    for key, text in list(set_aside.overrides().items()):
        waiting = settings.from_text({"overrides": text})[0].overrides
        if key not in names or not waiting:
            continue
        places = listed(ages.of_stock(override.stock, override.age) for override in waiting)
        question = f"You overrode {places} in {names[key]}. That is set aside until you go back to those data."
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(show.plain(question))
            st.button("Go back", key=f"back_to_{key}", on_click=address.switch_data, args=(key,))
            if {override.stock for override in waiting} <= {stock.name for stock in view.dataset.stocks}:
                st.button("Apply here", key=f"carry_{key}", on_click=_carry_over, args=(view, key, waiting))
            st.button("Discard", key=f"discard_{key}", on_click=set_aside.forget, args=(key,))


def _carry_over(view: View, key: str, waiting: Sequence[Override]) -> None:
    set_aside.forget(key)
    _add(view, waiting)


def _add(view: View, new: Sequence[Override]) -> None:
    """A new override replaces any of the same year, river and age."""
    by_place = {(chosen.year, chosen.stock, chosen.age): chosen for chosen in (*view.settings.overrides, *new)}
    address.put("overrides", list(by_place.values()))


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
        _add(view, [Override(year, ranking.river, ranking.age, model or None, value, reason)])
        st.rerun()
