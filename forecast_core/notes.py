"""Notes: what a reader must be told. Code selects them by kind, severity or subject, never by their wording."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum, StrEnum, auto


class Severity(IntEnum):
    INFO = 0  # how something was done
    WARNING = 1  # something looks wrong or was left out
    ALERT = 2  # shown beside the forecast on every page and export


class Kind(StrEnum):
    """What a note is about. The values are stored in saved files, so none may be renamed."""

    GENERAL = auto()
    # About the data
    SIMULATED = auto()
    CREDIT = auto()
    ASSUMPTION = auto()
    GOALS = auto()
    EDITED = auto()
    LEFT_OUT = auto()
    DOUBTFUL_DATA = auto()
    OUT_OF_DATE = auto()
    # About a forecast
    OVERRIDE = auto()
    WHAT_IF = auto()
    EXTRAPOLATION = auto()
    FALLBACK = auto()
    IMPLAUSIBLE = auto()
    NOT_CONVERGED = auto()
    CORRECTION = auto()
    BIAS = auto()
    RANGE = auto()
    METHOD = auto()


class Note(str):
    """A sentence with a kind, a severity and a subject, such as a river or a file.

    It is a `str` because the public `notes` and `warnings` are tuples of text. It compares as its text does.
    """

    kind: Kind
    severity: Severity
    subject: str

    def __new__(
        cls, text: str, kind: Kind = Kind.GENERAL, severity: Severity = Severity.INFO, subject: str = ""
    ) -> Note:
        note = super().__new__(cls, text)
        note.kind, note.severity, note.subject = kind, severity, subject
        return note


def as_notes(texts: Iterable[str], severity: Severity = Severity.INFO) -> tuple[Note, ...]:
    """Notes pass through unchanged. Plain text, as a caller may give it, becomes a general note."""
    return tuple(text if isinstance(text, Note) else Note(text, severity=severity) for text in texts)


def of_kind(notes: Iterable[Note], *kinds: Kind) -> tuple[Note, ...]:
    return tuple(note for note in notes if note.kind in kinds)


def most_serious_first(notes: Iterable[Note]) -> tuple[Note, ...]:
    return tuple(sorted(notes, key=lambda note: -note.severity))
