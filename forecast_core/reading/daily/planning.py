"""The plan for a table of daily counts: which columns and rows are read, and as what."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from forecast_core.errors import InputError
from forecast_core.notes import Kind, Severity
from forecast_core.reading.daily import doubts, headers
from forecast_core.reading.daily.detection import dating, is_count
from forecast_core.reading.daily.headers import DATING, NAMING
from forecast_core.reading.daily.places import Places, is_total
from forecast_core.reading.questions import MEASURE, SERIES, SPECIES, UNIT, Question, ask
from forecast_core.reading.recognise import cells, roles, stocks, units
from forecast_core.reading.recognise.columns import SUMMARY
from forecast_core.reading.recognise.headers import DAILY_COUNTS, Role
from forecast_core.reading.recognise.limits import check_stocks
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table

_MOST_SERIES = 30  # a column with more different cells than this does not divide the rows into series
_HOURS = "they are hours of the day"


class Count(NamedTuple):
    """What a column counts. Where a field is empty, the row or the file says."""

    role: Role
    cumulative: bool | None
    place: str
    year: int | None
    species: str


class Plan(NamedTuple):
    table: Table
    counts: dict[Column, Count]
    rows: list[int]  # those of counts, without totals or other species
    date: Column | None
    month: Column | None
    year: Column | None
    place: Column | None
    kind: Column | None  # says whether each row is catch or escapement
    parts: list[Column]  # hours or banks
    species: str
    decimal_evidence: tuple[int, int, list[str]]

    def is_total(self, row: int) -> bool:
        return _is_labelled(self.table, row, totals_only=True)


def planned(table: Table, places: Places) -> Plan:
    if table.refusal:
        raise table.refusal
    for row in table.rows if table.head and table.sheet.delimiter else ():
        if any(map(cells.is_number, table.sheet.rows[row][max(len(table.sheet.rows[top]) for top in table.head) :])):
            raise InputError(
                f"{table.sheet.place}, row {row + 1} has more cells than the header. If commas separate the cells, "
                "write numbers without commas or put them in quotation marks."
            )
    _keep_first_block(table)
    hours = [column for column in table.columns if re.fullmatch(r"[012]?[0-9]00", column.header)]
    if len(hours) > 5:  # and so 2000 is no year
        table.pass_over([column for column in hours if not column.given], _HOURS)
    date = _chosen(dating(table))
    month = _chosen(table.having(Role.MONTH)) if date and date.role == Role.DAY else None
    year = _chosen(table.having(Role.YEAR, Role.RETURN_YEAR))
    place = _chosen(sorted(table.having(*NAMING), key=_rank_as_place))
    if place:
        check_stocks(table.place((), place), len(set(place.filled)))
    kind = _chosen([column for column in table.having(Role.KIND, Role.UNKNOWN, Role.LABEL) if _names_kinds(column)])
    parts = [column for column in table.having(Role.PART) if _chosen([column])]
    counts = _one_of_a_kind(table, _of_one_species(table, _counts(table, places, place)))
    rows = [
        row
        for row in range(len(table.rows))
        if any(re.search(r"\d", column.cells[row]) or _is_garbled(column, date or place, row) for column in counts)
        and not _is_labelled(table, row)
    ]
    species = next((count.species for count in counts.values() if count.species), "")
    if column := _chosen(sorted(table.having(Role.SPECIES), key=lambda column: column.numeric)):
        species, rows = _one_series(table, column, rows, SPECIES)
    species = species or next(filter(None, (headers.count(text).species for text in table.contexts)), "")
    if place and all(count.role == Role.INDEX for count in counts.values()):
        rows = _one_series(table, place, rows, SERIES)[1]
    keys = [column for column in (date, month, year, place, kind, *parts) if column]
    if column := _dividing_column(table, counts, keys, rows):
        rows = _one_series(table, column, rows, SERIES)[1]
        table.pass_over([column], "only one of its series is read")
    doubts.check_subject(table, {column: count.role for column, count in counts.items()}, rows)
    if place:
        doubts.check_places(table, place, rows)
    for column, count in counts.items():
        column.use(count.role, name=_role_name(count))
    _account_for_others(table)
    evidence = cells.decimal_evidence(cell for column in counts for cell in column.filled)
    return Plan(table, counts, rows, date, month, year, place, kind, parts, species, evidence)


def unit_of(table: Table, column: Column) -> str | None:
    """The unit that the user or the file states. Beside yearly tables, the user's is only for broken counts."""
    stated = units.of_column(table, column)
    return table.answer(UNIT, stated) if table.alone or any("." in cell for cell in column.filled) else stated


def _chosen(columns: Sequence[Column]) -> Column | None:
    """The column that the user gave the role, or else the first."""
    if chosen := max(columns, key=lambda column: bool(column.given), default=None):
        chosen.use(Role.KIND if _names_kinds(chosen) else chosen.role)
    return chosen


def _rank_as_place(column: Column) -> tuple[bool, ...]:
    return column.numeric, not headers.says(headers.RIVER, column.header), column.role != Role.DISTRICT


def _names_kinds(column: Column) -> bool:
    if column.given or column.numeric or len(texts := set(column.filled)) > 6:
        return bool(column.given) and column.role == Role.KIND
    said = [headers.count(text) for text in texts]
    return all(not kind.rest and (kind.role != Role.VALUE or kind.cumulative is not None) for kind in said)


def _is_garbled(column: Column, label: Column | None, row: int) -> bool:
    """Whether a cell with no digit is a faulty count, rather than part of a footnote or of a row of units."""
    labelled = label and (label.role in NAMING and label.cells[row] or re.match(r".{0,12}\d", label.cells[row]))
    return bool(labelled) and not cells.is_unknown(column.cells[row])


def _is_labelled(table: Table, row: int, totals_only: bool = False) -> bool:
    """Whether a row is a total, or a statistic such as a mean."""
    for column in table.columns:
        if column.index == 0 or column.role in (*DATING, *NAMING, Role.PART, Role.YEAR):
            cell = column.cells[row]
            if cell[:1].isalpha() and is_total(cell):
                return True
            if not totals_only and (SUMMARY.search if column.role in DATING else SUMMARY.fullmatch)(cell) and cell[1:]:
                return True
    return False


def _keep_first_block(table: Table) -> None:
    """Of tables that stand side by side, keep the first. The next starts at its own dates, or repeats a header."""
    seen, gap = set[str](), False
    for column in table.columns:
        dated = column.role in DATING and (gap or not column.header or column.heading in seen)
        if (dated or (gap and column.heading in seen)) and any(map(is_count, table.columns[: column.index])):
            others = [other for other in table.columns[column.index :] if other.filled]
            if not any(other.given for other in others):
                table.set_aside(others, f"they belong to another table, which starts in column {column.letter}")
            return
        seen |= {column.heading} - {""}
        gap = gap or (bool(seen) and not column.header and not column.filled)


def _counts(table: Table, places: Places, place: Column | None) -> dict[Column, Count]:
    """What each column counts: as the user says, else as its header does, else as the title does."""
    answer = table.answers.get(MEASURE.key, "")
    free = [column for column in table.columns if column.filled and not column.used_as]
    named = {
        column: found
        for column in free
        if (said := headers.count(column.heading)).rest and not headers.role(column.header) and not column.given
        if (found := places.find(said.rest, district=said.role == Role.HARVEST))
    }
    counted = [column for column in free if column in named or is_count(column)]
    unsaid = Role.HARVEST if table.subjects == {Role.HARVEST} else Role.VALUE
    if answer in DAILY_COUNTS and (table.alone or answer == Role.INDEX or not counted):
        unsaid = Role(answer)
    if not counted and not any(is_count(column) and column.reason != _HOURS for column in table.columns):
        counted, named = _unnamed_counts(table, free, place)
    counts, changed = {}, {headers.count(column.heading).role: column.role for column in counted if column.given}
    for column in counted:
        said, given = headers.count(column.heading), column.given
        role = given.role if given else said.role
        if not given and (said.cumulative or said.total) and column not in named:
            role = changed.get(role, role)  # a running sum follows the role that its daily count was given
        count = Count(unsaid if role == Role.VALUE else role, said.cumulative, named.get(column, ""), said.year, "")
        if given:
            cumulative = said.cumulative if given.cumulative is None else given.cumulative
            count = count._replace(cumulative=cumulative, place=given.stock, year=given.year or said.year)
        counts[column] = count._replace(species="" if given else said.species)
    effort = any("effort" in column.header.lower() for column in table.columns)
    kinds = {count.role for count in counts.values()}
    is_named = Role.SPAWNERS not in kinds and doubts.TEST_FISHERY.search(" ".join(table.contexts))
    if Role.INDEX in kinds and (effort or is_named):
        caught = [column for column, count in counts.items() if count.role != Role.INDEX and not column.given]
        table.leave_out(caught, "beside a test fishery's index, these are its own fish")
        return {column: count for column, count in counts.items() if column not in caught}
    return counts


def _unnamed_counts(table: Table, free: list[Column], place: Column | None) -> tuple[list[Column], dict[Column, str]]:
    """Where no header names a count: the total of the other columns, or the columns that an answer describes."""
    unnamed = (Role.UNKNOWN, Role.VALUE, Role.TOTAL, Role.SPAWNERS, Role.HARVEST)
    numbers = [column for column in free if column.numeric and column.role in unnamed and not column.given]
    if not numbers:
        cause = "a run alone cannot be used, since it may include fish estimated in the river"
        cause = cause if table.having(Role.RETURN) else "no header names a count"
        raise roles.refusal(f"{table.place()}: {cause}. Give a column the role of daily catch or daily escapement.")
    *parts, last = numbers
    if headers.says("n|total|estimate", last.header) and (not parts or units.adds_up(table, parts, last)):
        table.pass_over(parts, f"they add up to '{last.name}'")
        return [last], {}
    if table.answers.get(MEASURE.key) in DAILY_COUNTS and not (place and numbers[1:]):
        if not numbers[1:]:
            return numbers, {}
        rivers = [column for column in numbers if column.role != Role.TOTAL]
        table.warn(f"Each of {quoted(river.name for river in rivers)} was read as a river.", kind=Kind.ASSUMPTION)
        return rivers, {column: stocks.from_text(column.name) or column.name for column in rivers}
    doubt = f"{table.place()} has dates, but nothing says what is in {quoted(column.name for column in numbers)}."
    if numbers[1:]:
        other = ", or 'temperature' if it counts no fish" if table.having(Role.TEMPERATURE) else ""
        raise roles.refusal(f"{doubt} Give a column a role such as 'daily escapement' or 'daily catch of Wood'{other}.")
    raise ask(doubt, MEASURE, [*DAILY_COUNTS[:3], Role.TEMPERATURE, Role.COVARIATE])


def _of_one_species(table: Table, counts: dict[Column, Count]) -> dict[Column, Count]:
    """Where species have columns of their own, those that the user gave a role, or else those of one species."""
    said = {column: headers.count(column.heading).species for column in table.columns if column.numeric}
    names = [name for column, name in said.items() if column in counts or column.role != Role.DERIVED]
    if any(column.role == Role.UNKNOWN and column not in counts for column in said) and any(names):
        names.append(headers.count(table.contexts[0]).species)  # such columns may be runs of the title's species
    if len(options := list(dict.fromkeys(filter(None, names)))) < 2:
        return counts
    kept = {column: count for column, count in counts.items() if column.given}
    if not kept and any(count.species for count in counts.values()):
        species = _answered(table, SPECIES, options, f"{table.place()} has a column for each of several species.")
        if not (kept := {column: count for column, count in counts.items() if count.species == species}):
            raise roles.refusal(
                f"{table.place()}: no header is simply '{species}'. Give its column a role such as 'daily escapement', "
                "or give that to several to add them up."
            )
    table.pass_over((column for column in counts if kept and column not in kept), "one species is read")
    return kept or counts


def _one_of_a_kind(table: Table, counts: dict[Column, Count]) -> dict[Column, Count]:
    """Of columns that count the same thing, those that the user gave the role, which are added up."""
    rivals: dict[tuple, list[Column]] = {}
    for column, count in counts.items():
        role = Role.SPAWNERS if count.role == Role.VALUE else count.role
        total = count.cumulative is None and not column.given and headers.count(column.heading).total
        rivals.setdefault((role, bool(count.cumulative or total), count.place, count.year), []).append(column)
    kept = []
    for columns in rivals.values():
        if given := table.given_among(columns):
            kept += given
            continue
        if len({counts[column][:2] for column in columns}) < len(columns):
            raise roles.refusal(
                f"{table.place()}: the columns {quoted(f'{c.name} ({c.letter})' for c in columns)} seem to hold the "
                "same count. Give one a role such as 'daily escapement', or give it to several to add them up."
            )
        columns.sort(key=lambda column: (counts[column].role == Role.VALUE, counts[column].cumulative is None))
        table.leave_out(columns[1:], f"'{columns[0].name}' was read instead")
        kept.append(columns[0])
    return {column: counts[column] for column in counts if column in kept}


def _one_series(table: Table, column: Column, rows: list[int], question: Question) -> tuple[str, list[int]]:
    """One of the column's entries, and the rows that have it."""
    labels = [headers.species(cell) if question == SPECIES else cell for cell in column.filled_down()]
    options = list(dict.fromkeys(labels[row] for row in rows))
    doubt = f"{table.place((), column)} divides the counts among more than one {question.key}: {quoted(options)}."
    if question == SERIES:
        doubt += " Choose one, or give the column a role: 'part of the day' adds them, and 'stock' keeps them apart."
    chosen = _answered(table, question, options, doubt) if options else ""
    return chosen, [row for row in rows if labels[row] == chosen]


def _answered(table: Table, question: Question, options: list[str], doubt: str) -> str:
    if not options[1:]:
        return options[0]
    answer = table.answers.get(question.key, "")
    fitting = [option for option in options if option.casefold() == headers.species(answer).casefold()]
    fitting = fitting or [option for option in options if answer and option.casefold().startswith(answer.casefold())]
    if len(fitting) != 1:
        raise ask(doubt, question, options)
    table.note(f"Only the counts of '{fitting[0]}' were read, as told.")
    return fitting[0]


def _dividing_column(table: Table, counts: dict[Column, Count], keys: list[Column], rows: list[int]) -> Column | None:
    """A column that names different gears or directions, or that tells apart the rows of one day and place."""
    days = [(*(key.cells[row] for key in keys), *(bool(count.cells[row]) for count in counts)) for row in rows]
    repeats = len(days) - len(set(days))
    for column in table.columns:
        if column.used_as or column.given or column in counts:
            continue
        labels = [column.cells[row] for row in rows]
        if not all(labels) or not 1 < len(set(labels)) <= _MOST_SERIES:
            continue
        left = len(days) - len(set(zip(days, labels, strict=True)))
        divides = left < repeats / 10 and (not column.numeric or repeats > max(3, len(days) / 5))
        if divides or headers.says(headers.SERIES, column.header):
            return column
    return None


def _role_name(count: Count) -> str:
    form = {None: "", False: "daily ", True: "cumulative "}[count.cumulative]
    name = "escapement" if count.role == Role.SPAWNERS else roles.NAMES[count.role]
    return f"{form}{name}{f' of {count.place}' if count.place else ''}{f' in {count.year}' if count.year else ''}"


def _account_for_others(table: Table) -> None:
    for column in (column for column in table.columns if column.numeric and not column.used_as and not column.given):
        if column.role == Role.RETURN:
            column.used_as, column.reason = roles.IGNORE, "it only checks the catch and the escapement"
            if headers.says(headers.IN_RIVER, column.header):
                table.note("The in-river estimate is left out, because those fish are counted later as escapement.")
            else:
                table.note(f"'{column.name}' only checks the catch and the escapement.")
        elif column.role in (Role.UNKNOWN, Role.SPAWNERS, Role.HARVEST, Role.JACKS, Role.TOTAL) or column.age:
            serious = headers.count(column.heading).counts
            reason = "not recognised as a daily count"
            table.leave_out([column], reason, Severity.WARNING if serious else Severity.INFO)
    table.complete_plan()
