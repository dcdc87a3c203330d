"""Numbers as people type and paste them: `1,800,000`, `1 800 000`, `1.8M`, `250k`."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal

import pandas as pd

from forecast_core.errors import InputError

MAX_FISH = 1e13
_UNKNOWN = ("", "-", "–", "—", "na", "n/a", "#n/a", "nan")
_POWERS_OF_TEN = {"": 0, "k": 3, "thousand": 3, "m": 6, "mil": 6, "million": 6, "b": 9, "bn": 9, "billion": 9}
_PARTS = re.compile(r"([+-]?) ?([\d.,][\d.,' _]*?)(e[+-]?\d{1,2})? ?([a-z]*?)s?(?: ?fish)?", re.ASCII)
# Each way to write the digits, with its thousands separators and its decimal mark. The first that fits is taken.
_NOTATIONS = (
    (re.compile(r"\d+\.?\d*|\.\d+"), "", "."),
    (re.compile(r"[1-9]\d{0,2}([,' _])\d{3}(\1\d{3})*(\.\d*)?"), ",' _", "."),
    (re.compile(r"[1-9]\d{0,2}([.' ])\d{3}(\1\d{3})*(,\d+)?"), ".' ", ","),
    (re.compile(r"\d+,\d\d?|0,\d+"), "", ","),
)


def parse(text: str, place: str = "", unit: float = 1) -> float | None:
    """The number typed, or `None` for a blank. Anything else raises an `InputError` that opens with `place`.

    A single comma before three digits separates thousands, and a single point is a decimal point.
    In a field whose `unit` is 1,000 fish, `1.8M` gives 1,800.
    """
    typed = " ".join(unicodedata.normalize("NFKC", text[:100]).lower().split()).replace("−", "-").replace("’", "'")
    if typed in _UNKNOWN:
        return None
    if len(text) <= 100 and (parts := _PARTS.fullmatch(typed)) and parts[4] in _POWERS_OF_TEN:
        sign, digits, exponent, word = parts.groups("")
        for notation, separators, decimal_mark in _NOTATIONS:
            if notation.fullmatch(digits):
                plain = digits.translate(str.maketrans(decimal_mark, ".", separators))
                # Decimal arithmetic, so that 4.1M is 4,100,000 exactly.
                value = float(Decimal(sign + plain + exponent).scaleb(_POWERS_OF_TEN[word]))
                return value / unit if word or typed.endswith("fish") else value
    raise _refusal(place, f"“{text.strip()[:40]}” is not a number. Write it like 1,800,000 or 1.8M.")


def parse_fish(text: str, place: str = "") -> float | None:
    """As `parse`, for a count of fish."""
    value = parse(text, place)
    if value is not None and value < 0:
        raise _refusal(place, "A number of fish cannot be negative.")
    if value is not None and value > MAX_FISH:
        raise _refusal(place, "No count of fish is that large.")
    return value


def shown(value: float | None, grouped: bool = True) -> str:
    """A number as a form shows it, which `parse` reads back: to seven figures, or to the last whole digit."""
    if value is None or math.isnan(value):
        return ""
    return format(value, ("," if grouped else "") + (".0f" if abs(value) >= 1e6 else ".7g"))


def as_text(table: pd.DataFrame, ungrouped: Iterable[str] = ()) -> pd.DataFrame:
    """The table with its numbers as text, for a grid to edit. Columns of years are `ungrouped`."""
    ungrouped, text = set(ungrouped), table.copy()
    for name in table.select_dtypes("number"):
        text[name] = pd.array([shown(value, name not in ungrouped) for value in table[name]], dtype="string")
    return text


def from_cell(cell: object, place: str, unedited: Mapping[str, float], unit: float = 1) -> float:
    """A grid's cell as a number, NaN if it is empty. `unedited` has the exact values behind the text shown."""
    if pd.isna(cell) or cell == "":
        return math.nan
    if not isinstance(cell, str):
        return float(cell)  # type: ignore[arg-type]
    if cell in unedited:
        return unedited[cell]
    value = parse(cell, place, unit)
    return math.nan if value is None else value


def _refusal(place: str, sentence: str) -> InputError:
    return InputError(f"{place}: {sentence}" if place else sentence)
