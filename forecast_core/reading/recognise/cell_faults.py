"""A workbook's cells that hold an error, or a formula with no stored value. Calamine gives both as empty."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from xml.etree import ElementTree
from xml.parsers import expat

from forecast_core.formatting import listed
from forecast_core.reading.recognise.cells import letter

Faults = Mapping[tuple[int, int], str]  # by row and column from 0: the error, or FORMULA
FORMULA = "(formula)"
_MOST_REPEATS = 1000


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


def of_workbook(content: bytes) -> dict[str, Faults]:
    """The faulty cells of each sheet of an XLSX or ODS workbook."""
    if not content.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            return dict(_OpenDocument(archive.read("content.xml")).faults)
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(names):
            return {}
        book = archive.read("xl/workbook.xml")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
        found = {}
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            part = next((parts.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
            if part and part in names:
                found[sheet.get("name", "")] = _of_sheet(archive.read(part), b"fullCalcOnLoad" in book)
        return found


def _of_sheet(part: bytes, awaits_calculation: bool) -> Faults:
    """Programs that write formulas without calculating them store no value, or 0 for every one."""
    if not re.search(rb"""<(\w+:)?f[ >/]|t=["']e["']""", part):
        return {}
    faults, formulas = {}, {}
    for _, element in ElementTree.iterparse(io.BytesIO(part)):
        tag = element.tag.rpartition("}")[2]
        if tag == "c" and (address := re.fullmatch(r"([A-Z]+)(\d+)", element.get("r", ""))):
            column = sum((ord(character) - 64) * 26**power for power, character in enumerate(reversed(address[1])))
            place, value = (int(address[2]) - 1, column - 1), element.findtext("{*}v")
            if element.get("t") == "e":
                faults[place] = (value or "#ERROR")[:20]
            elif element.find("{*}f") is not None and not (value == "" and element.get("t") == "str"):
                formulas[place] = value
        elif tag == "row":
            element.clear()
    unset = {None, "", "0"} if awaits_calculation and set(formulas.values()) == {"0"} else {None, ""}
    return faults | {place: FORMULA for place, value in formulas.items() if value in unset}


class _OpenDocument:
    def __init__(self, part: bytes) -> None:
        self.faults: dict[str, dict[tuple[int, int], str]] = {}
        self.sheet, self.row, self.next_row, self.column = "", 0, 0, 0
        self.awaiting_text: list[tuple[int, int]] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._enter, self._text
        parser.Parse(part, True)

    def _enter(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self.sheet, self.next_row = attributes.get("table:name", ""), 0
        elif name == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif name in ("table:table-cell", "table:covered-table-cell"):
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            error = attributes.get("calcext:value-type") == "error"
            self.awaiting_text = []
            if error or ("table:formula" in attributes and "office:value-type" not in attributes):
                places = [(self.row, self.column + offset) for offset in range(min(repeats, _MOST_REPEATS))]
                self.faults.setdefault(self.sheet, {}).update(dict.fromkeys(places, "#ERROR" if error else FORMULA))
                self.awaiting_text = places if error else []
            self.column += repeats

    def _text(self, text: str) -> None:
        if self.awaiting_text and text.strip():
            self.faults[self.sheet].update(dict.fromkeys(self.awaiting_text, text.strip()[:20]))
            self.awaiting_text = []
