"""What was assumed and what looks wrong, gathered so that a repeated remark is said once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from forecast_core.formatting import listed

MOST_WARNINGS = 40

Said = dict[str, dict[str, None]]  # each remark, and its places in order


@dataclass
class Remarks:
    _notes: Said = field(default_factory=dict)
    _warnings: Said = field(default_factory=dict)

    def note(self, place: str, text: str) -> None:
        self._notes.setdefault(text, {})[place] = None

    def warn(self, place: str, text: str) -> None:
        self._warnings.setdefault(text, {})[place] = None

    def extend(self, other: Remarks) -> None:
        for mine, theirs in ((self._notes, other._notes), (self._warnings, other._warnings)):
            for text, places in theirs.items():
                mine.setdefault(text, {}).update(places)

    @property
    def notes(self) -> list[str]:
        return _lines(self._notes)

    @property
    def warnings(self) -> list[str]:
        return _lines(self._warnings)


def _lines(said: Said) -> list[str]:
    lines = []
    for text, places in said.items():
        first, *others = places
        where = f"{first} and {len(others)} more" if len(others) > 2 else "; ".join(places)
        lines.append(f"{where}: {text}")
    extra = len(lines) - MOST_WARNINGS
    return [*lines[:MOST_WARNINGS], f"{extra} more are not shown."] if extra > 0 else lines


def quoted(texts: Iterable[str], most: int = 9) -> str:
    return listed((f"'{' '.join(text.split())[:40]}'" for text in dict.fromkeys(texts)), most)
