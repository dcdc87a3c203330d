"""The Forecast page's row of cards, from which another method can take over."""

import streamlit as st

from forecast_core.engine.result import Forecast
from forecast_core.models.methods import METHODS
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
                    method = contender.result.settings.method
                    st.button(f"Use {METHODS[method].label}", key=f"use_{method}", on_click=_use, args=(method,))
        if issued := issued_card(result):
            with st.container(key="card_issued"):
                show.card(issued)
        if catch := catch_card(result):
            with st.container(key="card_catch"):
                show.card(catch)
                if st.button("See the harvest", key="see_harvest"):
                    st.switch_page("pages/harvest.py")


def _use(method: str) -> None:
    """With its own window and correction, which are those of the number on its card."""
    for name, value in {"method": method, "window": None, "correction": None}.items():
        address.put(name, value)
