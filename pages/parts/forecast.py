"""The Forecast page's row of cards, from which another method can take over."""

import streamlit as st

from forecast_core.engine.result import Forecast
from forecast_core.models.methods import METHODS
from forecast_core.settings import Settings
from forecast_core.topics.hindcasts.comparison import contenders
from forecast_core.topics.run.exhibits import catch_card, issued_card, method_card
from pages.state import address
from pages.widgets import show


def method_cards(result: Forecast) -> None:
    with st.container(key="cards"):
        for place, contender in enumerate(contenders(result)):
            with st.container(key=f"card_method_{place}"):
                show.card(method_card(contender, result))
                if contender.result is result:
                    st.html('<p class="rc-in-use">Shown on every page</p>')
                else:
                    own = contender.result.settings
                    loss = "" if own.overrides == result.settings.overrides else " and drop that override"
                    label = f"Use {METHODS[own.method].label}{loss}"
                    st.button(label, key=f"use_{own.method}", on_click=_use, args=(own,))
        if issued := issued_card(result):
            with st.container(key="card_issued"):
                show.card(issued)
        if catch := catch_card(result):
            with st.container(key="card_catch"):
                show.card(catch)
                if st.button("See the harvest", key="see_harvest"):
                    st.switch_page("pages/harvest.py")


def _use(settings: Settings) -> None:
    """Take a method with its own window and correction and the overrides that it can take, as on its card."""
    choices = {"method": settings.method, "window": None, "correction": None, "overrides": settings.overrides or None}
    for name, value in choices.items():
        address.put(name, value)
