"""Decide which columns of a yearly table are read, and as what."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from forecast_core.data import ages
from forecast_core.data.adding_up import LEAST_COVERED
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURNS, ask
from forecast_core.reading.recognise import headers, stocks
from forecast_core.reading.recognise.cells import letter
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.series import ERRORS, RUNS, Series, age_columns, as_told
from forecast_core.reading.recognise.table import Column, Table
from forecast_core.reading.recognise.units import adds_up
from forecast_core.reading.recognise.unnamed import name_the_unnamed, stocks_in_headers

_KEPT = (*FISH_ROLES, *ERRORS, Role.JACKS, Role.WEIGHT, Role.TEMPERATURE, Role.PREDICTOR, Role.COVARIATE, Role.UNKNOWN)


def planned(table: Table, long: bool) -> list[Series]:
    """`long`: each row holds one age."""
    _pick_abundance(table)
    _keep_logged_predictors(table)
    aged = age_columns(table)
    chosen, parts = _told_returns(table)
    if not aged and not chosen and not long:
        _pick_adults(table)
    taken = {column for each in aged for column in each.columns}
    free = [each for each in table.having(*Role) if (each.numeric or each.role in FISH_ROLES) and each not in taken]
    plan = [Series.of(column) for column in free if column.role in _KEPT]
    loose = [column for column in free if column.role in (Role.TOTAL, Role.VALUE)]
    if parts:
        plan = [each for each in plan if each.role != Role.UNKNOWN or each.columns[0] not in parts]
        return (
            aged
            + _one_of_each(table, plan)
            + [replace(Series.of(each, Role.RETURN), part=each.name.lower()) for each in parts]
        )
    if chosen:
        gone = [each for each in plan if each.role in RUNS or each.columns == chosen]
        table.leave_out((each.columns[0] for each in gone if each.columns != chosen), "another column is the return")
        plan = [each for each in plan if each not in gone] + [Series(chosen, Role.RETURN, chosen[0].name)]
    elif kinds := _by_kind(table, aged, plan, loose):
        return kinds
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
    averages = [
        each for each in table.having(*Role) if said and each.header.lower().startswith("average") and not each.given
    ]
    if not (filled := averages or table.having(Role.ABUNDANCE)):
        return
    if any(each.given for each in table.having(Role.RETURN)):
        table.leave_out(filled, "another column is the return")
        for column in filled:
            column.empty()
        return
    wanted = headers.words(next((each.filled[0] for each in said if each.filled), ""))
    named = [column for column in filled if wanted and headers.words(column.header).endswith(wanted)]
    if len(named or filled) > 1 and RETURNS.key not in table.answers:
        raise ask(f"{table.place()}: several columns could be forecast.", RETURNS, [each.name for each in filled])
    chosen = (named or filled)[0]
    table.leave_out([column for column in filled if column is not chosen], "Stock_Abundance names another column")
    table.note(f"'{chosen.name}' was read as the return.")
    chosen.propose(Role.RETURN, "it is the abundance that ForecastR forecasts")
    if "escapement" in chosen.header.lower():
        for column in table.having(Role.ESCAPEMENT_CV):
            column.propose(Role.RUN_CV)


def _keep_logged_predictors(table: Table) -> None:
    """A logarithm is passed over only if it is of fish that the table counts, or of another of its columns."""
    for column in table.having(Role.DERIVED):
        rest, logged = re.subn(r"\b(ln|log( ?10| ?e)?)\b", "", headers.words(column.header))
        if not (logged and column.numeric and headers.role(rest) in (Role.JACKS, Role.UNKNOWN, Role.SMOLTS)):
            continue
        if not any(_is_log(table, column, each) for each in table.columns if each.numeric and each is not column):
            column.propose(Role.COVARIATE, "no other column gives it")


def _is_log(table: Table, column: Column, other: Column) -> bool:
    pairs = [(a, b) for a, b in zip(table.peek(column), table.peek(other), strict=True) if b > 0 and not math.isnan(a)]
    return bool(pairs) and any(all(abs(a - log(b)) < 0.06 for a, b in pairs) for log in (math.log, math.log10))


def _pick_adults(table: Table) -> None:
    """Beside jacks, the adults are the run."""
    if table.having(Role.JACKS) and not table.having(*RUNS):
        of_jacks = {word for column in table.having(Role.JACKS) for word in headers.words(column.header).split()}
        for column in table.having(Role.VALUE, Role.UNKNOWN):
            said = set(headers.words(column.header).split())  # Chinook beside Jack Chinook are adults too
            if column.numeric and said and (said & {"adult", "adults"} or said < of_jacks):
                column.propose(Role.RETURN, "beside jacks, the adults are the run")
                table.note(f"'{column.name}' was read as the run.")


def _told_returns(table: Table) -> tuple[tuple[Column, ...], tuple[Column, ...]]:
    """The columns that add up to the return, or else those that do so together with columns of other tables."""
    if not (told := table.answers.get(RETURNS.key)):
        return (), ()
    numeric = [column for column in table.having(*Role) if column.numeric and column.role not in headers.YEAR_ROLES]
    known = {letter(each.index).lower(): each for each in numeric if table.alone or not each.header}
    known |= {each.name.lower(): each for each in numeric}
    parts = [told.lower()] if told.lower() in known else [part.strip() for part in told.lower().split("+")]
    found = tuple(known[part] for part in parts if part in known)
    if len(found) == len(parts):
        table.note(f"{quoted(each.name for each in found)} gave the return, as told.")
        for column in found:
            column.reason = "as told"
        return found, ()
    if table.alone:
        raise ask(f"{table.place()} has no column '{told}'.", RETURNS, [column.name for column in numeric])
    return (), found


def kind_column(table: Table) -> Column | None:
    """The column that says what each row counts: by its header and a cell, or by all of its cells."""
    known = (*FISH_ROLES, Role.JACKS, Role.TEMPERATURE)
    for column in table.having(Role.KIND) + table.having(Role.UNKNOWN, Role.LABEL):
        if column.numeric or len(texts := set(column.filled)) > 50:
            continue
        kinds = set(map(headers.kind, texts))
        if column.role == Role.KIND:
            if column.given or kinds & set(known) - {Role.RETURN} or any(headers.role(text) in known for text in texts):
                return column
        elif len(kinds) > 1 and kinds <= set(known) and len(column.filled) == len(column.cells):
            return column
    return None


def _by_kind(table: Table, aged: list[Series], others: list[Series], loose: list[Column]) -> list[Series]:
    """Where a column says what each row counts."""
    if not (column := kind_column(table)):
        return []
    unknown, runs = ([each for each in others if each.role in own] for own in ((Role.UNKNOWN,), RUNS))
    values = aged or [*map(Series.of, sorted(loose, key=lambda each: not each.given))][:1] or runs[:1] or unknown[-1:]
    said, plan, counted = column.filled_down(), [], set[int]()
    for kind in dict.fromkeys(said) if values else ():
        role, rows = headers.kind(kind), frozenset(row for row, each in enumerate(said) if each == kind)
        if role in _KEPT:
            plan += [replace(each, role=role, name=kind, rows=rows) for each in values]
            counted |= set() if role == Role.ISSUED else rows
        else:
            table.warn(f"Left out: '{kind[:40]}' is not a count.", rows, kind=Kind.LEFT_OUT)
    if not plan:
        return []
    column.use(Role.KIND, "its cells say what each row counts")
    taken = {each.role for each in plan} | set(RUNS)
    beside = [each for each in others if each not in values and (each.role not in taken or each.role not in FISH_ROLES)]
    beside = [replace(each, rows=frozenset(counted)) if each.role in FISH_ROLES else each for each in beside]
    return plan + _one_of_each(table, [each for each in beside if each.role != Role.UNKNOWN])


def _with_total(table: Table, plan: list[Series], loose: list[Column], by_age: list[Column]) -> list[Series]:
    """Beside ages there is one total: the column that they add up to, else the one named so."""
    unknown = [each.columns[0] for each in plan if each.role == Role.UNKNOWN]
    named = [each.columns[0] for role in RUNS for each in plan if each.role == role] + loose
    # Beside an in-river or terminal run, the total run is the one that ages divide up.
    named.sort(key=lambda each: not headers.words(each.name).startswith("tot"))
    if told := [each for each in named if each.given]:
        table.leave_out((each for each in named if each not in told), "another column is the run")
        return [each for each in plan if each.columns[0] in told or each.columns[0] not in named]
    whole = [each for each in [*named, *unknown] if all(v < 2 or 90 < v < 110 for v in table.peek(each) if v > 0)]
    sums = [each for each in [*named, *unknown] if adds_up(table, by_age, each)]
    totals = [each for each in sums if each not in whole] or [each for each in named if each not in whole]
    if totals and totals[0].role not in RUNS and not table.having(Role.BROOD_YEAR, Role.SEA_YEAR):
        totals = [each for each in named if each.role == Role.RETURN and _exceeds(table, each, totals[0])] or totals
    if len({column.group for column in by_age}) < 2 or not all(stocks.from_text(each.group) for each in totals):
        table.leave_out((each for each in named if each not in [*totals[:1], *sums]), "not the total of the ages")
        totals = totals[:1]
        table.pass_over((each for each in sums if each not in totals), "the sum of the ages")
    for each in totals:
        each.reason = "the ages add up to it" if each in sums else ""
    rest = [each for each in plan if each.columns[0] not in [*named, *sums]]
    return rest + [Series.of(each, Role.RECRUITS if each.role == Role.RECRUITS else Role.RETURN) for each in totals]


def _exceeds(table: Table, run: Column, aged: Column) -> bool:
    """Whether the fish that were aged are only a part of the run, year after year."""
    pairs = [(a, b) for a, b in zip(table.peek(run), table.peek(aged), strict=True) if a > 0 and b > 0]
    return sum(part < LEAST_COVERED * whole for whole, part in pairs) > 0.9 * len(pairs) > 0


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
        if told := as_told(table, own):
            kept.append(told)
            continue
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
