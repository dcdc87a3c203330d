"""How a setting is declared: its default, the values that it takes, its label and its help."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# Returns the value in its proper type, or raises a ValueError that completes the words "it takes".
Check = Callable[[Any], Any]


class Declaration(NamedTuple):
    check: Check
    label: str
    help: str


def setting(default: Any, check: Check, label: str, help: str) -> Any:
    return field(default=default, metadata={"declaration": Declaration(check, label, help)})


@dataclass(frozen=True)
class Choice:
    options: Mapping[str, str]  # each value, and its label

    def __call__(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise ValueError(f"one of {', '.join(self.options)}")
        return str(value)


@dataclass(frozen=True)
class Number:
    low: float
    high: float
    step: float = 1  # of its control
    whole: bool = False
    percent: bool = False  # its control shows a fraction as a percentage

    def __call__(self, value: Any) -> float:
        try:
            number = float(value)
            if self.low <= number <= self.high and (number.is_integer() or not self.whole):
                return int(number) if self.whole else number
        except (TypeError, ValueError, OverflowError):
            pass
        raise ValueError(f"a {'whole ' if self.whole else ''}number from {self.low:g} to {self.high:g}")


def text(value: Any) -> str:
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


def list_of(item: Check) -> Check:
    return lambda value: tuple(item(entry) for entry in _items(value))


def row(*parts: Check, build: Callable[[Any], Any] = tuple) -> Check:
    def check(value: Any) -> Any:
        if len(items := _items(value)) != len(parts):
            raise ValueError(f"lists of {len(parts)} items")
        return build([part(item) for part, item in zip(parts, items, strict=True)])

    return check


def optional(check: Check) -> Check:
    return lambda value: None if value is None else check(value)
