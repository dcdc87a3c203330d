"""What Calamine does not tell of an XLSX or ODS sheet: its size before it is laid out, and its cells with no value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from xml.parsers import expat

from forecast_core.formatting import listed
from forecast_core.reading.recognise.cells import letter
from forecast_core.reading.recognise.limits import Budget

Faults = Mapping[tuple[int, int], str]  # by row and column from 0: the error, or FORMULA
FORMULA, _ERROR = "(formula)", "#ERROR"
_FILLED = {"office:value-type", "office:value", "table:formula"}


class Scan:
    """Follows a workbook's sheets, and stops at the first filled cell beyond the budget."""

    def __init__(self, place: str, budget: Budget, awaits_calculation: bool) -> None:
        self.place, self.budget, self.awaits_calculation = place, budget, awaits_calculation
        self.faults: dict[str, Faults] = {}  # by sheet

    def follow(self, part: bytes, sheet: str) -> None:
        self._open(sheet)
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._enter, self._text
        parser.Parse(part, True)
        self._close()

    def _open(self, sheet: str) -> None:
        self.sheet, self.kind = sheet, ""
        self.row = self.column = self.rows = self.columns = 0
        self.errors, self.formulas = dict[tuple[int, int], str](), dict[tuple[int, int], str]()
        self.takes_text: dict[tuple[int, int], str] | None = None

    def _close(self) -> None:
        """Programs that write formulas without calculating them store no value, or 0 for every one."""
        self.budget.spend(self.place, self.rows, self.columns)
        unset = {"", "0"} if self.awaits_calculation and set(self.formulas.values()) == {"0"} else {""}
        self.faults[self.sheet] = self.errors | {cell: FORMULA for cell, text in self.formulas.items() if text in unset}

    @property
    def _cell(self) -> tuple[int, int]:
        return self.row - 1, self.column - 1

    def _enter(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if tag == "c":
            self.column, self.kind, self.takes_text = self.column + 1, attributes.get("t", ""), None
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.row, self.column = int(address[len(letters) :]), 0
                for character in letters.upper():
                    self.column = self.column * 26 + ord(character) - ord("A") + 1
        elif tag == "f" and self.kind != "e" and name != "xm:f":  # that one is a rule for formatting
            self.formulas[self._cell] = ""
        elif tag == "v" and self.kind == "e":
            self.errors[self._cell], self.takes_text = _ERROR, self.errors
        elif tag == "v" and self._cell in self.formulas:  # a formula's text may be empty
            self.formulas[self._cell], self.takes_text = "text" * (self.kind == "str"), self.formulas
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "table-row":
            self.row, self.column = self.row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table-cell", "covered-table-cell"):
            self.column, self.takes_text = self.column + int(attributes.get("table:number-columns-repeated", 1)), None
            if attributes.get("calcext:value-type") == "error":
                self.errors[self._cell], self.takes_text = _ERROR, self.errors
            elif "table:formula" in attributes and "office:value-type" not in attributes:
                self.formulas[self._cell] = ""
        elif name == "table:table":
            self._close()
            self._open(attributes.get("table:name", ""))
        filled = tag in ("v", "is", "f") or not _FILLED.isdisjoint(attributes)
        if filled and (self.row > self.rows or self.column > self.columns):
            self.rows, self.columns = max(self.rows, self.row), max(self.columns, self.column)
            self.budget.check(self.place, self.rows, self.columns)

    def _text(self, text: str) -> None:
        if self.takes_text is not None and text.strip():
            self.takes_text[self._cell], self.takes_text = text.strip()[:20], None


def described(faults: Faults) -> Iterator[str]:
    """One sentence for the formulas, and one for the errors."""
    places: dict[str, list[tuple[int, int]]] = {}
    for place, fault in faults.items():
        places.setdefault(fault, []).append(place)
    if formulas := places.pop(FORMULA, None):
        yield (
            f"Formulas with no stored value were left out: {_ranges(formulas)}. "
            "Open the workbook in a spreadsheet program and save it, so that they are calculated."
        )
    if places:
        yield f"Error cells were left out: {'; '.join(f'{error} in {_ranges(own)}' for error, own in places.items())}."


def _ranges(places: Iterable[tuple[int, int]]) -> str:
    """Cells as ranges, such as "D17:D19 and F4"."""
    found = []
    ordered = enumerate(sorted((column, row + 1) for row, column in places))
    for (column, _), run in groupby(ordered, lambda pair: (pair[1][0], pair[1][1] - pair[0])):
        first, *others = (f"{letter(column)}{row}" for _, (_, row) in run)
        found.append(f"{first}:{others[-1]}" if others else first)
    return listed(found, 20)
