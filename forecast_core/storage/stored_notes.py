"""How the kind, severity and subject of each note are kept in a `.runcast` manifest."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from forecast_core.data.goal_notes import without_goal_sources
from forecast_core.notes import Kind, Note, Severity, as_notes

_KIND_BY_WORDING = {
    Kind.GOALS: ("Goals are as KDLG",),
    Kind.EDITED: ("on the Data page", "were typed in.", "were added from "),
    Kind.CREDIT: ("Counts are the Alaska Department", "Files come from the repositories", "Figures from "),
    Kind.WHAT_IF: ("Saved into these data: ",),
    Kind.ASSUMPTION: ("Runs include the South Peninsula", " read as "),
    Kind.LEFT_OUT: ("Left out", "left out", "Passed over", "passed over"),
}


_GOALS_EDITED = "Goals, districts or sides were edited on the Data page."


def details(notes: Iterable[str], severity: Severity) -> list[dict[str, str]]:
    """Describe each note for the manifest. `severity` applies to those that are plain text."""
    return [
        {"kind": note.kind.value, "severity": note.severity.name.lower(), "subject": note.subject}
        for note in as_notes(notes, severity)
    ]


def restore(texts: Sequence[str], stored: Any, severity: Severity) -> tuple[Note, ...]:
    """Join the texts to their stored details. A kind or severity from a later version falls back to the default."""
    if not isinstance(stored, list) or len(stored) != len(texts):
        notes = tuple(_migrate(text, severity) for text in texts)
        return without_goal_sources(notes) if _GOALS_EDITED in texts else notes
    return tuple(
        Note(
            text,
            Kind.__members__.get(str(detail["kind"]).upper(), Kind.GENERAL),
            Severity.__members__.get(str(detail["severity"]).upper(), severity),
            str(detail["subject"]),
        )
        for text, detail in zip(texts, stored, strict=True)
    )


def _migrate(text: str, severity: Severity) -> Note:
    """Give a kind to a note that was stored as text alone. No other code may look at a note's wording."""
    for kind, phrases in _KIND_BY_WORDING.items():
        if any(phrase in text for phrase in phrases):
            return Note(text, kind, severity)
    return Note(text, severity=severity)
