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


class Proposal(NamedTuple):
    """A proposed escapement goal, in fish, in place of the range and any rule in force. It may lack one end."""

    stock: str
    lower: float | None
    upper: float | None


class WhatIf(NamedTuple):
    """A row of the long format that replaces the data's own. The measure `goal` has no year: it is a proposal."""

    stock: str
    measure: str
    year: int | None
    age: str
    value: float
