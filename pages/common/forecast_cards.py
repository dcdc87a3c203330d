"""The Forecast page's row of cards, from which another method can take over."""

import streamlit as st

from forecast_core.analysis.comparison.side_by_side import contenders
from forecast_core.engine.result import Forecast
from forecast_core.models.methods import METHODS
from forecast_core.present import forecast_cards as cards
from pages.common import address, show, steps


def draw(result: Forecast) -> None:
    with st.container(key="cards"):
        for place, contender in enumerate(steps.noted(contenders, result)):
            with st.container(key=f"card_method_{place}"):
                show.card(cards.method_card(contender))
                if contender.result is result:
                    st.html('<p class="rc-in-use">Shown on every page</p>')
                else:
                    method = contender.result.settings.method
                    st.button(f"Use {METHODS[method].label}", key=f"use_{method}", on_click=_use, args=(method,))
        if issued := steps.noted(cards.issued_card, result):
            with st.container(key="card_issued"):
                show.card(issued)
        if catch := steps.noted(cards.catch_card, result):
            with st.container(key="card_catch"):
                show.card(catch)
                if st.button("See the harvest", key="see_harvest"):
                    st.switch_page("pages/harvest.py")


def _use(method: str) -> None:
    """With its own window and correction, which are those of the number on its card."""
    for name, value in {"method": method, "window": None, "correction": None}.items():
        address.put(name, value)
