"""Decide what each column of numbers in a yearly table counts, and for which stock and age."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

from forecast_core import ages
from forecast_core.reading.questions import AGES, MEASURE, RETURNS, ask
from forecast_core.reading.recognise import age_labels, headers, stocks
from forecast_core.reading.recognise.age_labels import Written
from forecast_core.reading.recognise.grids import letter
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.remarks import quoted
from forecast_core.reading.recognise.table import Column, Table
from forecast_core.reading.recognise.units import adds_up

RUNS = (Role.RETURN, Role.RECRUITS)
ERRORS = (Role.RUN_CV, Role.ESCAPEMENT_CV, Role.HARVEST_CV, Role.AGE_SAMPLE)
_KEPT = (*FISH_ROLES, *ERRORS, Role.TEMPERATURE, Role.PREDICTOR, Role.COVARIATE, Role.UNKNOWN)
_PART = (
    r"\b(comm\w*|cf|ot|sport|rec\w*|subs\w*|personal|pu|use|troll|seine|gill ?net|drift|set ?net|net|marine|ocean|"
    r"terminal|inshore|in ?river|us|can\w*|tribal|test|other|wild|hatchery|natural|(fe)?males?|adults?|jacks?|"
    r"effective|efs|weir|sonar|tower|aerial|index|peak)\b"
)


@dataclass(frozen=True)
class Series:
    columns: tuple[Column, ...]  # added up, if there are several
    role: Role
    name: str
    age: str | None = None  # None: the row's, or all
    stock: str = ""  # empty: the row's
    rows: frozenset[int] | None = None  # None: all of them

    @classmethod
    def of(cls, column: Column, role: Role | None = None) -> Series:
        return cls((column,), role or column.role, column.name)


def labelled(table: Table, written: list[Written], system: str | None = None) -> dict[Written, str]:
    system = table.answers.get(AGES.key) or system or age_labels.notation(written)
    sample = next((age for age in written if len(age.digits) == 2 and age.mark != "("), None)
    if not system:
        raise ask(f"{table.place()}: the ages {quoted(age.digits for age in written)} fit two notations.", AGES)
    found = age_labels.labels(written, system)
    if sample in found and (system == "gilbert-rich" or (system == "european" and not sample.mark)):
        table.note(f"Ages were read as {system.title()}: {sample.digits} is {found[sample]}.")
    return found


def planned(table: Table, long: bool) -> list[Series]:
    """`long`: each row holds one age."""
    _pick_abundance(table)
    aged = _by_age(table)
    chosen = _told_returns(table)
    free = [column for column in table.having(*Role) if column.numeric or column.role in FISH_ROLES]
    plan = [Series.of(column) for column in free if column.role in _KEPT]
    loose = [column for column in free if column.role in (Role.TOTAL, Role.VALUE)]
    if derived := [column.name for column in free if column.role == Role.DERIVED and not long]:
        table.note(f"Passed over as worked out from other columns: {quoted(derived)}.")
    if chosen:
        gone = [each for each in plan if each.role in RUNS or each.columns == chosen]
        table.leave_out((each.columns[0] for each in gone if each.columns != chosen), "another column is the return")
        plan = [each for each in plan if each not in gone] + [Series(chosen, Role.RETURN, chosen[0].name)]
    elif kinds := _by_kind(table, aged or [*map(Series.of, loose)] or [e for e in plan if e.role == Role.UNKNOWN][-1:]):
        return kinds + [each for each in plan if each.role in (Role.TEMPERATURE, Role.PREDICTOR)]
    elif any(each.role in RUNS for each in aged):
        plan = _with_total(table, plan, loose, [each.columns[0] for each in aged if each.role in RUNS])
    elif not aged and not any(each.role in RUNS for each in plan):
        plan = _name_the_unnamed(table, plan, loose, long)
    if any(each.stock for each in aged):
        plan = [replace(each, stock=stocks.tidy(each.columns[0].group)) for each in plan]
    elif not aged and not table.having(Role.STOCK):
        plan = _stocks_in_headers(table, plan)
    return aged + _one_of_each(table, plan)


def _pick_abundance(table: Table) -> None:
    """ForecastR forecasts the column that Stock_Abundance names, even if that is the escapement."""
    if not (filled := table.having(Role.ABUNDANCE)):
        return
    said = [each for each in table.columns if headers.words(each.header).replace(" ", "") == "stockabundance"]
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


def _subject(table: Table) -> Role:
    """What counts by age are counts of, where their own headers do not say."""
    if told := table.answers.get(MEASURE.key) if table.alone else None:
        return Role(told)
    said = table.subjects
    if len(said) != 1 or table.having(*FISH_ROLES, Role.BROOD_YEAR) and said != {Role.SMOLTS}:
        return Role.RETURN
    if said == {Role.SMOLTS} and not table.having(Role.SMOLTS, *RUNS):
        return Role.SMOLTS
    if said <= {Role.HARVEST, Role.SPAWNERS}:
        if not table.alone:
            return next(iter(said))
        table.warn(f"The title or name speaks of {next(iter(said))}, but the counts by age were read as the return.")
    return Role.RETURN


def _by_age(table: Table) -> list[Series]:
    written = {column: column.age for column in table.columns if column.age and column.filled}
    if any(not age.share for age in written.values()):
        shares = [column for column, age in written.items() if age.share]
        table.leave_out(shares, "the same ages are given in fish")
        written = {column: age for column, age in written.items() if column not in shares}
    adults = [column.age for column in table.columns if column.age and column.age.counted != Role.SMOLTS]
    label, subject, plan = labelled(table, adults), _subject(table) if written else Role.RETURN, []
    for column, age in written.items():
        role = subject if age.counted == Role.RETURN else age.counted
        if not age.share and headers.role(column.group) in (Role.COVARIATE, Role.DERIVED, Role.ISSUED):
            table.leave_out([column], "not a count of fish")
        elif role == Role.SMOLTS and age.digits[0] != "0":
            plan.append(Series((column,), role, column.name, age.digits[0]))
        elif role != Role.SMOLTS and age in label:
            plan.append(Series((column,), role, column.name, label[age]))
        else:
            table.leave_out([column], "not an age that Runcast can use")
    if any(ages.freshwater(each.age or "") is not None for each in plan):
        sums = [each for each in plan if each.role in RUNS and ages.freshwater(each.age or "") is None]
        table.leave_out((each.columns[0] for each in sums), "the same fish are given by finer ages")
        plan = [each for each in plan if each not in sums]
    repeated = len({(each.role, each.age) for each in plan}) < len(plan)
    if repeated and all(stocks.from_text(each.columns[0].group) for each in plan):
        plan = [replace(each, stock=stocks.tidy(each.columns[0].group)) for each in plan]
        table.note("The headings over the ages were read as stocks.")
    first = {(each.stock, each.role, each.age): each for each in reversed(plan)}
    table.leave_out((each.columns[0] for each in plan if each not in first.values()), "an earlier column has that age")
    return [each for each in plan if each in first.values()]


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
            table.warn(f"Left out: '{kind[:40]}' is not a count.", rows)
    return plan


def _with_total(table: Table, plan: list[Series], loose: list[Column], by_age: list[Column]) -> list[Series]:
    """Beside ages there is one total: the column that they add up to, else the one named so."""
    unknown = [each.columns[0] for each in plan if each.role == Role.UNKNOWN]
    named = [each.columns[0] for each in plan if each.role in RUNS] + loose
    whole = [each for each in [*named, *unknown] if all(v < 2 or 90 < v < 110 for v in table.peek(each) if v > 0)]
    sums = [each for each in [*named, *unknown] if adds_up(table, by_age, each)]
    totals = [each for each in sums if each not in whole] or [each for each in named if each not in whole] or sums[:0]
    if len({column.group for column in by_age}) < 2 or not all(stocks.from_text(each.group) for each in totals):
        table.leave_out((each for each in named if each not in [*totals[:1], *sums]), "not the total of the ages")
        totals = totals[:1]
    rest = [each for each in plan if each.columns[0] not in [*named, *sums]]
    return rest + [Series.of(each, Role.RECRUITS if each.role == Role.RECRUITS else Role.RETURN) for each in totals]


def _name_the_unnamed(table: Table, plan: list[Series], loose: list[Column], long: bool) -> list[Series]:
    """For a table in which no header names the return."""
    unknown = [each for each in plan if each.role == Role.UNKNOWN]
    named, roles = [each for each in plan if each not in unknown], {each.role for each in plan}
    fish = [each.columns[0] for each in plan if each.role in FISH_ROLES]
    if long:
        unnamed = loose[:1] or ([unknown[0].columns[0]] if len(unknown) == 1 and not fish else [])
        if not unnamed and not fish:
            raise ask(f"{table.place()}: no header names the counts.", RETURNS, [each.name for each in plan])
        rest = [each for each in plan if each.columns[0] not in unnamed]
        return rest + [Series.of(each, _subject(table)) for each in unnamed]
    if {Role.SPAWNERS, Role.HARVEST} <= roles and loose and adds_up(table, fish, loose[0]):
        return [*plan, Series.of(loose[0], Role.RETURN)]
    told = table.answers.get(MEASURE.key)
    predictors = roles & {Role.COVARIATE, Role.PREDICTOR, Role.TEMPERATURE}
    headerless = not any(column.header for column in table.columns)
    could = [each.name for each in plan if each.role in (Role.UNKNOWN, Role.HARVEST, Role.SPAWNERS)]
    could += [column.name for column in loose]
    if headerless and (not told or len(could) > 1):
        raise ask(f"{table.place()} has no header row, so nothing says what its columns hold.", RETURNS, could)
    if table.alone and not told and predictors and roles & {Role.HARVEST} and Role.SPAWNERS not in roles:
        raise ask(f"{table.place()}: there are predictors, but no header names the return.", RETURNS, could)
    if fish or predictors:
        table.leave_out(loose, "the header does not say of what")
        if fish and loose + [each.columns[0] for each in unknown] and table.alone:
            table.warn("No header names the return. If a column holds it, name that column (--returns).")
        return plan
    if not unknown and not loose:
        return plan
    candidates = [each.columns[0] for each in unknown] or loose[:1]
    role = Role(told) if told and (table.alone or len(table.subjects) != 1) else _from_context(table, candidates)
    if role in (Role.COVARIATE, Role.TEMPERATURE):
        about = table.sheet.name if stocks.from_text(table.sheet.name) else table.contexts[2]
        return named + [replace(Series.of(each, role), name=each.name if unknown else about) for each in candidates]
    by_river = unknown and not table.having(Role.STOCK) and not headerless
    table.note(f"{'Each column was read as a stock, and its' if by_river else 'The'} numbers were read as {role}.")
    return named + [
        replace(Series.of(each, role), stock=stocks.tidy(each.name) if by_river else "") for each in candidates
    ]


def _from_context(table: Table, columns: list[Column]) -> Role:
    values = [value for column in columns for value in table.peek(column) if not math.isnan(value)]
    said = table.subjects
    if said == {Role.TEMPERATURE}:
        return Role.TEMPERATURE
    about = any(re.search(r"covariate|predictor|environ|indices", headers.words(text)) for text in table.contexts)
    if about or sum(value < 0 for value in values) > 0.15 * len(values):
        return Role.COVARIATE
    if len(said) == 1 and (said != {Role.ISSUED} or not stocks.from_text(table.sheet.name or table.contexts[2])):
        return next(iter(said))
    raise ask(f"{table.place()}: nothing says what {quoted((each.name for each in columns), 5)} hold.", MEASURE)


def _stocks_in_headers(table: Table, plan: list[Series]) -> list[Series]:
    """Kvichak escapement, Wood escapement."""
    fish = [each for each in plan if each.role in FISH_ROLES and each.role != Role.ISSUED and not each.stock]
    names = {each: "" if re.search(_PART, headers.words(each.name)) else stocks.from_text(each.name) for each in fish}
    bare = [each for each in fish if not names[each]]
    if max(Counter(each.role for each in fish if names[each]).values(), default=0) < 2:
        return plan
    if not all("total" in each.name.lower() and each.role in {f.role for f in fish if names[f]} for each in bare):
        return plan
    table.note(f"Stocks were named from the headers: {quoted(filter(None, names.values()))}.")
    return [replace(each, stock=names.get(each, each.stock)) for each in plan if each not in bare]


def _one_of_each(table: Table, plan: list[Series]) -> list[Series]:
    """One column for each kind of count: the plainest name, or for harvests the sum of the fisheries."""
    rivals: dict[tuple[str, Role | str], list[Series]] = {}
    for each in plan:
        single = each.role in (*FISH_ROLES, *ERRORS) and each.role != Role.ISSUED
        rivals.setdefault((each.stock, each.role if single else each.name), []).append(each)
    kept = []
    for (_, role), own in rivals.items():
        columns = [each.columns[0] for each in own]
        plain = [each for each in own if not stocks.from_text(each.name)] or own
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
