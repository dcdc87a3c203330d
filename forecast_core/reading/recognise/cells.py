"""The number or year that a cell's text stands for."""

import math
import re
from collections.abc import Iterable

from forecast_core.cache import cached_by_text
from forecast_core.data import typed_numbers
from forecast_core.errors import InputError
from forecast_core.reading.recognise.limits import FIRST_YEAR, LAST_YEAR


class Typed(str):
    """A cell that a workbook holds as a number, so that its point is a decimal point in any country."""


UNKNOWN = frozenset(
    ["", ".", "..", "...", "-", "--", "---", "–", "—", "−", "?", "*", "na", "n/a", "n.a.", "#n/a", "<na>", "nan"]
    + ["null", "none", "nd", "n.d.", "no data", "unk", "unknown", "missing", "tbd", "m", "\\n"]
)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, '’])\d{3}(\1\d{3})*(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '’])\d{3}(\1\d{3})*(,\d*)?"),
}
_SPACES = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "−": "-"})
_FOOTNOTE = r"\s*(\*+|[†‡⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈ]+|[(\[][a-z][)\]]|([a-z]/)+)"
_MARKED = re.compile(rf"(\s*%|{_FOOTNOTE}| [a-fA-F])$")
PARTIAL = r"(?:partial|incomplete|in[ -]?season|in progress|to[ -]date|so far|ytd)"
_YEAR = re.compile(
    rf"(?:by|ry|x)? ?(\d[,. ']?\d{{3}})(?:[.,]0+)?(?:{_FOOTNOTE}| ?[a-z]| ?\([a-z. -]+\)|[ ,-]+{PARTIAL})?", re.I | re.A
)


def is_unknown(cell: str) -> bool:
    return cell.lower() in UNKNOWN


def has_unit(cell: str) -> bool:
    """Whether a number carries its own unit, as 1.8M and 250k do."""
    return cell[-1:].isalpha() and bool(re.fullmatch(r"[\d.,' ]+(k|m|mil|million|thousand)s?( fish)?", cell, re.I))


def number(cell: str, decimal: str = ".") -> float | None:
    """A cell's number: NaN where the cell says unknown, None where it is garbled."""
    if not ((decimal == "." or isinstance(cell, Typed)) and _PLAIN.fullmatch(cell)):
        if is_unknown(cell):
            return math.nan
        if has_unit(cell):
            try:
                return typed_numbers.parse(cell)
            except InputError:
                return None
        cell = _MARKED.sub("", cell[:60].translate(_SPACES))
        if grouped := _GROUPED[decimal].fullmatch(cell):
            cell = cell.replace(grouped[1], "")
        elif decimal == "," and "." in cell:
            return None
        if not _PLAIN.fullmatch(cell := cell.replace(decimal, ".")):
            return None
    return float(cell) if math.isfinite(float(cell)) else None


def is_number(cell: str) -> bool:
    return not is_unknown(cell) and (number(cell) is not None or number(cell, ",") is not None)


@cached_by_text
def year(cell: str) -> int | None:
    """A cell's year, which may have brackets, a footnote mark or a thousands separator."""
    if re.fullmatch(r"\d\.\d+[eE]\+?0*3", cell):
        cell = f"{float(cell):g}"
    found = _YEAR.fullmatch(re.sub(r"^\[(\d{4})\]", r"\1", cell.translate(_SPACES)))
    value = int(re.sub(r"\D", "", found[1])) if found else 0
    return value if FIRST_YEAR <= value <= LAST_YEAR else None


def year_and_month(cell: str) -> tuple[int, int] | None:
    """The year and month in 1965-06, 196506, 1965-06-01 or 06/1965."""
    if found := re.fullmatch(r"(\d{4})(?:[-/](\d\d?)(?:[-/]\d\d?([ T].*)?)?|(\d\d)(\d\d)?)", cell, re.A):
        when, month = year(found[1]), int(found[2] or found[4])
    elif found := re.fullmatch(r"(\d\d?)[-/](\d{4})", cell, re.A):
        when, month = year(found[2]), int(found[1])
    else:
        return None
    return (when, month) if when and 1 <= month <= 12 else None


def decimal_evidence(cells: Iterable[str]) -> tuple[int, int, list[str]]:
    """How many cells need a decimal point, how many a decimal comma, and those that read either way."""
    point, comma, either = 0, 0, []
    for cell in cells:
        if isinstance(cell, Typed) or not ("." in cell or "," in cell) or is_unknown(cell) or has_unit(cell):
            continue
        by_point, by_comma = number(cell) is not None, number(cell, ",") is not None
        if by_point and by_comma:
            either.append(cell)
        else:
            point, comma = point + by_point, comma + by_comma
    return point, comma, either


def letter(column: int) -> str:
    """A spreadsheet's name for a column counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
