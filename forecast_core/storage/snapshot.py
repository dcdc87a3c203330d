"""A data set as a mapping of cells: what a revision stores of it, and how two people's edits are merged."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable
from typing import Literal, NamedTuple

import pandas as pd

from forecast_core.data.daily import DAILY_FORM
from forecast_core.data.dataset import COLUMNS, CONTAINS, DAILY_COLUMNS, Dataset
from forecast_core.notes import Note, Severity, as_notes
from forecast_core.storage import stored_notes

# Name, measure, time and age. The time is a year, a day as YYYY-MM-DD, or `None` for a fact such as a district.
Cell = tuple[str, str, int | str | None, str]
Side = Literal["mine", "theirs"]
_NOTES = {"notes": Severity.INFO, "warnings": Severity.WARNING}


class Snapshot(NamedTuple):
    """Everything in a `Dataset` but its title and its issues."""

    cells: dict[Cell, float]
    notes: tuple[Note, ...] = ()
    warnings: tuple[Note, ...] = ()

    @classmethod
    def of(cls, dataset: Dataset) -> Snapshot:
        table, days = dataset.to_long(), dataset.daily
        table = table.assign(year=table["year"].astype(object).where(table["year"].notna(), None))
        days = days.assign(date=days["date"].to_numpy("datetime64[D]").astype(str), age="")
        cells: dict[Cell, float] = {}
        for rows, key in ((table, COLUMNS[:4]), (days, [*DAILY_COLUMNS[:3], "age"])):
            cells.update(
                zip(zip(*(rows[name].tolist() for name in key), strict=True), rows["value"].tolist(), strict=True)
            )
        return cls(cells, as_notes(dataset.notes), as_notes(dataset.warnings, Severity.WARNING))

    def dataset(self, title: str) -> Dataset:
        table = [(*cell, value) for cell, value in self.cells.items() if not isinstance(cell[2], str)]
        days = [(*cell[:3], value) for cell, value in self.cells.items() if isinstance(cell[2], str)]
        dataset = Dataset.from_long(pd.DataFrame(table, columns=COLUMNS), title, self.notes, self.warnings)
        return dataset.with_daily(pd.DataFrame(days, columns=DAILY_COLUMNS)) if days else dataset


def changes(before: Snapshot, after: Snapshot) -> dict[Cell, float | None]:
    """The new value of each cell that differs, with `None` for one that is gone."""
    gone: dict[Cell, float | None] = {cell: None for cell in before.cells if cell not in after.cells}
    return gone | {cell: value for cell, value in after.cells.items() if before.cells.get(cell) != value}


def delta(before: Snapshot, after: Snapshot) -> bytes:
    """What changed, as compressed JSON. It is written by column, which compresses to half the size of rows."""
    changed = changes(before, after)
    record: dict[str, object] = {"cells": list(zip(*changed, strict=True)), "values": list(changed.values())}
    for field, severity in _NOTES.items():
        if (notes := getattr(after, field)) != getattr(before, field):
            record |= {field: notes, f"{field}_details": stored_notes.details(notes, severity)}
    return zlib.compress(json.dumps(record, separators=(",", ":")).encode())


def replay(deltas: Iterable[bytes], start: Snapshot | None = None) -> Snapshot:
    start = start or Snapshot({})
    cells, notes = dict(start.cells), {field: getattr(start, field) for field in _NOTES}
    for packed in deltas:
        record = json.loads(zlib.decompress(packed))
        for cell, value in zip(zip(*record["cells"], strict=True), record["values"], strict=True):
            if value is None:
                del cells[cell]
            else:
                cells[cell] = value
        for field in _NOTES.keys() & record.keys():
            notes[field] = stored_notes.restore(record[field], record[f"{field}_details"], _NOTES[field])
    return Snapshot(cells, **notes)


def merge(base: Snapshot, mine: Snapshot, theirs: Snapshot, keep: Side | None) -> tuple[Snapshot, list[Cell]]:
    """Both edits of `base`, and the cells on which they disagree. Those are as in `theirs` unless `keep` is mine."""
    my_changes, their_changes = changes(base, mine), changes(base, theirs)
    shared = set(map(quantity, my_changes)) & set(map(quantity, their_changes))
    touched = my_changes | their_changes
    disputed = [cell for cell in touched if quantity(cell) in shared and mine.cells.get(cell) != theirs.cells.get(cell)]
    winner = mine if keep == "mine" else theirs
    cells = theirs.cells | my_changes | {cell: winner.cells.get(cell) for cell in disputed}
    notes = (_merged_notes(*(getattr(side, field) for side in (base, mine, theirs))) for field in _NOTES)
    return Snapshot({cell: value for cell, value in cells.items() if value is not None}, *notes), disputed


def quantity(cell: Cell) -> Cell:
    """Cells that state one thing share this: a day's count and its cumulative count, or two districts for one river."""
    name, measure, time, age = cell
    if time is None and not measure.startswith(CONTAINS):
        return name, measure.partition(":")[0].partition("_of_")[0], time, age
    return (name, DAILY_FORM.get(measure, measure), time, age) if isinstance(time, str) else cell


def _merged_notes(base: tuple[Note, ...], mine: tuple[Note, ...], theirs: tuple[Note, ...]) -> tuple[Note, ...]:
    kept = [note for note in theirs if note in mine or note not in base]
    return tuple(dict.fromkeys([*kept, *(note for note in mine if note not in base)]))
