"""What each column of a table of daily counts holds, from its heading."""

from __future__ import annotations

from enum import Enum, auto
from itertools import zip_longest
from typing import NamedTuple

from forecast_core.data import daily
from forecast_core.reading.daily.names import Names, words
from forecast_core.reading.recognise import cells


class Role(Enum):
    DATE = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    DAY_OF_YEAR = auto()
    DISTRICT = auto()
    RIVER = auto()
    NAME = auto()
    SPECIES = auto()
    COUNT = auto()
    IN_RIVER = auto()  # fish past the district but not yet counted, which will be counted as escapement
    TOTAL_RUN = auto()
    OTHER = auto()


class Column(NamedTuple):
    role: Role
    heading: str
    measure: str | None = None  # None where the heading says only "count"
    cumulative: bool | None = None
    name: str | None = None  # where each river or district has a column of its own
    year: int | None = None  # where each season has
    unit: float = 1


DATING = (Role.DATE, Role.DAY, Role.DAY_OF_YEAR)
NAMING = (Role.RIVER, Role.DISTRICT, Role.NAME)
NUMERIC = (Role.COUNT, Role.IN_RIVER, Role.TOTAL_RUN)

_HEADINGS = {
    Role.YEAR: "year|yr|season|run year|return year",
    Role.MONTH: "month|mo",
    Role.DAY: "day|day of month|month day",
    Role.DAY_OF_YEAR: "doy|day of year|julian|julian day|julian date|jday|jdate|yday",
    Role.DISTRICT: "district|districts|district name|dist|fishing district",
    Role.RIVER: "river|rivers|river name|river system|system|stream|stock|weir|tower|site",
    Role.NAME: "name|location|count location|place|area|project",
    Role.SPECIES: "species",
    Role.TOTAL_RUN: "total run|run|run to date|total run to date|cumulative run|daily run|inshore run",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split("|")}
_MEASURES = (
    dict.fromkeys(["catch", "harvest"], daily.CATCH)
    | dict.fromkeys(["escapement", "esc", "escap", "passage", "spawners"], daily.ESCAPEMENT)
    | dict.fromkeys(["test", "moller", "cpue"], daily.TEST_FISHERY)
)
_DAILY = {"daily", "today"}
_CUMULATIVE = {"cumulative", "cum", "cumul", "cumm", "cume", "accumulated", "running", "ytd", "date", "total"}
_UNITS = {"thousands": 1e3, "000s": 1e3, "1000s": 1e3, "millions": 1e6}
_COUNTING = {"count", "counts", "fish", "number", "salmon", "adults", "sockeye", "chinook", "coho", "chum", "pink"}
_FILLER = {"of", "to", "in", "no", "season", "commercial", "fishery", "port", "index", "estimate", "weir", "sonar"}
_VOCABULARY = {*_MEASURES, *_DAILY, *_CUMULATIVE, *_UNITS, *_COUNTING, *_FILLER}


def column(heading: str, names: Names) -> Column:
    said = words(heading)
    phrase = " ".join(said)
    if phrase in _ROLES:
        return Column(_ROLES[phrase], heading)
    if "inriver" in said or "in river" in phrase:
        return Column(Role.IN_RIVER, heading)
    if "date" in said and "to" not in said and len(said) <= 4:
        return Column(Role.DATE, heading)
    year = next((found for word in said if word.isdigit() and (found := cells.year(word))), None)
    rest = " ".join(word for word in said if word not in _VOCABULARY and word != str(year))
    measures = {_MEASURES[word] for word in said if word in _MEASURES}
    name = names.find(rest, district=daily.CATCH in measures) if rest else None
    counted = measures or name or year or set(said) & (_DAILY | _COUNTING | _CUMULATIVE - {"total"})
    if (rest and not name) or not counted or len(measures) > 1:
        return Column(Role.OTHER, heading)
    cumulative = False if set(said) & _DAILY else True if set(said) & _CUMULATIVE else None
    unit = next((_UNITS[word] for word in said if word in _UNITS), 1)
    return Column(Role.COUNT, heading, next(iter(measures), None), cumulative, name, year, unit)


def header(row: list[str], below: list[str], names: Names) -> tuple[list[Column], int] | None:
    """A row's columns and the number of rows that they take, if it is a table's header."""
    if any(cell[:1].isdigit() and cells.is_number(cell) and not cells.year(cell) for cell in row):
        return None
    height = 1
    forms = [cell for cell in below if cell and set(words(cell)) <= _DAILY | _CUMULATIVE - {"date", "total"}]
    if len(forms) > 1 and len(row) > 1 and not any(map(cells.is_number, below)):
        # "Catch" stands over both "Daily" and "Cumulative".
        pairs, row, height = zip_longest(row, below, fillvalue=""), [], 2
        above = ""
        for upper, lower in pairs:
            above = upper or (above if lower in forms else "")
            row.append(f"{above} {lower}".strip())
    columns = [column(cell, names) for cell in row]
    if len(row) > 1 and any(each.role in (*DATING, *NAMING) for each in columns):
        return columns, height
    return None


def summary_columns(numbers: int, names: Names) -> list[Column] | None:
    """The columns of ADF&G's tables of districts and of rivers, for a copy that has lost its tabs."""
    escapement = ["Escapement Daily", "Escapement Cumulative", "In-River Estimate"]
    layouts = {6: ["District", "Catch Daily", "Catch Cumulative", *escapement, "Total Run"], 3: ["River", *escapement]}
    return [column(heading, names) for heading in layouts[numbers]] if numbers in layouts else None
