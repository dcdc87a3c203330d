"""The district cards of the Harvest page."""

from html import escape

import streamlit as st

from forecast_core.cache import cached
from forecast_core.engine.result import Forecast
from forecast_core.present.harvest_cards import Card, harvest_cards
from pages.common import show, steps


def draw(result: Forecast) -> None:
    show.style("harvest.css")
    st.html(steps.noted(_cards_html, result))


@cached
def _cards_html(result: Forecast) -> str:
    return f'<div class="rc-cards">{"".join(map(_card_html, harvest_cards(result)))}</div>'


def _card_html(card: Card) -> str:
    facts = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in card.facts.items())
    return (
        f'<section class="rc-card {card.place.level}"><h2>{escape(card.title)}</h2>'
        f"<p><b>{escape(card.figure)}</b> {escape(card.figure_name)}</p><dl>{facts}</dl></section>"
    )
