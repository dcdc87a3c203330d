"""Changes to a data set in plain words, for its history and for conflicts."""

import datetime

from forecast_core.data import ages
from forecast_core.data.daily import day_and_month
from forecast_core.data.dataset import ALL_STOCKS
from forecast_core.formatting import counted, listed, spans
from forecast_core.storage.snapshot import Cell, Snapshot, changes, quantity


def change(before: Snapshot, after: Snapshot) -> str:
    """Added 4 July: 10 counts."""
    groups: dict[tuple[str, type], list[Cell]] = {}
    for cell, new_value in changes(before, after).items():
        verb = "Removed" if new_value is None else "Changed" if cell in before.cells else "Added"
        groups.setdefault(("Changed" if cell[2] is None else verb, type(cell[2])), []).append(cell)
    sentences = []
    for (verb, time), cells in sorted(groups.items(), key=lambda group: group[0][0]):
        if time is type(None):
            facts = dict.fromkeys(
                cell_label((name, measure.partition(":")[0], None, "")) for name, measure, *_ in cells
            )
            sentences.append(f"{verb} {listed(facts, 3)}")
        elif verb == "Changed" and len(cells) == 1:
            old, new = (value(side, cells[0]) for side in (before, after))
            sentences.append(f"{verb} {cell_label(cells[0])} from {old} to {new}")
        elif time is str:
            sentences.append(f"{verb} {_days(cells)}: {counted(len(set(map(quantity, cells))), 'count')}")
        else:
            sentences.append(f"{verb} {_years(cells)}: {counted(len(cells), 'value')}")
    return ". ".join(sentences) or "Changed the notes"


def cell_label(cell: Cell) -> str:
    """Wood return in 2024 at age 1.2."""
    name, measure, time, age = cell
    subject = f"{'the' if name == ALL_STOCKS else name} {measure.replace('_', ' ')}"
    if isinstance(time, str):
        return f"{subject} on {_days([cell])} {time[:4]}"
    return subject + (f" in {time}" if time else "") + ("" if age in (ages.ALL, "") else f" at age {age}")


def value(state: Snapshot, cell: Cell) -> str:
    _, measure, time, _ = cell
    if time is None and ":" in measure:  # a fact that holds or does not, such as "district: Egegik"
        return "yes" if state.cells.get(cell) else "no"
    return f"{state.cells[cell]:,.10g}" if cell in state.cells else "none"


def _days(cells: list[Cell]) -> str:
    dates = sorted({datetime.date.fromisoformat(str(cell[2])) for cell in cells})
    if dates[0].year != dates[-1].year:
        return f"days of {spans(date.year for date in dates)}"
    named = [day_and_month(date) for date in dates]
    return listed(named) if len(named) < 3 else f"{named[0]} to {named[-1]}"


def _years(cells: list[Cell]) -> str:
    names = sorted({cell[0] for cell in cells})
    whose = f" for {listed(names)}" if len(names) < 3 and ALL_STOCKS not in names else ""
    return spans(int(str(cell[2])) for cell in cells) + whose
