"""Changes to a data set in plain words, for its history and for conflicts."""

import datetime

from forecast_core.data import ages, dated_goals
from forecast_core.data.daily import ALERT, CONFIRMED, DAILY_FORM, day_and_month
from forecast_core.data.dataset import ALL_STOCKS
from forecast_core.formatting import counted, listed, spans
from forecast_core.storage.snapshot import Cell, Snapshot, changes, quantity

_MARKS = ("alert", "confirmation")  # which are named after the counts that they belong to


def change(before: Snapshot, after: Snapshot) -> str:
    """Added 4 July: 10 counts."""
    groups: dict[tuple[str, str], list[Cell]] = {}
    for cell, new_value in changes(before, after).items():
        verb = "Removed" if new_value is None else "Changed" if cell in before.cells else "Added"
        kind = _kind(cell)
        groups.setdefault(("Changed" if kind in ("goal", "fact") else verb, kind), []).append(cell)
    sentences = []
    for (verb, kind), cells in sorted(groups.items(), key=lambda group: (group[0][1] in _MARKS, group[0])):
        if kind == "alert":
            verb, subject = "Cleared" if verb == "Removed" else "Kept", f"the reader's alert on {_days(cells)}"
        elif kind == "confirmation":
            verb = "Withdrew the confirmation of" if verb == "Removed" else "Confirmed"
            marked = ((name, measure.removeprefix(CONFIRMED)) for name, measure, _, _ in cells)
            counts = sorted({f"{name} {DAILY_FORM.get(measure, measure)}" for name, measure in marked})
            named = len(counts) < 3 and ALERT not in "".join(counts)
            subject = f"{listed(counts) if named else 'the counts'} on {_days(cells)}"
        elif kind == "goal":
            goals = (f"{name}'s goal" + (f" from {year}" if year else "") for name, _, year, _ in cells)
            subject = listed(dict.fromkeys(goals), 3)
        elif kind == "fact":
            facts = (cell_label((name, measure.partition(":")[0], None, "")) for name, measure, _, _ in cells)
            subject = listed(dict.fromkeys(facts), 3)
        elif verb == "Changed" and len(cells) == 1:
            subject = f"{cell_label(cells[0])} from {value(before, cells[0])} to {value(after, cells[0])}"
        elif kind == "day":
            subject = f"{_days(cells)}: {counted(len(set(map(quantity, cells))), 'count')}"
        else:
            subject = f"{_years(cells)}: {counted(len(cells), 'value')}"
        sentences.append(f"{verb} {subject}")
    return ". ".join(sentences) or "Changed the notes"


def _kind(cell: Cell) -> str:
    _, measure, time, _ = cell
    if dated_goals.is_goal(measure):
        return "goal"
    if isinstance(time, str) and measure.startswith((ALERT, CONFIRMED)):
        return "alert" if measure.startswith(ALERT) else "confirmation"
    return "fact" if time is None else "day" if isinstance(time, str) else "year"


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
