"""Collects the reader's notes and warnings, so that a message that applies in several places appears once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from forecast_core.formatting import listed
from forecast_core.notes import Kind, Note, Severity
from forecast_core.reading.questions import Advice, Question

MOST_WARNINGS = 40
_ORDER = (Kind.IMPLAUSIBLE, Kind.DOUBTFUL_DATA, Kind.ASSUMPTION, Kind.LEFT_OUT)


class _Message(NamedTuple):
    text: str
    kind: Kind
    severity: Severity
    question: Question | None


@dataclass
class NoteCollector:
    _places: dict[_Message, dict[str, None]] = field(default_factory=dict)  # the inner dict is an ordered set

    def add(self, place: str, text: str, kind: Kind, severity: Severity, question: Question | None = None) -> None:
        self._places.setdefault(_Message(text, kind, severity, question), {})[place] = None

    def note(self, place: str, text: str, kind: Kind = Kind.ASSUMPTION, question: Question | None = None) -> None:
        self.add(place, text, kind, Severity.INFO, question)

    def warn(self, place: str, text: str, kind: Kind = Kind.DOUBTFUL_DATA, question: Question | None = None) -> None:
        self.add(place, text, kind, Severity.WARNING, question)

    def extend(self, other: NoteCollector) -> None:
        for message, places in other._places.items():
            self._places.setdefault(message, {}).update(places)

    @property
    def notes(self) -> list[Note]:
        return self._as_notes(Severity.INFO)

    @property
    def warnings(self) -> list[Note]:
        return self._as_notes(Severity.ALERT) + self._as_notes(Severity.WARNING)

    def _as_notes(self, severity: Severity) -> list[Note]:
        """One note for each message, grouped by kind. Its subject is the first place where it applies."""
        notes = []
        messages = (message for message in self._places if message.severity == severity)
        for message in sorted(messages, key=lambda message: _ORDER.index(message.kind)):
            first, *others = places = self._places[message]
            where = f"{first} and {len(others)} more" if len(others) > 2 else "; ".join(places)
            note = (Advice if message.question else Note)(f"{where}: {message.text}", message.kind, severity, first)
            if isinstance(note, Advice) and message.question:
                note.question = message.question
            notes.append(note)
        extra = len(notes) - MOST_WARNINGS
        if extra > 0:
            return [*notes[:MOST_WARNINGS], Note(f"{extra} more are not shown.", severity=severity)]
        return notes


def quoted(texts: Iterable[str], most: int = 9) -> str:
    return listed((f"'{' '.join(text.split())[:40]}'" for text in dict.fromkeys(texts)), most)
