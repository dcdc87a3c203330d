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
from forecast_core.reading.recognise.table import Column, Table
from forecast_core.reading.recognise.units import adds_up
from forecast_core.reading.yearly.series import ERRORS, RUNS, Series, age_columns, given_series, may_be_fish
from forecast_core.reading.yearly.unnamed import name_the_unnamed, stocks_in_headers

_KEPT = (*FISH_ROLES, *ERRORS, Role.JACKS, Role.WEIGHT, Role.TEMPERATURE, Role.PREDICTOR, Role.COVARIATE, Role.UNKNOWN)


def planned(table: Table, long: bool) -> list[Series]:
    """The series that a table holds. `long` says that each row holds one age."""
    _pick_abundance(table)
    _keep_logged_predictors(table)
    aged = age_columns(table)
    chosen, parts = _given_returns(table)
    if not aged and not chosen and not long:
        _pick_adults(table)
    taken = {column for series in aged for column in series.columns}
    free = [
        column
        for column in table.having(*Role)
        if (column.numeric or column.role in FISH_ROLES) and column not in taken
    ]
    plan = [Series.of(column) for column in free if column.role in _KEPT]
    loose = [column for column in free if column.role in (Role.TOTAL, Role.VALUE) and may_be_fish(column)]
    if parts:
        plan = [series for series in plan if series.role != Role.UNKNOWN or series.columns[0] not in parts]
        return (
            aged
            + _one_of_each(table, plan)
            + [replace(Series.of(part, Role.RETURN), part=part.name.lower()) for part in parts]
        )
    if chosen:
        gone = [series for series in plan if series.role in RUNS or series.columns == chosen]
        table.leave_out(
            (series.columns[0] for series in gone if series.columns != chosen), "another column is the return"
        )
        plan = [series for series in plan if series not in gone] + [Series(chosen, Role.RETURN, chosen[0].name)]
    elif kinds := _by_kind(table, aged, plan, loose):
        return kinds
    elif any(series.role in RUNS for series in aged):
        plan = _with_total(table, plan, loose, [series.columns[0] for series in aged if series.role in RUNS])
    elif long and any(series.role in RUNS for series in plan):
        plan = _with_repeated_total(table, plan, loose)
    elif not aged and not any(series.role in RUNS for series in plan):
        plan = name_the_unnamed(table, plan, loose, long)
    if any(series.stock for series in aged):
        plan = [replace(series, stock=stocks.tidy(series.columns[0].group)) for series in plan]
    elif not aged and not table.having(Role.STOCK):
        plan = stocks_in_headers(table, plan)
    return aged + _one_of_each(table, plan)


def _pick_abundance(table: Table) -> None:
    """ForecastR forecasts the column that Stock_Abundance names, even if that is the escapement."""
    said = [column for column in table.columns if headers.words(column.header).replace(" ", "") == "stockabundance"]
    averages = [
        column
        for column in table.having(*Role)
        if said and column.header.lower().startswith("average") and not column.given
    ]
    if not (filled := averages or table.having(Role.ABUNDANCE)):
        return
    if any(column.given for column in table.having(Role.RETURN)):
        table.set_aside(filled, "another column is the return")
        return
    wanted = headers.words(next((column.filled[0] for column in said if column.filled), ""))
    named = [column for column in filled if wanted and headers.words(column.header).endswith(wanted)]
    if len(named or filled) > 1 and RETURNS.key not in table.answers:
        raise ask(f"{table.place()}: several columns could be forecast.", RETURNS, [column.name for column in filled])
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
        if not any(_is_log(table, column, other) for other in table.columns if other.numeric and other is not column):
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


def _given_returns(table: Table) -> tuple[tuple[Column, ...], tuple[Column, ...]]:
    """The columns that add up to the return, or else those that do so together with columns of other tables."""
    if not (answer := table.answers.get(RETURNS.key)):
        return (), ()
    numeric = [column for column in table.having(*Role) if column.numeric and column.role not in headers.YEAR_ROLES]
    known = {letter(column.index).lower(): column for column in numeric if table.alone or not column.header}
    known |= {column.name.lower(): column for column in numeric}
    parts = [answer.lower()] if answer.lower() in known else [part.strip() for part in answer.lower().split("+")]
    found = tuple(known[part] for part in parts if part in known)
    if len(found) == len(parts):
        table.note(f"{quoted(column.name for column in found)} gave the return, as told.")
        for column in found:
            column.reason = "as told"
        return found, ()
    if table.alone:
        raise ask(f"{table.place()} has no column '{answer}'.", RETURNS, [column.name for column in numeric])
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
    """A series for each kind of count, where a column says what each row counts."""
    if not (column := kind_column(table)):
        return []
    unknown, runs = ([series for series in others if series.role in own] for own in ((Role.UNKNOWN,), RUNS))
    values = (
        aged or [*map(Series.of, sorted(loose, key=lambda column: not column.given))][:1] or runs[:1] or unknown[-1:]
    )
    said, plan, counted = column.filled_down(), [], set[int]()
    for kind in dict.fromkeys(said) if values else ():
        role, rows = headers.kind(kind), frozenset(row for row, cell in enumerate(said) if cell == kind)
        if role in _KEPT:
            plan += [replace(series, role=role, name=kind, rows=rows) for series in values]
            counted |= set() if role == Role.ISSUED else rows
        else:
            table.omit(f"Left out: '{kind[:40]}' is not a count.", rows)
    if not plan:
        return []
    column.use(Role.KIND, "its cells say what each row counts")
    taken = {series.role for series in plan} | set(RUNS)
    beside = [
        series
        for series in others
        if series not in values and (series.role not in taken or series.role not in FISH_ROLES)
    ]
    beside = [replace(series, rows=frozenset(counted)) if series.role in FISH_ROLES else series for series in beside]
    return plan + _one_of_each(table, [series for series in beside if series.role != Role.UNKNOWN])


def _with_total(table: Table, plan: list[Series], loose: list[Column], by_age: list[Column]) -> list[Series]:
    """Beside ages there is one total: the column that they add up to, else the one named so."""
    unknown = [series.columns[0] for series in plan if series.role == Role.UNKNOWN]
    named = [series.columns[0] for role in RUNS for series in plan if series.role == role] + loose
    named = [column for column in named if column.header != "n" or column.given or adds_up(table, by_age, column)]
    # Beside an in-river or terminal run, the total run is the one that ages divide up.
    named.sort(key=lambda column: not headers.words(column.name).startswith("tot"))
    escaped = [column for column in table.having(Role.SPAWNERS) if adds_up(table, by_age, column)]
    if escaped and not named and not table.having(Role.BROOD_YEAR):
        text = f"The ages add up to '{escaped[0].name}'. They were read as the return, which then leaves out any catch."
        table.warn(text, kind=Kind.ASSUMPTION)
    if given := [column for column in named if column.given]:
        table.leave_out((column for column in named if column not in given), "another column is the run")
        return [series for series in plan if series.columns[0] in given or series.columns[0] not in named]
    whole = [column for column in [*named, *unknown] if all(v < 2 or 90 < v < 110 for v in table.peek(column) if v > 0)]
    sums = [column for column in [*named, *unknown] if adds_up(table, by_age, column)]
    totals = [column for column in sums if column not in whole] or [column for column in named if column not in whole]
    if totals and totals[0].role not in RUNS and not table.having(Role.BROOD_YEAR, Role.SEA_YEAR):
        totals = [
            column for column in named if column.role == Role.RETURN and _exceeds(table, column, totals[0])
        ] or totals
    if len({column.group for column in by_age}) < 2 or not all(stocks.from_text(column.group) for column in totals):
        table.leave_out((column for column in named if column not in [*totals[:1], *sums]), "not the total of the ages")
        totals = totals[:1]
        table.pass_over((column for column in sums if column not in totals), "the sum of the ages")
    for column in totals:
        column.reason = "the ages add up to it" if column in sums else ""
    rest = [series for series in plan if series.columns[0] not in [*named, *sums]]
    return rest + [
        Series.of(column, Role.RECRUITS if column.role == Role.RECRUITS else Role.RETURN) for column in totals
    ]


def _exceeds(table: Table, run: Column, aged: Column) -> bool:
    """Whether the fish that were aged are only a part of the run, year after year."""
    pairs = [(a, b) for a, b in zip(table.peek(run), table.peek(aged), strict=True) if a > 0 and b > 0]
    return sum(part < LEAST_COVERED * whole for whole, part in pairs) > 0.9 * len(pairs) > 0


def _with_repeated_total(table: Table, plan: list[Series], loose: list[Column]) -> list[Series]:
    """In a long table, a number that is the same on the row of each age is their total."""
    runs = [series for series in plan if series.role in RUNS]
    rivals = runs + [Series.of(column, Role.RETURN) for column in loose]
    counts = {series: [number for number in table.peek(series.columns[0]) if number > 0] for series in rivals}
    totals = [series for series in rivals if len(set(counts[series])) <= len(counts[series]) / 2]
    by_age = [series for series in runs if series not in totals] or [
        series for series in rivals if series not in totals
    ][:1]
    if not by_age:
        return plan
    rest = [series for series in plan if series not in runs] + [
        replace(series, role=by_age[0].role) for series in by_age
    ]
    return rest + [replace(series, age=ages.ALL) for series in totals[:1]]


def _one_of_each(table: Table, plan: list[Series]) -> list[Series]:
    """One column for each kind of count: the plainest name, or for harvests the sum of the fisheries."""
    rivals: dict[tuple[str, str | None, Role | str], list[Series]] = {}
    for series in plan:
        single = series.role in (*FISH_ROLES, *ERRORS) and series.role != Role.ISSUED
        rivals.setdefault((series.stock, series.age, series.role if single else series.name), []).append(series)
    kept = []
    for (_, _, role), own in rivals.items():
        if given := given_series(table, own):
            kept.append(given)
            continue
        columns = [series.columns[0] for series in own]
        plain = [series for series in own if not stocks.from_text(series.name, species=True)] or own
        plain = [series for series in plain if "total" in series.name.lower()] or plain
        sums = [e for e in own if own[2:] and adds_up(table, [c for c in columns if c not in e.columns], e.columns[0])]
        best = sums or plain
        if len({re.sub("catch", "harvest", series.name.lower()) for series in best}) == 1 < len(own):
            best = [series for series in best if "catch" not in series.name.lower()] or best  # it has released fish
        if len(best) > 1 and role == Role.HARVEST:
            table.note(f"Harvest is the sum of {quoted(series.name for series in own)}.")
            kept.append(replace(own[0], columns=tuple(columns)))
            continue
        if len(best) > 1 and role in RUNS:
            raise ask(
                f"{table.place()}: several columns could be the return.", RETURNS, [series.name for series in own]
            )
        table.leave_out(
            (column for column in columns if column not in best[0].columns), f"'{best[0].name}' was read instead"
        )
        kept.append(best[0])
    return kept
