"""A table found on a sheet, and the values read from it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from statistics import median
from typing import NamedTuple

from forecast_core.cache import cached_attribute
from forecast_core.data.dataset import RETURN, SMOLTS, SPAWNERS
from forecast_core.formatting import listed, spans
from forecast_core.notes import Kind, Severity
from forecast_core.reading.questions import DECIMAL, NeedsAnswer, Question, ask
from forecast_core.reading.recognise import cells, headers, roles, sheet_xml
from forecast_core.reading.recognise.age_labels import Written
from forecast_core.reading.recognise.cells import letter
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.note_collector import NoteCollector, quoted

FISH = (RETURN, SPAWNERS, SMOLTS)
SHARE = "share of the run"  # the measure of an age until a total is found for it
PART_OF_RUN = "part of the run"  # before a header, until the other parts are found in other tables
_NINES = re.compile(r"-?9{2,}(\.9+)?|-9(\.9+)?")
_MOST_NAMED = 200
_MISSING_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -9999.0)


# The roles that reading may make more exact. No other role that the user gave can become another.
_REFINED = {
    Role.YEAR: headers.YEAR_ROLES,
    Role.DISTRICT: (Role.STOCK,),
    Role.RETURN: (Role.RECRUITS, Role.VALUE),
    Role.RECRUITS: (Role.RETURN,),
    Role.VALUE: tuple(Role),
}


@dataclass(eq=False)
class Column:
    """One line of a table's plan. Recognition can only propose its role, which the user's overrules."""

    index: int
    header: str
    cells: list[str]  # one for each of the table's rows
    proposed: Role
    age: Written | None = None  # the age that its header names
    group: str = ""  # the heading that spans it and its neighbours
    given: roles.GivenRole | None = None
    made: bool = False  # not on the sheet, but made from titles or names
    used_as: str = ""  # its role in full, as the user sees it
    reason: str = ""
    left_out: Severity | None = None  # how much it matters, if it was
    conflict: str = ""  # why the role that was given cannot be carried out

    @property
    def role(self) -> Role:
        return self.given.role if self.given else self.proposed

    @property
    def told_fish(self) -> bool:
        """Whether the user said that it counts returns, and not shares or samples of them."""
        given = self.given
        return bool(given and given.role in (Role.RETURN, Role.RECRUITS) and not (given.share or given.only_age))

    def propose(self, role: Role, reason: str = "") -> None:
        if not self.given:
            self.proposed, self.reason, self.age = role, reason, None

    def use(self, role: Role, reason: str = "", name: str = "") -> None:
        """Enter the column in the plan, under `name` if its role has an age, a stock or a form."""
        earlier = self.reason if self.left_out is None else ""
        self.used_as, self.left_out = name or roles.NAMES[role], None
        self.reason = reason or earlier or f"the header {'is an age' if self.age else 'says so'}"
        if self.given:
            fits = role == self.role or role in _REFINED.get(self.role, ()) or self.given.only_age
            self.reason, self.conflict = "as told", "" if fits else f"this table makes it '{self.used_as}'"

    def empty(self) -> None:
        """Hide the column's cells from every later step."""
        self.cells = [""] * len(self.cells)
        self.propose(Role.LABEL, self.reason)
        for attribute in ("filled", "numeric"):
            vars(self).pop(attribute, None)

    @property
    def name(self) -> str:
        return self.header or self.letter

    @property
    def letter(self) -> str:
        return letter(self.index)

    @property
    def heading(self) -> str:
        """The column's header, with the heading that spans it."""
        return self.header if self.group in self.header else f"{self.group} {self.header}"

    @cached_attribute
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not cells.is_unknown(cell)]

    @cached_attribute
    def numeric(self) -> bool:
        return sum(map(cells.is_number, self.filled[:500])) * 2 >= len(self.filled[:500]) > 0

    def filled_down(self) -> list[str]:
        """The cells with each gap filled from above, for a name that is given only where it changes."""
        last = next(iter(self.filled), "")
        return [last := last if cells.is_unknown(cell) else cell for cell in self.cells]


@dataclass(eq=False)
class Table:
    sheet: Sheet
    rows: list[int]  # on the sheet, from 0
    columns: list[Column]
    titles: list[str]
    answers: Mapping[str, str]
    head: list[int] = field(default_factory=list)  # the rows of its header
    alone: bool = True  # the only table being read
    stacked: bool = False  # one of several on its sheet
    daily: bool = False
    one_season: bool = False  # a river's block in a sheet that holds one season
    remarks: NoteCollector = field(default_factory=NoteCollector)
    covariates: list[str] = field(default_factory=list)
    instructions: set[roles.Instruction] = field(default_factory=set)  # those that name its columns
    refusal: NeedsAnswer | None = None  # a role that was given and cannot be right
    unanswered: NeedsAnswer | None = None  # asked only if no other table gives any returns

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles and column.filled and not column.age]

    def first(self, *roles: Role) -> Column | None:
        return next((column for role in roles for column in self.having(role)), None)

    def answer(self, question: Question, stated: str | None = None) -> str | None:
        """The user's answer, or what the table states. Among several tables, what a table states comes first."""
        given = self.answers.get(question.key)
        return (given or stated) if self.alone else (stated or given)

    @property
    def contexts(self) -> list[str]:
        """What is written about the table, the nearest first."""
        return [" ".join(self.titles), self.sheet.name, PurePath(self.sheet.file).stem]

    @cached_attribute
    def subjects(self) -> set[Role]:
        return next(filter(None, map(headers.subjects, self.contexts)), set())

    @property
    def named_year(self) -> int | None:
        """The one year in the nearest text that has one. The day of an export in a file's name is not its season."""
        *texts, stem = self.contexts
        texts.append(re.sub(r"\d{4}[-_]?\d\d[-_]?\d\d|\d\d?[-_.]\d\d?[-_.]\d{4}", " ", stem))
        found = ({cells.year(word) for word in re.findall(r"\d+", text)} - {None} for text in texts)
        return next((years.pop() for years in found if len(years) == 1), None)

    def place(self, rows: Iterable[int] = (), column: Column | None = None) -> str:
        """The file, sheet, rows and column, for a message. `rows` are positions in the table."""
        parts, numbers = [self.sheet.place], sorted({self.rows[row] for row in rows})
        plural = "s" if len(numbers) > 1 else ""
        if numbers and self.sheet.turned:
            parts.append(f"column{plural} {listed(map(letter, numbers))}")
        elif numbers:
            parts.append(f"row{plural} {spans(number + 1 for number in numbers)}")
        if column:
            parts.append(f"{'row' if self.sheet.turned else 'column'} {' '.join(column.name.split())[:60]}")
        return ", ".join(parts)

    def note(self, text: str, kind: Kind = Kind.ASSUMPTION, question: Question | None = None) -> None:
        self.remarks.note(self.place(), text, kind, question)

    def warn(
        self,
        text: str,
        rows: Iterable[int] = (),
        column: Column | None = None,
        kind: Kind = Kind.DOUBTFUL_DATA,
        question: Question | None = None,
    ) -> None:
        self.remarks.warn(self.place(rows, column), text, kind, question)

    def omit(self, text: str, rows: Iterable[int] = (), column: Column | None = None) -> None:
        """Warn that some cells or rows were left out."""
        self.warn(text, rows, column, Kind.LEFT_OUT)

    def alert(self, text: str, question: Question | None = None) -> None:
        self.remarks.add(self.place(), text, Kind.DOUBTFUL_DATA, Severity.ALERT, question)

    def leave_out(self, columns: Iterable[Column], reason: str, severity: Severity = Severity.WARNING) -> None:
        for column in columns:
            column.used_as, column.reason, column.left_out = roles.IGNORE, reason, severity

    def pass_over(self, columns: Iterable[Column], reason: str) -> None:
        """Leave out columns with a note, and no warning."""
        self.leave_out(columns, reason, Severity.INFO)

    def set_aside(self, columns: Sequence[Column], reason: str) -> None:
        """Leave out columns, and hide them from every later step."""
        self.leave_out(columns, reason)
        for column in columns:
            column.empty()

    def given_among(self, rivals: Sequence[Column]) -> list[Column]:
        """Of columns that count the same thing, those that the user named. Several are added up."""
        if given := [column for column in rivals if column.given]:
            self.leave_out((column for column in rivals if not column.given), f"'{given[0].name}' was read instead")
        if given[1:]:
            self.note(f"{quoted(column.name for column in given)} have one role, so they were added up.")
        return given

    def cannot_obey(self, column: Column, why: str) -> NeedsAnswer:
        assert column.given
        return roles.refusal(f"{self.place((), column)} cannot be read as '{column.given.text}': {why}.")

    def complete_plan(self) -> None:
        """Account for every column, and refuse a role that the user gave and that was not carried out."""
        for text in sheet_xml.described(self.sheet.faults):
            self.remarks.warn(self.sheet.place, text)
        for text in self.sheet.notes:
            self.note(text)
        if self.covariates:
            self.note(f"Kept as covariates: {quoted(self.covariates, _MOST_NAMED)}.")
        for column in (column for column in self.columns if not column.used_as):
            self._account_for(column)
        for column in self.columns:
            if column.given and column.filled and (column.conflict or column.left_out is not None):
                raise self.cannot_obey(column, column.conflict or column.reason)
        for severity in (Severity.WARNING, Severity.INFO):
            names: dict[str, list[str]] = {}
            for column in (column for column in self.columns if column.left_out == severity):
                twice = sum(other.header == column.header for other in self.columns) > 1 and column.header
                names.setdefault(column.reason, []).append(
                    f"{column.name[:30]} ({letter(column.index)})" if twice else column.name
                )
            if names:
                sentences = (f"Left out {quoted(own, _MOST_NAMED)}: {reason}." for reason, own in names.items())
                self.remarks.add(self.place(), " ".join(sentences), Kind.LEFT_OUT, severity)

    def _account_for(self, column: Column) -> None:
        if column.given and column.filled:
            self.leave_out([column], "a table of this layout has no use for that role")
        elif not any(map(cells.is_number, column.filled)):
            column.used_as, column.reason = roles.IGNORE, "it holds no numbers"
        elif column.role == Role.DERIVED:
            self.pass_over([column], "worked out from other columns")
        elif column.age or column.role in headers.FISH_ROLES:
            self.leave_out([column], "not used in a table of this layout")
        elif column.numeric:
            self.pass_over([column], "codes, labels or other numbers that no forecast uses")
        else:
            self.pass_over([column], "mostly text")

    @cached_attribute
    def decimal(self) -> str:
        if given := self.answers.get(DECIMAL.key):
            return "," if given == "comma" else "."
        columns = [
            column for column in self.columns if column.role not in (Role.AGE, *headers.YEAR_ROLES) and column.numeric
        ]
        point, comma, either = cells.decimal_evidence(cell for column in columns for cell in column.cells)
        if point or comma or not either:
            return "," if comma > point else "."
        comma_in_ages = any(column.age and re.search(r"\d,\d", column.header) for column in self.columns)
        if comma_in_ages and all("." in cell for cell in either):
            self.note(f"The ages are written with a comma, so the point in {either[0]} separates thousands.")
            return ","
        marks = {"," if "," in cell else "." for cell in either}
        usual = "," if self.sheet.delimiter == ";" else "."
        # Where thousands are set apart, no whole number of four digits goes without the mark.
        ungrouped = any(cell.isdigit() and len(cell) > 3 for column in columns for cell in column.cells)
        counted = any(
            column.age or column.role in headers.FISH_ROLES for column in columns if set(column.cells) & set(either)
        )
        if marks == {"."} and usual == ".":
            return "."
        if len(marks) == 1 and (self.sheet.delimiter == "," or (not ungrouped and (marks != {usual} or either[5:]))):
            self.note(f"The mark in numbers such as {either[0]} was taken to separate thousands.")
            return "," if marks == {"."} else "."
        if len(marks) == 1 and ungrouped and len(either) > 2 and (marks == {usual} or not counted):
            return marks.pop()
        raise ask(f"{self.place()}: {either[0]} can be read in two ways.", DECIMAL)

    def peek(self, column: Column, decimal: str = "") -> list[float]:
        """A column's numbers, NaN where there is none."""
        found = (cells.number(cell, decimal or self.decimal) for cell in column.cells)
        return [math.nan if value is None else value for value in found]

    def numbers(self, column: Column, counts: bool = False, decimal: str = "", rows: Iterable[int] = ()) -> list[float]:
        """As `peek`, naming the cells that cannot be used, in `rows` if any are given."""
        values = self.peek(column, decimal)
        faults: dict[str, list[int]] = {}
        codes = _codes(values, counts)
        measured = not counts and column.role in (Role.COVARIATE, Role.TEMPERATURE, Role.PREDICTOR, Role.UNKNOWN)
        for row in rows or range(len(values)):
            value, cell = values[row], column.cells[row]
            if value in codes:
                faults.setdefault("Taken as a code for unknown", []).append(row)
            elif (math.isnan(value) and not cells.is_unknown(cell)) or (measured and cells.has_unit(cell)):
                faults.setdefault("Not a number, so left out", []).append(row)
            elif counts and value < 0:
                faults.setdefault("A count cannot be negative, so left out", []).append(row)
            elif counts and value > 1e12:
                faults.setdefault("No count of fish is that large, so left out", []).append(row)
        stored = [value for value, cell in zip(values, column.cells, strict=True) if isinstance(cell, cells.Typed)]
        large = min(max(stored), 2 * median(stored)) if len(stored) > 0.8 * len(column.filled) else math.inf
        as_text = [row for row, cell in enumerate(column.cells) if not isinstance(cell, cells.Typed)]
        if as_text := [row for row in as_text if values[row] > large and column.cells[row][-1].isdigit()]:
            self.warn("Stored as text, and larger than most numbers. Look for a raised footnote.", as_text, column)
        for fault, faulty in faults.items():
            self.omit(f"{fault}: {quoted((column.cells[row] for row in faulty), 12)}.", faulty, column)
            for row in faulty:
                values[row] = math.nan
        return values


def _codes(values: list[float], counts: bool) -> set[float]:
    """Nines that stand for unknown: far outside the other values, not whole among counts, or repeated."""
    nines = {value for value in set(values) if _NINES.fullmatch(f"{value:.10g}")}
    others = sorted(abs(value) for value in values if value not in nines and not math.isnan(value))
    found = set(_MISSING_CODES)
    for value in nines if len(others) >= 5 else ():
        odd_count = counts and value % 1 > 0 and not any(other % 1 for other in others)
        if (
            abs(value) > 3 * others[-1 if counts else len(others) * 9 // 10 - 1]
            or odd_count
            or (value >= 9999 and values.count(value) > 1)
        ):
            found.add(value)
    return found


class Value(NamedTuple):
    stock: str  # empty until the table's stock has been named
    measure: str
    year: int | None
    age: str
    value: float
    row: int  # its position in the table
    column: Column

    @property
    def key(self) -> tuple[str, str, int | None, str]:
        return self.stock, self.measure, self.year, self.age


@dataclass(eq=False)
class Reading:
    table: Table
    values: list[Value]
    exact: bool = False  # Runcast's own format, in which nothing is guessed

    def holds(self, measure: str) -> bool:
        return any(value.measure == measure for value in self.values)
