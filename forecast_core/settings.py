"""Every choice that a forecast depends on, frozen and checked."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from forecast_core.errors import InputError

WINDOWS = {"all": "All", "recent": "Recent", "mixed": "Mixed"}
CORRECTIONS = {
    "none": "None",
    "average": "Average",
    "linear": "Linear",
    "quadratic": "Quadratic",
    "ar1": "AR(1)",
}

MEASURES = ("mad", "mape", "mpe", "rmse", "mase", "maape")

Check = Callable[[Any], Any]


class Override(NamedTuple):
    """The analyst's model or number (one of them) for a stock and age. It applies to its own year only."""

    year: int
    stock: str
    age: str
    model: str | None
    value: float | None
    reason: str


class WhatIf(NamedTuple):
    """A row of the long format that replaces the data's own. The measure `goal` has no year, and sets both ends."""

    stock: str
    measure: str
    year: int | None
    age: str
    value: float


def _one_of(*options: str) -> Check:
    def check(value: Any) -> str:
        if value not in options:
            raise ValueError(f"one of {', '.join(options)}")
        return str(value)

    return check


def _between(low: float, high: float, kind: type = float) -> Check:
    def check(value: Any) -> Any:
        try:
            if low <= float(value) <= high and kind(float(value)) == float(value):
                return kind(float(value))
        except (TypeError, ValueError, OverflowError):
            pass
        raise ValueError(f"a {'whole ' if kind is int else ''}number from {low:g} to {high:g}")

    return check


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError("text")
    return value


def _items(value: Any) -> list[Any]:
    """A list, or its JSON text as an address carries it."""
    try:
        value = json.loads(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, list | tuple):
        raise ValueError("a list")
    return list(value)


def _list_of(item: Check) -> Check:
    return lambda value: tuple(item(each) for each in _items(value))


def _row(*parts: Check, build: Callable[[Any], Any] = tuple) -> Check:
    def check(value: Any) -> Any:
        if len(items := _items(value)) != len(parts):
            raise ValueError(f"lists of {len(parts)} items")
        return build([part(item) for part, item in zip(parts, items, strict=True)])

    return check


def _optional(check: Check) -> Check:
    return lambda value: None if value is None else check(value)


def _override(items: list[Any]) -> Override:
    override = Override(*items)
    if (override.model is None) == (override.value is None) or not override.reason.strip():
        raise ValueError("either a model or a number, and a reason")
    return override


def _setting(default: Any, check: Check) -> Any:
    return field(default=default, metadata={"check": check})


_YEAR = _between(1800, 2201, int)
_FISH = _between(0, 1e13)
_OVERRIDE = _row(_YEAR, _text, _text, _optional(_text), _optional(_FISH), _text, build=_override)
_WHAT_IF = _row(_text, _text, _optional(_YEAR), _text, _FISH, build=WhatIf._make)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`None` leaves a choice to the method or the data set. docs/python-api.md explains each field."""

    year: int | None = _setting(None, _YEAR)
    method: str = _setting("adfg", _text)
    window: str | None = _setting(None, _one_of(*WINDOWS))
    correction: str | None = _setting(None, _one_of(*CORRECTIONS))

    recent_start: int = _setting(1978, _YEAR)
    river_windows: tuple[tuple[str, str], ...] = _setting((), _list_of(_row(_text, _one_of("all", "recent"))))
    ages: tuple[str, ...] | None = _setting(None, _list_of(_text))
    significance: float = _setting(0.25, _between(0.001, 1))

    correction_years: int = _setting(7, _between(3, 50, int))
    corrected_sides: tuple[str, ...] | None = _setting(None, _list_of(_text))
    level: float = _setting(0.8, _between(0.5, 0.99))
    interval_errors: str = _setting("adjusted", _one_of("adjusted", "unadjusted"))

    goal: str = _setting("middle", _one_of("middle", "lower"))
    interception_share: float | None = _setting(None, _between(0, 1))
    interception_basis: str | None = _setting(None, _one_of("run", "harvest"))
    temperature: str | None = _setting(None, _text)

    overrides: tuple[Override, ...] = _setting((), _list_of(_OVERRIDE))
    what_if: tuple[WhatIf, ...] = _setting((), _list_of(_WHAT_IF))

    best_measure: str = _setting("mad", _one_of(*MEASURES))
    best_years: int = _setting(5, _between(1, 30, int))
    best_margin: float = _setting(0.0, _between(0, 1))
    mean_years: int = _setting(4, _between(1, 30, int))
    first_brood: int | None = _setting(None, _YEAR)
    log_point: str = _setting("median", _one_of("median", "mean"))

    covariates: tuple[tuple[str, int], ...] = _setting((), _list_of(_row(_text, _between(1, 10, int))))
    odd_even: str = _setting("no", _one_of("no", "yes"))
    covariate_scale: str = _setting("fish", _one_of("fish", "log"))

    sibling_choice: str = _setting("report", _one_of("report", "rvf"))
    recruit_variance: str = _setting("report", _one_of("report", "prediction"))
    error_ratio: float = _setting(1.0, _between(0, 10))

    run_cv: float = _setting(0.1, _between(0.01, 1))
    escapement_cv: float = _setting(0.1, _between(0.01, 1))
    age_sample: int = _setting(100, _between(5, 2000, int))
    sampled_hindcasts: int = _setting(0, _between(0, 400, int))

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if value is each.default:
                continue
            try:
                object.__setattr__(self, each.name, each.metadata["check"](value))
            except ValueError as wanted:
                shown = repr(value)[:60]
                raise InputError(f"The setting {each.name} cannot be {shown}: it takes {wanted}.") from None


NAMES = tuple(each.name for each in fields(Settings))


def only(settings: Settings, *names: str) -> Settings:
    """The named choices with defaults for the rest: the cache key of a stage that reads just those."""
    return Settings(**{name: getattr(settings, name) for name in names})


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
