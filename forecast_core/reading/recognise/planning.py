"""Decide which columns of a yearly table are read, and as what."""

from __future__ import annotations

from dataclasses import replace

from forecast_core.data import ages
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURNS, ask
from forecast_core.reading.recognise import headers, stocks
from forecast_core.reading.recognise.grids import letter
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.series import ERRORS, RUNS, Series, age_columns
from forecast_core.reading.recognise.table import Column, Table
from forecast_core.reading.recognise.units import adds_up
from forecast_core.reading.recognise.unnamed import name_the_unnamed, stocks_in_headers

_KEPT = (*FISH_ROLES, *ERRORS, Role.TEMPERATURE, Role.PREDICTOR, Role.COVARIATE, Role.UNKNOWN)


def planned(table: Table, long: bool) -> list[Series]:
    """`long`: each row holds one age."""
    _pick_abundance(table)
    aged = age_columns(table)
    chosen = _told_returns(table)
    free = [column for column in table.having(*Role) if column.numeric or column.role in FISH_ROLES]
    plan = [Series.of(column) for column in free if column.role in _KEPT]
    loose = [column for column in free if column.role in (Role.TOTAL, Role.VALUE)]
    if derived := [column.name for column in free if column.role == Role.DERIVED and not long]:
        table.note(f"Passed over as worked out from other columns: {quoted(derived)}.", kind=Kind.LEFT_OUT)
    if chosen:
        gone = [each for each in plan if each.role in RUNS or each.columns == chosen]
        table.leave_out((each.columns[0] for each in gone if each.columns != chosen), "another column is the return")
        plan = [each for each in plan if each not in gone] + [Series(chosen, Role.RETURN, chosen[0].name)]
    elif kinds := _by_kind(table, aged or [*map(Series.of, loose)] or [e for e in plan if e.role == Role.UNKNOWN][-1:]):
        return kinds + [each for each in plan if each.role in (Role.TEMPERATURE, Role.PREDICTOR)]
    elif any(each.role in RUNS for each in aged):
        plan = _with_total(table, plan, loose, [each.columns[0] for each in aged if each.role in RUNS])
    elif long and any(each.role in RUNS for each in plan):
        plan = _with_repeated_total(table, plan, loose)
    elif not aged and not any(each.role in RUNS for each in plan):
        plan = name_the_unnamed(table, plan, loose, long)
    if any(each.stock for each in aged):
        plan = [replace(each, stock=stocks.tidy(each.columns[0].group)) for each in plan]
    elif not aged and not table.having(Role.STOCK):
        plan = stocks_in_headers(table, plan)
    return aged + _one_of_each(table, plan)


def _pick_abundance(table: Table) -> None:
    """ForecastR forecasts the column that Stock_Abundance names, even if that is the escapement."""
    said = [each for each in table.columns if headers.words(each.header).replace(" ", "") == "stockabundance"]
    averages = [each for each in table.having(*Role) if said and each.header.lower().startswith("average")]
    if not (filled := averages or table.having(Role.ABUNDANCE)):
        return
    wanted = headers.words(next((each.filled[0] for each in said if each.filled), ""))
    named = [column for column in filled if wanted and headers.words(column.header).endswith(wanted)]
    if len(named or filled) > 1 and RETURNS.key not in table.answers:
        raise ask(f"{table.place()}: several columns could be forecast.", RETURNS, [each.name for each in filled])
    chosen = (named or filled)[0]
    table.leave_out([column for column in filled if column is not chosen], "Stock_Abundance names another column")
    table.note(f"'{chosen.name}' was read as the return.")
    chosen.role = Role.RETURN
    if "escapement" in chosen.header.lower():
        for column in table.having(Role.ESCAPEMENT_CV):
            column.role = Role.RUN_CV


def _told_returns(table: Table) -> tuple[Column, ...]:
    if not (told := table.answers.get(RETURNS.key)):
        return ()
    numeric = [column for column in table.having(*Role) if column.numeric and column.role not in headers.YEAR_ROLES]
    known = {letter(each.index).lower(): each for each in numeric if table.alone or not each.header}
    known |= {each.name.lower(): each for each in numeric}
    parts = [told.lower()] if told.lower() in known else [part.strip() for part in told.lower().split("+")]
    if all(part in known for part in parts):
        table.note(f"{quoted(known[part].name for part in parts)} gave the return, as told.")
        return tuple(known[part] for part in parts)
    if table.alone:
        raise ask(f"{table.place()} has no column '{told}'.", RETURNS, [column.name for column in numeric])
    return ()


def kind_column(table: Table) -> Column | None:
    known = (*FISH_ROLES, Role.TEMPERATURE)
    return next(
        (each for each in table.having(Role.KIND) if any(headers.role(c) in known for c in set(each.filled))), None
    )


def _by_kind(table: Table, values: list[Series]) -> list[Series]:
    """Where a column says what each row counts."""
    if not (column := kind_column(table)):
        return []
    said, plan = column.filled_down(), []
    for kind in dict.fromkeys(said):
        role = {Role.TOTAL: Role.RETURN}.get(headers.role(kind), headers.role(kind))
        rows = frozenset(row for row, each in enumerate(said) if each == kind)
        if role in _KEPT:
            plan += [
                replace(each, role=role, name=kind, rows=rows)
                for each in (values if values[:1] and values[0].age else values[:1])
            ]
        else:
            table.warn(f"Left out: '{kind[:40]}' is not a count.", rows, kind=Kind.LEFT_OUT)
    return plan


def _with_total(table: Table, plan: list[Series], loose: list[Column], by_age: list[Column]) -> list[Series]:
    """Beside ages there is one total: the column that they add up to, else the one named so."""
    unknown = [each.columns[0] for each in plan if each.role == Role.UNKNOWN]
    named = [each.columns[0] for role in RUNS for each in plan if each.role == role] + loose
    # Beside an in-river or terminal run, the total run is the one that ages divide up.
    named.sort(key=lambda each: not headers.words(each.name).startswith("tot"))
    whole = [each for each in [*named, *unknown] if all(v < 2 or 90 < v < 110 for v in table.peek(each) if v > 0)]
    sums = [each for each in [*named, *unknown] if adds_up(table, by_age, each)]
    totals = [each for each in sums if each not in whole] or [each for each in named if each not in whole]
    if len({column.group for column in by_age}) < 2 or not all(stocks.from_text(each.group) for each in totals):
        table.leave_out((each for each in named if each not in [*totals[:1], *sums]), "not the total of the ages")
        totals = totals[:1]
    rest = [each for each in plan if each.columns[0] not in [*named, *sums]]
    return rest + [Series.of(each, Role.RECRUITS if each.role == Role.RECRUITS else Role.RETURN) for each in totals]


def _with_repeated_total(table: Table, plan: list[Series], loose: list[Column]) -> list[Series]:
    """In a long table, a number that is the same on the row of each age is their total."""
    runs = [each for each in plan if each.role in RUNS]
    rivals = runs + [Series.of(column, Role.RETURN) for column in loose]
    counts = {each: [number for number in table.peek(each.columns[0]) if number > 0] for each in rivals}
    totals = [each for each in rivals if len(set(counts[each])) <= len(counts[each]) / 2]
    by_age = [each for each in runs if each not in totals] or [each for each in rivals if each not in totals][:1]
    if not by_age:
        return plan
    rest = [each for each in plan if each not in runs] + [replace(each, role=by_age[0].role) for each in by_age]
    return rest + [replace(each, age=ages.ALL) for each in totals[:1]]


def _one_of_each(table: Table, plan: list[Series]) -> list[Series]:
    """One column for each kind of count: the plainest name, or for harvests the sum of the fisheries."""
    rivals: dict[tuple[str, str | None, Role | str], list[Series]] = {}
    for each in plan:
        single = each.role in (*FISH_ROLES, *ERRORS) and each.role != Role.ISSUED
        rivals.setdefault((each.stock, each.age, each.role if single else each.name), []).append(each)
    kept = []
    for (_, _, role), own in rivals.items():
        columns = [each.columns[0] for each in own]
        plain = [each for each in own if not stocks.from_text(each.name, species=True)] or own
        plain = [each for each in plain if "total" in each.name.lower()] or plain
        sums = [e for e in own if own[2:] and adds_up(table, [c for c in columns if c not in e.columns], e.columns[0])]
        best = sums or plain
        if len(best) > 1 and role == Role.HARVEST:
            table.note(f"Harvest is the sum of {quoted(each.name for each in own)}.")
            kept.append(replace(own[0], columns=tuple(columns)))
            continue
        if len(best) > 1 and role in RUNS:
            raise ask(f"{table.place()}: several columns could be the return.", RETURNS, [each.name for each in own])
        table.leave_out((each for each in columns if each not in best[0].columns), f"'{best[0].name}' was read instead")
        kept.append(best[0])
    return kept
