"""A table: full-precision numbers, and how to write each column."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core import formatting
from forecast_core.cache import cached_attribute
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import places
from forecast_core.stats.arrays import Array

_FORMATS: dict[str, Callable[[float], str]] = {
    "whole": lambda value: f"{value:,.0f}",
    "year": lambda value: f"{value:.0f}",
    "percent": lambda value: f"{value:,.0f}%",
    "score": lambda value: f"{value:,.1f}%",
    "signed": lambda value: f"{value:+,.1f}%",
    "chance": formatting.chance,
    "number": lambda value: f"{value:,.2f}",
    "precise": lambda value: f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}",
    "p": lambda value: "<0.001" if value < 0.001 else f"{value:.3f}",
}
_DECIMALS = {1e6: 2, 1e3: 1, 1: 0}  # by the size of the unit


class Bar(NamedTuple):
    """A bar that is drawn beside a row's name. Its ends are shares of the room for it."""

    start: float
    end: float
    kind: str  # total, rise or fall


@dataclass(frozen=True, eq=False)
class Table:
    """`kinds` maps a column to a key of `_FORMATS`, or to `fish` or `change` (signed fish), which share
    one unit across the table. Other columns are text.
    """

    title: str
    frame: pd.DataFrame
    kinds: Mapping[str, str] = field(default_factory=dict)
    note: str = ""
    strong: tuple[int, ...] = ()  # the positions of rows to stress, such as totals
    indented: tuple[int, ...] = ()  # rows that are part of the one above
    terms: Mapping[str, str] = field(default_factory=dict)  # the glossary's term for a column, if not its heading
    bars: tuple[Bar, ...] = ()  # one for each row, which makes the table a waterfall chart

    @cached_attribute
    def unit(self) -> tuple[float, str] | None:
        """The unit that suits the largest count, or single fish if a whole row would be lost in that unit."""
        if not {"fish", "change"} & {self.kinds.get(name) for name in self.frame}:
            return None
        size, name = formatting.unit(self._largest_by_row("fish", "change").max(initial=0))
        largest = self._largest_by_row("fish")
        lost = (largest >= 1) & (largest < size / 10 ** _DECIMALS[size])
        return formatting.unit(0) if lost.any() else (size, name)

    @cached_attribute
    def text(self) -> list[list[str]]:
        """The cells as a reader sees them."""
        kinds = [self.kinds.get(name) for name in self.frame]
        return [
            [self._cell(value, kind, largest) for value, kind in zip(row, kinds, strict=True)]
            for row, largest in zip(self.frame.to_numpy(object), self._largest_by_row("fish"), strict=True)
        ]

    def _largest_by_row(self, *kinds: str) -> Array:
        counts = self.frame[[name for name in self.frame if self.kinds.get(name) in kinds]].to_numpy(float)
        return np.asarray(np.abs(np.nan_to_num(counts, posinf=0, neginf=0)).max(axis=1, initial=0))

    def _cell(self, value: object, kind: str | None, largest_in_row: float) -> str:
        if kind is None:
            return "" if pd.isna(value) else str(value)
        number = math.nan if pd.isna(value) else float(value)  # type: ignore[arg-type]
        if not math.isfinite(number):
            return formatting.UNKNOWN
        if kind in _FORMATS:
            return _FORMATS[kind](number).replace("-", "−")
        size = self.unit[0] if self.unit else 1
        decimals = _DECIMALS[size]
        last_digit = size / 10**decimals
        if size > 1 and 1 <= largest_in_row < 10 * last_digit:
            decimals += 1  # a small stock keeps two significant figures
        if kind == "fish" and 1 <= number < last_digit:
            decimals = round(math.log10(size)) - max(math.floor(math.log10(number)) - 1, 0)
        sign = "+" if kind == "change" and round(number / size, decimals) else ""
        return f"{number / size:{sign}z,.{decimals}f}".replace("-", "−")


def place_table(result: Forecast, title: str, frame: pd.DataFrame, note: str, marked: bool = True) -> Table:
    """A table with a row for each of `places`, in fish. `marked` puts an asterisk on overrides."""
    rows = places(result)
    indented = tuple(index for index, place in enumerate(rows) if place.nested)
    strong = tuple(i for i, place in enumerate(rows) if not place.nested and (indented or place.aggregate == TOTAL_RUN))
    frame = frame.dropna(axis=1, how="all")
    kinds = dict.fromkeys(frame, "fish")
    frame.insert(
        0, "Where", [place.aggregate.label + (result.mark(place.aggregate) if marked else "") for place in rows]
    )
    return Table(title, frame, kinds, note, strong, indented)
