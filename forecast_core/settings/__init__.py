"""Every choice that a forecast depends on, frozen and checked. `groups.py` declares them."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from forecast_core.errors import InputError
from forecast_core.settings import groups
from forecast_core.settings.declaration import Declaration
from forecast_core.settings.edits import Override as Override
from forecast_core.settings.edits import Proposal as Proposal
from forecast_core.settings.edits import WhatIf as WhatIf
from forecast_core.settings.groups import CORRECTIONS as CORRECTIONS
from forecast_core.settings.groups import MEASURES as MEASURES
from forecast_core.settings.groups import WINDOWS as WINDOWS


# A dataclass takes its fields from the last base first, so the main choices lead.
@dataclass(frozen=True, kw_only=True)
class Settings(
    groups.GoalAnalysis,
    groups.InSeasonChoices,
    groups.StateSpaceOptions,
    groups.ModelOptions,
    groups.AnalystChanges,
    groups.HarvestChoices,
    groups.CorrectionAndRangeChoices,
    groups.DataChoices,
    groups.MainChoices,
):
    """`None` leaves a choice to the method or the data set."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is field.default:
                continue
            try:
                object.__setattr__(self, field.name, DECLARATIONS[field.name].check(value))
            except ValueError as wanted:
                shown = repr(value)[:60]
                raise InputError(f"The setting {field.name} cannot be {shown}: it takes {wanted}.") from None


DECLARATIONS: dict[str, Declaration] = {field.name: field.metadata["declaration"] for field in fields(Settings)}
NAMES = tuple(DECLARATIONS)
# The settings that move no number of a preseason forecast.
AFTER_FORECAST = tuple(field.name for group in (groups.InSeasonChoices, groups.GoalAnalysis) for field in fields(group))


def only(settings: Settings, *names: str) -> Settings:
    """The named choices with defaults for the rest: the cache key of a stage that reads just those."""
    return Settings(**{name: getattr(settings, name) for name in names})


def without(settings: Settings, *names: str) -> Settings:
    """With the named choices back at their defaults."""
    return only(settings, *(name for name in NAMES if name not in names))


def changed(settings: Settings) -> dict[str, Any]:
    """The choices that differ from the defaults. `Settings(**changed(s))` survives a trip through JSON."""
    return {f.name: value for f in fields(settings) if (value := getattr(settings, f.name)) != f.default}


def as_text(value: Any) -> str:
    """One choice as an address carries it."""
    return json.dumps(value, separators=(",", ":")) if isinstance(value, tuple | list) else str(value)


def from_text(values: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """Settings from an address, and the names of the values that had to be passed over."""
    good, bad = {}, []
    for name in NAMES:
        if name in values:
            try:
                good[name] = getattr(Settings(**{name: values[name]}), name)  # type: ignore[arg-type]
            except InputError:
                bad.append(name)
    return Settings(**good), bad
