"""Collects the reader's notes and warnings, so that a message that applies in several places appears once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from forecast_core.formatting import listed
from forecast_core.notes import Kind, Note, Severity

MOST_WARNINGS = 40

PlacesByMessage = dict[tuple[str, Kind], dict[str, None]]  # the inner dict is an ordered set


@dataclass
class NoteCollector:
    _notes: PlacesByMessage = field(default_factory=dict)
    _warnings: PlacesByMessage = field(default_factory=dict)

    def note(self, place: str, text: str, kind: Kind = Kind.ASSUMPTION) -> None:
        self._notes.setdefault((text, kind), {})[place] = None

    def warn(self, place: str, text: str, kind: Kind = Kind.DOUBTFUL_DATA) -> None:
        self._warnings.setdefault((text, kind), {})[place] = None

    def extend(self, other: NoteCollector) -> None:
        for mine, theirs in ((self._notes, other._notes), (self._warnings, other._warnings)):
            for message, places in theirs.items():
                mine.setdefault(message, {}).update(places)

    @property
    def notes(self) -> list[Note]:
        return _as_notes(self._notes, Severity.INFO)

    @property
    def warnings(self) -> list[Note]:
        return _as_notes(self._warnings, Severity.WARNING)


def _as_notes(messages: PlacesByMessage, severity: Severity) -> list[Note]:
    """Make one note for each message. Its subject is the first place where it applies."""
    notes = []
    for (text, kind), places in messages.items():
        first, *others = places
        where = f"{first} and {len(others)} more" if len(others) > 2 else "; ".join(places)
        notes.append(Note(f"{where}: {text}", kind, severity, first))
    extra = len(notes) - MOST_WARNINGS
    if extra > 0:
        return [*notes[:MOST_WARNINGS], Note(f"{extra} more are not shown.", severity=severity)]
    return notes


def quoted(texts: Iterable[str], most: int = 9) -> str:
    return listed((f"'{' '.join(text.split())[:40]}'" for text in dict.fromkeys(texts)), most)
