"""What a processor types on the Harvest page: a price, and a plant's daily capacity."""

from math import isnan

import streamlit as st

from forecast_core.data import typed_numbers
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.inseason.season import Season
from forecast_core.topics import harvest
from forecast_core.topics.harvest.pounds import PoundsByPlace
from forecast_core.topics.in_season import catch
from forecast_core.topics.in_season.catch.numbers import total_first, weight_of
from pages.state import address
from pages.widgets import controls, show

_HIGHEST_PRICE = 100


def value(result: Forecast, places: PoundsByPlace, source: Forecast | str) -> None:
    if places:
        price = _typed("Your price ($ a pound)", "price", "1.25", _HIGHEST_PRICE)
        if price:
            show.blocks(harvest.value(places, price, result.settings.level, source))


def schedule(season: Season, day: int) -> None:
    places = {parts.run.name: parts for parts in total_first(season)}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        parts = places[controls.choose("District", "place", {name: name for name in places}, width=170)]
        capacity = _typed("Daily capacity", "capacity", "500,000 or 1.5M", typed_numbers.MAX_FISH)
        units = {"fish": "Fish", "pounds": "Pounds"}
        in_pounds = not isnan(weight_of(season, parts, day).pounds) and (
            controls.tabs("capacity_in", units, "Capacity in", width="content") == "pounds"
        )
    show.blocks(catch.busiest_days(season, parts, day, capacity, in_pounds), catch.by_week(season, parts, day))


def _typed(label: str, name: str, example: str, most: float) -> float | None:
    """A number above zero, kept in the address as it was typed. Anything else stays in its box, with the reason."""
    text = address.choices().get(name, "")
    options = {"placeholder": example, "width": 170}
    controls.bound(st.text_input, name, text, lambda new: address.put(name, new or None), label, **options)
    try:
        number = typed_numbers.parse(text.strip().removeprefix("$"))
    except InputError:
        number = -1
    if number is None or 0 < number <= most:
        return number
    limit = f" and at most {most:g}" if most < typed_numbers.MAX_FISH else ""
    st.error(show.plain(f"{label}: “{text[:40]}” is not a number above zero{limit}. Write it like {example}."))
    return None
