"""An issue: one season's forecast, frozen as it was published. It is never recomputed."""

from __future__ import annotations

import datetime
import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from forecast_core.cache import cached_attribute
from forecast_core.data import ages
from forecast_core.errors import InputError
from forecast_core.notes import Kind, Note, Severity, as_notes
from forecast_core.settings import NAMES, Settings
from forecast_core.version import __version__

FORMAT = 1
LEVELS = ("age", "river", "district", "total")
PLACE = ["level", "name", "age"]
RUN = ["forecast", "lower", "upper", "unadjusted", "without_overrides", "actual_when_issued"]
HARVEST = [
    *("catch", "catch_lower", "catch_upper", "inshore_catch", "inshore_catch_lower", "inshore_catch_upper"),
    *("escapement", "surplus", "pounds", "inshore_pounds"),
]
GOALS = ["goal_lower", "goal_upper"]
NUMBERS = [*RUN, *HARVEST, *GOALS]


@dataclass(frozen=True, eq=False)
class Issue:
    """Two are equal if their contents are. One with no issuer is a forecast that was saved to a file, not issued."""

    season: int
    date: str  # as 2026-11-13
    issuer: str
    settings: Mapping[str, Any]  # as saved, so that a setting unknown to this version does not hide the numbers
    rows: pd.DataFrame = field(repr=False)  # `PLACE` and `NUMBERS`, in fish or pounds; the last row is the total
    notes: tuple[Note, ...] = ()
    stamp: str = ""
    revision: int | None = None  # of the data set that it was made from
    version: str = __version__
    after_season: bool = False  # the data already held some of the season's run
    members: Mapping[str, list[str]] = field(default_factory=dict)  # the rivers that each district and the total add

    def __post_init__(self) -> None:
        rows = self.rows.reindex(columns=PLACE + NUMBERS).astype(dict.fromkeys(NUMBERS, float))
        object.__setattr__(self, "rows", rows.reset_index(drop=True))
        object.__setattr__(self, "settings", json.loads(json.dumps(self.settings)))
        object.__setattr__(self, "notes", as_notes(self.notes))
        datetime.date.fromisoformat(self.date)
        if not rows["level"].isin(LEVELS).all() or rows.duplicated(PLACE).any():
            raise ValueError("a row's level is unknown, or a place is given twice")
        if rows.empty or self.total["level"] != "total" or not np.isfinite(self.total["forecast"]):
            raise ValueError("no total")

    @property
    def total(self) -> pd.Series:
        return self.rows.iloc[-1]

    @property
    def byline(self) -> str:
        """Who issued it and when, such as "by ADF&G on 13 November 2026"."""
        day = datetime.date.fromisoformat(self.date)
        return f"by {self.issuer} on {day.day} {day:%B %Y}"

    def forecast_rows(self) -> pd.DataFrame:
        """The rows and columns that `runcast forecast` prints."""
        rows = self.rows[self.rows["level"] != "district"].assign(
            year=self.season, actual=self.rows["actual_when_issued"]
        )
        columns = ["stock", "age", "year", "unadjusted", "forecast", "lower", "upper", "actual"]
        return rows.rename(columns={"name": "stock"})[columns].reset_index(drop=True)

    def number(self, column: str, level: str, name: str, age: str = ages.ALL) -> float:
        """One frozen number. NaN if the issue has none for that place."""
        position = self._positions.get((level, name, age))
        return np.nan if position is None else float(self.rows[column].iloc[position])

    @cached_attribute
    def _positions(self) -> dict[tuple[str, str, str], int]:
        return {place: position for position, place in enumerate(self.rows[PLACE].itertuples(index=False, name=None))}

    def chosen_settings(self) -> Settings:
        """Raises `InputError` if this version does not have them."""
        if unknown := [name[:40] for name in self.settings if name not in NAMES]:
            raise InputError(f"This version has no setting {', '.join(unknown)}.")
        return Settings(**self.settings)

    def to_json(self) -> dict[str, Any]:
        """Plain values, which `json.dumps` takes and `from_json` restores exactly. An unknown number is null."""
        plain = {name: getattr(self, name) for name in _PLAIN_FIELDS}
        notes = [[str(note), note.kind.value, note.severity.name.lower(), note.subject] for note in self.notes]
        rows = self.rows.astype(object).where(self.rows.notna(), None)
        plain["members"] = self.members
        return {"format": FORMAT, **plain, "notes": notes, "columns": list(rows), "rows": rows.to_numpy().tolist()}

    @classmethod
    def from_json(cls, stored: Any) -> Issue:
        try:
            if stored["format"] > FORMAT:
                raise InputError(
                    f"An issued forecast was stored by a newer Runcast, in format {stored['format']}. "
                    f"Runcast {__version__} reads format {FORMAT}: upgrade to open it."
                )
            if not all(isinstance(stored[name], kind) for name, kind in _PLAIN_FIELDS.items()):
                raise TypeError("a field has the wrong type")
            rows = pd.DataFrame(stored["rows"], columns=stored["columns"]).astype(dict.fromkeys(PLACE, str))
            notes = tuple(_note(*map(str, note)) for note in stored["notes"])
            members = {group: list(map(str, rivers)) for group, rivers in dict(stored.get("members", {})).items()}
            return cls(rows=rows, notes=notes, members=members, **{name: stored[name] for name in _PLAIN_FIELDS})
        except InputError:
            raise
        except (LookupError, TypeError, ValueError, OverflowError):
            raise InputError("An issued forecast is damaged, or was not stored by Runcast.") from None

    @cached_attribute
    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.to_json(), sort_keys=True).encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Issue) and self.fingerprint == other.fingerprint


_PLAIN_FIELDS: dict[str, Any] = {"season": int, "date": str, "issuer": str, "revision": int | None, "version": str}
_PLAIN_FIELDS |= {"after_season": bool, "settings": dict, "stamp": str}


def _note(text: str, kind: str, severity: str, subject: str) -> Note:
    """A kind or severity from a later version falls back to the default."""
    known_kind = Kind.__members__.get(kind.upper(), Kind.GENERAL)
    return Note(text, known_kind, Severity.__members__.get(severity.upper(), Severity.INFO), subject)


def in_force(issues: Iterable[Issue]) -> dict[int, Issue]:
    """Each season's last issue, which supersedes its earlier ones, in order of season."""
    return dict(sorted({issue.season: issue for issue in issues}.items()))
