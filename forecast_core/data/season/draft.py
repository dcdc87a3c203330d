"""Entries in a grid that have yet to be applied, kept by the names of their row and column and not by position."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from forecast_core.data.season.names import likely
from forecast_core.formatting import listed

Place = tuple[str, str]  # a row's label and a column's
# One keystroke or paste: for each row, its label before the entry, and the neighbouring cells entered, by column.
Entry = Sequence[tuple[str, Mapping[str, str]]]


@dataclass
class Draft:
    """Each `table` is the grid as the data have it: text, with the rows' labels in its first column."""

    typed: dict[Place, str] = field(default_factory=dict)
    replaced: dict[Place, str] = field(default_factory=dict)  # what the data held when each cell was typed
    left_out: list[str] = field(default_factory=list)  # sentences about the last entry

    def over(self, table: pd.DataFrame) -> pd.DataFrame:
        filled = table.set_index(table.columns[0])
        for (row, column), text in self.typed.items():
            if row in filled.index and column in filled:
                filled.loc[row, column] = text
        return filled.reset_index()

    def enter(self, table: pd.DataFrame, entry: Entry, numeric: Collection[str]) -> bool:
        """Keep these cells. Returns whether they came with names, and so may have gone to other rows."""
        heading, labels, held = table.columns[0], table.iloc[:, 0].tolist(), _cells(table)
        firsts = [next(iter(cells.items())) for _, cells in entry]
        named = any(
            column == heading or (column in numeric and not text.strip().isdigit() and _row_named(text, labels))
            for column, text in firsts
        )
        self.left_out = []
        by_position = (((row, column), text) for row, cells in entry for column, text in cells.items())
        for place, text in self._by_name(table, entry) if named else by_position:
            if place not in held:
                self.left_out = ["Rows beyond the last were left out. Paste them with their names."]
            elif text == held[place]:
                self.typed.pop(place, None)
            else:
                self.typed[place], self.replaced[place] = text, held[place]
        return named

    def drop(self, row: str, columns: Sequence[str]) -> None:
        for column in columns:
            self.typed.pop((row, column), None)

    def overtaken(self, table: pd.DataFrame) -> list[str]:
        """A sentence for each cell that someone else has changed in the data since it was typed here."""
        held = _cells(table)
        return [
            f"Someone else has changed {', '.join(place)} to {held[place] or 'unknown'} since you typed "
            f"{text or 'a blank'}. Applying puts yours in its place."
            for place, text in self.typed.items()
            if place in held and held[place] not in (text, self.replaced[place])
        ]

    def _by_name(self, table: pd.DataFrame, entry: Entry) -> Iterator[tuple[Place, str]]:
        """Values go under their headings if those were pasted too, and else start where the name was pasted."""
        heading, *columns = table.columns
        labels, headings, unknown = table.iloc[:, 0].tolist(), None, []
        in_label_column = any(heading in cells for _, cells in entry)
        for label, cells in entry:
            values, under = dict(cells), list(cells)
            name = values.pop(heading, label) if in_label_column else values.pop(under[0])
            if row := _row_named(name, labels):
                targets = headings or dict(zip(values, values if in_label_column else under, strict=False))
                yield from (((row, targets[column]), text) for column, text in values.items() if targets.get(column))
            elif any((found := {column: _column_named(text, columns) for column, text in values.items()}).values()):
                headings = found
                unknown += [text for column, text in values.items() if text and not found[column]]
            elif name or any(values.values()):
                unknown.append(name)
        if unknown:
            names = listed((f"“{name[:40]}”" for name in unknown), 5)
            self.left_out.append(f"The grid has no row or column named {names}, so those cells were left out.")


def _cells(table: pd.DataFrame) -> dict[Place, str]:
    rows = table.set_index(table.columns[0]).fillna("").to_dict("index")
    return {(str(row), str(column)): text for row, cells in rows.items() for column, text in cells.items()}


def _row_named(text: str, labels: list[str]) -> str:
    name = text.strip()
    return name if name in labels else (likely(name, labels) or "") if any(map(str.isalpha, name)) else ""


def _column_named(text: str, columns: list[str]) -> str:
    name = text.strip().casefold()
    spellings = (name, f"age {name}", f"age {name} smolts", f"{name} run", f"total {name}")
    return next((column for column in columns if column.casefold() in spellings), "")
