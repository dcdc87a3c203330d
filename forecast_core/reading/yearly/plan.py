"""The plan for a yearly table. Every layout proposes one, and `entries.values` carries it out."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from forecast_core.cache import cached_attribute
from forecast_core.reading.recognise import units
from forecast_core.reading.recognise.table import Column, Table, Value
from forecast_core.reading.yearly import dating, rows


@dataclass(eq=False)
class Plan:
    table: Table  # its columns hold their roles
    entries: list[Value]  # each number in the table's own unit, with the stock, measure, year and age to file it under
    dates: dating.Years = field(default_factory=dict)  # each row's years. Without them, no total is set against ages
    long: bool = False  # whether a stock's year takes several rows
    exact: bool = False  # Runcast's own format, in which nothing is guessed
    sizes: dict[Column, float] = field(default_factory=dict)  # the fish in one unit of each column
    degrees: units.Degrees = field(default_factory=dict)
    ages_cover: Literal["the run", "a part", "a sample"] = "the run"  # the last two are scaled up to it
    false_totals: set[Value] = field(default_factory=set)  # numbers that looked like the run, and are not read

    @cached_attribute
    def numbers(self) -> list[Value]:
        """The entries in fish and °C, one for each key. They are the evidence for how much the ages cover."""
        converted = [units.converted(entry, self.sizes, self.degrees) for entry in self.entries]
        return rows.distinct(self.table, converted, may_add=self.long and not self.exact)
