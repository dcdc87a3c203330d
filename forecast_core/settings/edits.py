"""An analyst's own changes to a forecast or to its data."""

from typing import NamedTuple


class Override(NamedTuple):
    """The analyst's model or number (one of them) for a stock and age. It applies to its own year only."""

    year: int
    stock: str
    age: str
    model: str | None
    value: float | None
    reason: str


class WhatIf(NamedTuple):
    """A row of the long format that replaces the data's own. The measure `goal` has no year, and sets both ends."""

    stock: str
    measure: str
    year: int | None
    age: str
    value: float
