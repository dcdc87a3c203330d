"""Keep what a data set says about its goals true once they have been changed."""

from collections.abc import Iterable
from dataclasses import replace

from forecast_core.data.dataset import Dataset, Stock
from forecast_core.notes import Kind, Note

_EDITED = "edited goal: "  # before a stock's name, as the subject of the note on its goal
_UNEDITED = Note(
    "Goals that were not edited are as first loaded, and Runcast has not checked them against the regulations.",
    Kind.GOALS,
)


def changed_goals(before: Dataset, after: Dataset) -> list[Stock]:
    """The stocks of `after` whose goal is new, different or gone."""
    old = {stock.name: (stock.goal_lower, stock.goal_upper) for stock in before.stocks}
    return [s for s in after.stocks if (s.goal_lower, s.goal_upper) != old.get(s.name, (None, None))]


def with_edited_goals(dataset: Dataset) -> set[str]:
    """The names of the stocks whose goal without a year has been edited."""
    return {note.subject.removeprefix(_EDITED) for note in dataset.notes if note.subject.startswith(_EDITED)}


def without_goal_sources(notes: Iterable[Note]) -> tuple[Note, ...]:
    """A note on where the goals came from no longer holds for all of them."""
    return tuple(dict.fromkeys(_UNEDITED if _is_source(note) else note for note in notes))


def with_goal_notes(before: Dataset, after: Dataset) -> Dataset:
    """`after`, with a note on each goal that differs from `before`'s in place of any earlier word on it."""
    if not (changed := changed_goals(before, after)):
        return after
    new = [Note(f"{s.name}'s goal was edited to {_worded(s)}.", Kind.GOALS, subject=_EDITED + s.name) for s in changed]
    superseded = {note.subject for note in new}
    kept = without_goal_sources(note for note in after.notes if note.subject not in superseded)
    return replace(after, notes=(*kept, *new))


def _is_source(note: Note) -> bool:
    return note.kind == Kind.GOALS and not note.subject.startswith(_EDITED)


def _worded(stock: Stock) -> str:
    ends = dict.fromkeys(f"{goal:,.0f}" for goal in (stock.goal_lower, stock.goal_upper) if goal is not None)
    return f"{'-'.join(ends)} fish" if ends else "none"
