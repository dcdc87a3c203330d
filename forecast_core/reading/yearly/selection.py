"""Which sheets and tables are read."""

from __future__ import annotations

from collections.abc import Mapping

from forecast_core.errors import InputError
from forecast_core.notes import Kind
from forecast_core.reading.questions import MEASURE, RETURNS, SHEET, NeedsAnswer, ask
from forecast_core.reading.recognise import headers, stocks
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.limits import PastLimit
from forecast_core.reading.recognise.note_collector import NoteCollector, quoted
from forecast_core.reading.recognise.table import Reading, Table
from forecast_core.reading.yearly import detection, entries, monthly


def readings(chosen: list[list[Table]], remarks: NoteCollector) -> list[Reading]:
    found = []
    for tables in chosen:
        own, failures = [], []
        for table in tables:
            try:
                own.append(_read(table))
            except InputError as error:
                of_contents = not isinstance(error, NeedsAnswer) or error.questions[0].key in (MEASURE.key, RETURNS.key)
                if isinstance(error, PastLimit) or not of_contents or _has_ages(table):
                    raise
                failures.append((table, error))
        if failures and not own:
            raise failures[0][1]
        for table, failure in failures:
            why = failure.doubt if isinstance(failure, NeedsAnswer) else str(failure)
            question = failure.questions[0] if isinstance(failure, NeedsAnswer) else None
            remarks.warn(table.place(), f"Passed over{why.removeprefix(table.place())}", Kind.LEFT_OUT, question)
        found += own
    return found


def _read(table: Table) -> Reading:
    plan = entries.planned(table)
    values = entries.values(plan)
    if not values and table.unanswered:
        raise table.unanswered
    if not values and not table.one_season:
        names = quoted(column.header for column in table.columns if column.header)
        why = " ".join(table.remarks.warnings[:3]) or f"Its columns are {names or 'unnamed'}."
        raise InputError(f"{table.place()}: no returns, spawners or other values could be read. {why}")
    return Reading(table, values, plan.exact)


def yearly_tables(
    book: list[Sheet], shown: list[Sheet], answers: Mapping[str, str], remarks: NoteCollector
) -> list[Table]:
    """The tables to read on the sheets `shown`, which are some of a file's."""
    file, is_named = book[0].file, SHEET.key in answers and len(book) > 1
    tables, failures = [], {}
    for sheet in shown:
        try:
            tables += detection.tables(sheet, answers)
        except InputError as error:
            failures[sheet.name] = error
    kept, working = (tables, False) if is_named else _without_workings(tables)
    faults = [error for error in failures.values() if not isinstance(error, detection.NoTable)]
    if faults and not working:
        raise faults[0]
    if not tables:
        if len(shown) == 1:
            raise next(iter(failures.values()))
        raise detection.NoTable(f"{file}: no table with a column of years was found in {quoted(failures)}.")
    read = {table.sheet.name for table in kept}
    if failures:
        remarks.note(file, f"Sheets that hold no table were passed over: {quoted(failures, 40)}.", kind=Kind.LEFT_OUT)
    if others := [sheet.name for sheet in book if sheet.name not in {*read, *failures} and not is_named]:
        remarks.warn(
            file,
            f"Read {quoted(table.sheet.name for table in kept)}. Passed over as hidden, as workings or as other views "
            f"of the same fish: {quoted(others, 40)}. To read one, name the sheet.",
            Kind.LEFT_OUT,
            SHEET,
        )
    return kept


def _has_ages(table: Table) -> bool:
    by_column = any(column.age and column.age.counted == Role.RETURN for column in table.columns)
    by_row = table.having(Role.AGE, Role.OCEAN_AGE)
    return bool(by_column or by_row) and not monthly.recognises(table)


def _without_workings(tables: list[Table]) -> tuple[list[Table], bool]:
    """A workbook's tables of data, and whether it is one stock with its workings rather than a sheet a stock."""
    if len({table.sheet.name for table in tables}) < 2:
        return tables, False
    name = {table: stocks.from_text(table.sheet.name) for table in tables}
    said = {table: headers.subjects(table.sheet.name) for table in tables}
    parts = ({Role.SMOLTS}, {Role.HARVEST}, {Role.SPAWNERS})
    aged = [table for table in tables if _has_ages(table) and said[table] not in parts]
    if not aged:
        return tables, False

    def rank(table: Table) -> tuple[bool, ...]:
        by_stock = bool(table.having(Role.STOCK))
        return Role.ISSUED not in said[table], bool(table.having(Role.SPAWNERS)), by_stock, _width(table) > 1

    leaders = [table for table in aged if rank(table) == max(map(rank, aged))]
    best = next((table for table in leaders if name[table]), leaders[0])
    by_name = sum(bool(name[table]) for table in leaders) > 1 or all(name[table] for table in leaders)
    if best.having(Role.STOCK):
        main = [table for table in aged if table.having(Role.STOCK) and Role.ISSUED not in said[table]] or [best]
    elif by_name:
        main = [table for table in aged if name[table] and _alike(table, best) and Role.ISSUED not in said[table]] or [
            best
        ]
    elif len({table.sheet.name for table in leaders}) > 1:
        options = list(dict.fromkeys(table.sheet.name for table in leaders))
        raise ask(f"{best.sheet.file}: several sheets give returns by age.", SHEET, options)
    else:
        main = leaders
    working = len(aged) - len(main) > 1
    known = {stocks.key(name[table]) for table in main}

    def adds(table: Table) -> bool:
        fish = table.having(*FISH_ROLES) or _has_ages(table)
        if working:
            return not fish and bool(table.having(Role.TEMPERATURE) or said[table] == {Role.TEMPERATURE})
        own = stocks.key(name[table]) in known or (not name[table] and len(known) == 1)
        return (
            not fish
            or own
            or bool(table.having(Role.STOCK))
            or (not name[table] and len(table.having(*FISH_ROLES)) > 2)
        )

    return [table for table in tables if table in main or (table not in aged and adds(table))], working


def _width(table: Table) -> int:
    return 2 if table.having(Role.AGE, Role.OCEAN_AGE) else sum(bool(column.age) for column in table.columns)


def _alike(one: Table, other: Table) -> bool:
    return all(bool(one.having(role)) == bool(other.having(role)) for role in (Role.BROOD_YEAR, Role.AGE)) or bool(
        one.having(Role.SPAWNERS)
    )
