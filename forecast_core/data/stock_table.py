"""Goals, districts, sides, places and which stocks contain others, as a table to edit."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from forecast_core.data import adding_up, typed_numbers
from forecast_core.data.dataset import Dataset, Stock
from forecast_core.data.goal_notes import with_goal_notes
from forecast_core.data.season.merge import marked_edited
from forecast_core.errors import InputError
from forecast_core.formatting import listed

NAMES = {"District": "district", "Side": "side"}
CONTAINS = {"Contains": "contains"}
GOALS = {"Lower goal": "goal_lower", "Upper goal": "goal_upper"}
PLACES = {
    "Latitude": "latitude",
    "Longitude": "longitude",
    "District latitude": "district_latitude",
    "District longitude": "district_longitude",
}
_Point = tuple[float | None, float | None]


def editable(dataset: Dataset) -> pd.DataFrame:
    fields = {"Stock": "name"} | NAMES | GOALS | CONTAINS | PLACES
    columns = {label: [getattr(stock, name) for stock in dataset.stocks] for label, name in fields.items()}
    columns["Contains"] = [", ".join(stock.contains) for stock in dataset.stocks]
    return pd.DataFrame(columns).astype(
        dict.fromkeys(NAMES | CONTAINS, "string") | dict.fromkeys(GOALS | PLACES, float)
    )


def apply(dataset: Dataset, table: pd.DataFrame) -> Dataset:
    """The numbers in `table` may be text, as typed."""
    names = [stock.name for stock in dataset.stocks]
    stocks = [_edited(stock, row, names) for stock, row in zip(dataset.stocks, table.to_dict("records"), strict=True)]
    stocks = list(_with_district_points(dataset.stocks, stocks))
    parts = {"goals": GOALS, "districts or sides": NAMES, "places": PLACES, "stocks within stocks": CONTAINS}
    changed = [
        part
        for part, fields in parts.items()
        if any(
            getattr(a, name) != getattr(b, name)
            for a, b in zip(dataset.stocks, stocks, strict=True)
            for name in fields.values()
        )
    ]
    if not changed:
        return dataset
    edited = with_goal_notes(dataset, dataset.with_stocks(stocks))
    if [stock.contains for stock in stocks] != [stock.contains for stock in dataset.stocks]:
        edited = adding_up.checked(edited)
    return marked_edited(edited, f"{listed(changed).capitalize()} were edited on the Data page.")


def _edited(stock: Stock, row: dict[str, Any], names: list[str]) -> Stock:
    fields: dict[str, Any] = {
        name: None if pd.isna(row[label]) else row[label].strip() or None for label, name in NAMES.items()
    }
    for label, name in (GOALS | PLACES).items():
        place, before = f"{stock.name}, {label}", getattr(stock, name)
        value = typed_numbers.from_cell(row[label], place, {typed_numbers.shown(before): before})
        fields[name] = None if math.isnan(value) else value
        if label in GOALS and value > typed_numbers.MAX_FISH:
            raise InputError(f"{place}: No count of fish is that large.")
        if label in PLACES and abs(value) > (limit := 90 if name.endswith("latitude") else 180):
            raise InputError(f"{place}: Give decimal degrees, between −{limit} and {limit}.")
    typed = "" if pd.isna(row["Contains"]) else row["Contains"]
    return replace(stock, **fields, contains=_stocks_named(typed, names, f"{stock.name}, Contains"))


def _stocks_named(text: str, names: list[str], place: str) -> tuple[str, ...]:
    """From a list as typed, in any case. The longest name is tried first, since a name may itself hold a comma."""
    found, longest_first = set(), sorted(names, key=len, reverse=True)
    while text := re.sub(r"^(?:[\s,;]|and\s)+", "", text):
        fits = [name for name in longest_first if re.match(rf"{re.escape(name)}\s*(?:[,;]|\sand\s|$)", text, re.I)]
        if not fits:
            unknown = re.split("[,;]", text)[0].strip()[:80]
            raise InputError(f"{place}: There is no stock '{unknown}'. Give names from the Stock column, with commas.")
        found.add(name := next((name for name in fits if text.startswith(name)), fits[0]))
        text = text[len(name) :]
    return tuple(sorted(found))


def _with_district_points(before: tuple[Stock, ...], after: list[Stock]) -> Iterator[Stock]:
    """A district has one point: the one just typed in any of its rows, or else the one that it had."""
    points: dict[str | None, _Point] = {}
    for old in before:
        if _district_point(old) != (None, None):
            points.setdefault(old.district, _district_point(old))
    typed: dict[str | None, _Point] = {}
    for old, new in zip(before, after, strict=True):
        point = _district_point(new)
        if new.district and point != _district_point(old) and typed.setdefault(new.district, point) != point:
            raise InputError(f"The {new.district} district is given two places. Change it in one row only.")
    for stock in after:
        latitude, longitude = (
            (points | typed).get(stock.district, _district_point(stock)) if stock.district else (None, None)
        )
        yield replace(stock, district_latitude=latitude, district_longitude=longitude)


def _district_point(stock: Stock) -> _Point:
    return stock.district_latitude, stock.district_longitude
