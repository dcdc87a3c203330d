"""A worksheet: tables that a user can edit, and the answer that follows from them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from forecast_core.cache import cached_attribute
from forecast_core.data import typed_numbers
from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.reports.charts import Chart
from forecast_core.reports.checks import Check
from forecast_core.version import __version__

Inputs = Mapping[str, pd.DataFrame]
MOST_ROWS = 2000
_EMPTY_ROWS = 4


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str
    frame: pd.DataFrame
    keys: tuple[str, ...] = ()  # the columns that tell rows apart
    grows: bool = False  # whether rows can be added and removed
    optional: tuple[str, ...] = ()  # columns that may have blanks
    signed: tuple[str, ...] = ()  # columns that may be negative
    units: Mapping[str, float] = field(default_factory=dict)  # 1e3 or 1e6, for columns in thousands or millions

    @cached_attribute
    def start(self) -> pd.DataFrame:
        """Whole numbers become floats, so that an editor takes decimals and blanks."""
        numbers = self.frame.select_dtypes("number").columns
        return self.frame.astype(dict.fromkeys(numbers, float)).reset_index(drop=True)

    @cached_attribute
    def text(self) -> pd.DataFrame:
        """`start` with its numbers as text, so that an editor takes them however they are typed."""
        return typed_numbers.as_text(self.start, ungrouped=self.keys)

    @property
    def cleared(self) -> pd.DataFrame:
        return self.text.iloc[:0].reindex(range(_EMPTY_ROWS)) if self.grows else self.text

    def checked(self, edited: pd.DataFrame) -> pd.DataFrame:
        """The edited table without its empty rows. Raises `InputError` at the first cell that cannot be used."""
        table = edited.reset_index(drop=True).replace(r"^\s*$", np.nan, regex=True)
        table = table.dropna(how="all") if self.grows else table
        if len(table) > MOST_ROWS:
            raise InputError(f"{self.title}: there are more than {MOST_ROWS:,} rows.")
        for name, kind in self.start.dtypes.items():
            numeric = pd.api.types.is_float_dtype(kind)
            table[name] = column = self._numbers(table[name], name) if numeric else table[name]
            self._refuse(column.isna() & (name not in self.optional), name, "it is empty")
            if numeric:
                self._refuse(column.abs() > typed_numbers.MAX_FISH, name, "it is too large")
                self._refuse((column < 0) & (name not in self.signed), name, "it cannot be negative")
                self._refuse((column % 1 > 0) & (name in self.keys), name, "it must be a whole number")
            elif not pd.api.types.is_bool_dtype(kind):
                table[name] = column.astype("string").str.strip()
        if self.keys:
            self._refuse(table.duplicated(list(self.keys)), " and ".join(self.keys), "an earlier row has the same")
        return table.reset_index(drop=True)

    def _numbers(self, column: pd.Series, name: str) -> pd.Series:
        unedited = dict(zip(self.text[name], self.start[name], strict=True))
        numbers = []
        for row, cell in column.items():
            try:
                numbers.append(typed_numbers.from_cell(cell, "", unedited, self.units.get(name, 1)))
            except InputError:
                raise InputError(
                    f"{self.title}, row {row + 1}, {name}: it is not a number like 1,800 or 1.8k."
                ) from None
        return pd.Series(numbers, column.index, float)

    def _refuse(self, found: pd.Series, column: str, cause: str) -> None:
        if found.any():
            raise InputError(f"{self.title}, row {found.idxmax() + 1}, {column}: {cause}.")


def blank(text: tuple[str, ...], numbers: tuple[str, ...]) -> pd.DataFrame:
    """A few empty rows to type or paste into."""
    kinds = dict.fromkeys(text, "string") | dict.fromkeys(numbers, "float")
    return pd.DataFrame({name: pd.Series(index=range(_EMPTY_ROWS), dtype=kind) for name, kind in kinds.items()})


def columns(table: pd.DataFrame, names: Mapping[str, str]) -> pd.DataFrame:
    """These columns of a report's table, under the headings that a user sees."""
    return table[list(names)].rename(columns=names)


@dataclass(frozen=True, eq=False)
class Answer:
    sentence: str
    tables: tuple[Table, ...] = ()  # the first is the main one
    chart: Chart | None = None
    warnings: tuple[str, ...] = ()
    disagreements: tuple[str, ...] = ()  # true of the printed inputs only


@dataclass(frozen=True, eq=False)
class Worksheet:
    title: str
    guide: str
    sheets: Mapping[str, Sheet]
    work: Callable[[Inputs], Answer]

    def answer(self, edits: Inputs | None = None) -> Answer:
        """With these tables in place of the ones that it starts with."""
        edits = edits or {}
        return self.work({name: sheet.checked(edits.get(name, sheet.start)) for name, sheet in self.sheets.items()})


@dataclass(frozen=True, eq=False)
class Report:
    citation: str
    worksheet: Worksheet
    not_printed: str  # what cannot be recomputed, and why
    checks: Callable[[], list[Check]]
    tools: tuple[Worksheet, ...] = ()
    dataset: str | None = None  # the built-in data set made of its figures

    def stamp(self, edited: bool) -> str:
        """What its tables and charts say about where their numbers came from."""
        return (
            f"{'EDITED INPUTS, by the method of' if edited else 'Figures from'} {self.citation} · Runcast {__version__}"
        )
