"""Whether a table's rows are brood years, return years or the years of going to sea."""

import datetime
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from statistics import StatisticsError, correlation, median

from forecast_core.data import ages
from forecast_core.reading.questions import YEARS, ask
from forecast_core.reading.recognise import cells, headers
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.table import Table
from forecast_core.reading.recognise.units import adds_up, row_sum

BROOD, RETURNED, SEA = YEARS.options
_NAMED = {Role.BROOD_YEAR: BROOD, Role.RETURN_YEAR: RETURNED, Role.SEA_YEAR: SEA}
_ROLES = {kind: role for role, kind in _NAMED.items()}

Years = dict[str, list[int | None]]  # by kind of year, one for each row
Counts = dict[tuple[str, str], dict[int, float]]  # by stock and age, then the year of the row


def columns(table: Table) -> tuple[Years, list[int | None] | None]:
    """The years whose header names their kind, and those whose header does not."""
    found = {}
    for role in headers.YEAR_ROLES:
        if column := table.first(role):
            if not column.used_as:
                column.use(role)
            down = not all(column.cells) and not table.having(*(set(headers.YEAR_ROLES) - {role}))
            found[role] = list(map(cells.year, column.filled_down() if down else column.cells))
    plain = found.pop(Role.YEAR, None)
    named = {_NAMED[role]: years for role, years in found.items()}
    if plain and named:
        if RETURNED not in named and plain not in named.values():
            named[RETURNED] = plain
        elif BROOD not in named and SEA not in named and plain != named[RETURNED]:
            table.leave_out(table.having(Role.YEAR), "the return year is in another column")
        return named, None
    return named, plain


def years(table: Table, counts: Counts, others: Counts) -> Years:
    """Each row's years, by kind. Returns (`counts`), spawners and harvest (`others`) decide if no header does."""
    named, plain = columns(table)
    if len(named) > 1 and any(column.age and column.age.counted == Role.RETURN for column in table.columns):
        # Fish of several ages on one row cannot share both their brood year and their return year.
        cohorts = {kind: years for kind, years in named.items() if kind != RETURNED}
        if (kind := table.answer(YEARS) or _corner(counts) or (SEA if RETURNED not in named else None)) not in named:
            raise ask(f"{table.place()}: there are two kinds of year beside the ages.", YEARS, list(named))
        return {RETURNED: named[RETURNED]} if kind == RETURNED else cohorts
    if len(named) > 1:
        return named
    stated = next(iter(named), None)
    rows = plain or next(iter(named.values()))
    column = table.first(Role.YEAR) if plain else table.first(*headers.YEAR_ROLES)
    assert column
    if kind := stated if stated and column.given else table.answer(YEARS, stated):
        if kind != stated:
            column.use(_ROLES[kind], "as told")
            table.note(f"Rows were read as {kind} years, as told.")
        elif kind == RETURNED and _corner(counts) == BROOD:
            table.warn("The header says return years, but the empty corner is that of a brood table.")
        return {kind: rows}
    if not counts:
        brood = table.having(Role.RECRUITS) and not table.having(Role.RETURN)
        column.use(_ROLES[BROOD if brood else RETURNED], "each row holds one year's counts")
        return {BROOD if brood else RETURNED: rows}
    aged = any(age != ages.ALL for _, age in counts)
    for kind, reason in _evidence_of_ages(table, counts, others) if aged else _evidence_of_totals(table):
        if kind == BROOD and aged and not any(ages.total(age) for _, age in counts):
            raise ask(f"{table.place()}: ocean ages in rows that look like cohorts.", YEARS, (SEA, RETURNED))
        table.note(f"Rows were read as {kind} years: {reason}.")
        column.use(_ROLES[kind], reason)
        return {kind: rows}
    raise ask(f"{table.place()}: nothing shows what kind of year the rows are.", YEARS)


def return_year(dates: Years, row: int, age: str) -> int | None:
    for kind, later in ((RETURNED, 0), (BROOD, ages.total(age)), (SEA, ages.ocean(age))):
        if kind in dates and (year := dates[kind][row]) and later is not None:
            return year + later
    return None


def _evidence_of_ages(table: Table, counts: Counts, others: Counts) -> Iterator[tuple[str, str]]:
    """The kinds of year that a table with ages points to, with the reasons, the strongest first."""
    yield from _adding_up(counts, others)
    if corner := _corner(counts):
        yield corner, f"the {'older' if corner == BROOD else 'younger'} ages leave an empty corner in the last rows"
    latest = max(
        (
            year + (ages.total(age) or ages.ocean(age) or 0)
            for (_, age), own in counts.items()
            for year, count in own.items()
            if count > 0
        ),
        default=0,
    )
    if latest > datetime.date.today().year:
        yield RETURNED, f"as brood years they would hold fish that return in {latest}"
    parts = table.having(Role.SPAWNERS, Role.HARVEST)
    by_age = [column for column in table.columns if column.age and column.filled]
    if table.having(Role.SPAWNERS) and table.having(Role.HARVEST) and by_age:
        sums = (map(row_sum, zip(*map(table.peek, group), strict=True)) for group in (parts, by_age))
        fits = [
            any(math.isclose(aged, whole, rel_tol=0.02) for whole in (run, 1, 100))
            for run, aged in zip(*sums, strict=True)
        ]
        if sum(fits) > 0.6 * len(fits):
            yield RETURNED, "the ages divide up harvest plus escapement"
    kinds_of_count = any(
        headers.role(cell) == Role.SPAWNERS for column in table.having(Role.KIND) for cell in set(column.filled)
    )
    for total in table.having(Role.RETURN, Role.TOTAL):
        if len(parts) > 1 and adds_up(table, parts, total):
            yield RETURNED, f"'{total.name}' is harvest plus escapement"
    yield from _covering_spawners(counts, others)
    if _awaits_broods(counts, others):
        yield BROOD, "the last spawners have no returns yet"
    over_spawners = _against(counts, others, RETURNED, Role.SPAWNERS)
    # A brood's return is divided into shares just as a year's run is, so shares of a total show nothing.
    runs = list(_runs(counts, RETURNED).values())
    shares = table.having(Role.RETURN, Role.RECRUITS, Role.TOTAL) and any(
        sum(0.9 * whole < run < 1.04 * whole for run in runs) > 0.8 * len(runs) for whole in (1, 100)
    )
    too_few = not shares and over_spawners[2:] and median(over_spawners) < 0.1
    if too_few or any(column.age and column.age.sample for column in by_age):
        yield RETURNED, "the ages are samples, which are taken from one year's run"
    yield from _said(" ".join(table.contexts[:2]))
    if table.having(Role.RECRUITS) or any(headers.words(column.header) == "r s" for column in table.columns):
        yield BROOD, "the table has recruits"
    if kinds_of_count and not by_age:
        yield RETURNED, "each row is one count in one year"
    for total in table.having(Role.RETURN, Role.TOTAL):
        if total.numeric and re.search(r"run\b", headers.words(total.header)):
            yield RETURNED, f"the total is called '{total.name}'"
    along, across = _siblings(counts, 0), _siblings(counts, 1)
    if not shares and max(along, across) > 0.5 and abs(along - across) > 0.4:
        where = "in the same row" if along > across else "one row apart"
        yield BROOD if along > across else RETURNED, f"siblings rise and fall together {where}"
    yield from _said(table.contexts[2])
    labels = [column.header for column in by_age] + [
        cell for column in table.having(Role.AGE, Role.OCEAN_AGE) for cell in column.filled[:9]
    ]
    if any(re.search(r"\b(m?sw|grilse|sea winters?)\b", headers.words(label)) for label in labels):
        yield RETURNED, "fish are usually counted by sea winters in the year that they return"


def _runs(counts: Counts, kind: str) -> dict[tuple[str, int], float]:
    """Each stock's run in the years that have all its major ages, were the rows years of that kind."""
    runs: dict[tuple[str, int], float] = defaultdict(float)
    present, major = Counter[tuple[str, int]](), _major(counts)
    for (stock, age), own in counts.items():
        later = ages.total(age) if kind == BROOD else 0
        for year, count in own.items() if age != ages.ALL and later is not None else ():
            runs[stock, year + (later or 0)] += count
            present[stock, year + (later or 0)] += (stock, age) in major
    needed = Counter(stock for stock, _ in major)
    return {key: run for key, run in runs.items() if present[key] == needed[key[0]] and run > 0}


def _against(counts: Counts, others: Counts, kind: str, *parts: Role) -> list[float]:
    """The run over the sum of `parts`, in each year that has them all."""
    runs = _runs(counts, kind)
    sums = {key: sum(others.get((key[0], part), {}).get(key[1], math.nan) for part in parts) for key in runs}
    return [runs[key] / total for key, total in sums.items() if total > 0]


def _adding_up(counts: Counts, others: Counts) -> Iterator[tuple[str, str]]:
    fitting = []
    for kind in (RETURNED, BROOD):
        ratios = _against(counts, others, kind, Role.SPAWNERS, Role.HARVEST)
        if len(ratios) >= 3 and sum(abs(ratio - 1) < 0.02 for ratio in ratios) > 0.6 * len(ratios):
            fitting.append(kind)
    if len(fitting) == 1:
        yield fitting[0], "only then do the ages add up to harvest plus escapement"


def _covering_spawners(counts: Counts, others: Counts) -> Iterator[tuple[str, str]]:
    ratios = {kind: _against(counts, others, kind, Role.SPAWNERS) for kind in (RETURNED, BROOD)}
    short = {kind: sum(ratio < 0.95 for ratio in own) for kind, own in ratios.items()}
    for kind, other in ((RETURNED, BROOD), (BROOD, RETURNED)):
        if len(ratios[kind]) >= 8 and not short[kind] and short[other] >= 3:
            yield kind, "only then is every run at least its spawners"


def _awaits_broods(counts: Counts, others: Counts) -> bool:
    """Whether spawners go on after the returns end for as many years as the fish take to come back."""
    gaps = [
        max(others[stock, Role.SPAWNERS]) - max(year for year, count in own.items() if count > 0) - life
        for (stock, age), own in _major(counts).items()
        if (life := ages.total(age) or 0) >= 3 and others.get((stock, Role.SPAWNERS))
    ]
    return len(gaps) > 1 and all(abs(gap) <= 1 for gap in gaps)


def _said(text: str) -> Iterator[tuple[str, str]]:
    said = headers.words(text)
    patterns = {
        BROOD: r"\bbrood",
        RETURNED: r"\b(return|run|calendar) ?(year|yr)|\brun (by|at|x) age",
        SEA: r"(migration|entry) ?year",
    }
    kinds = [kind for kind, pattern in patterns.items() if re.search(pattern, said)]
    if len(kinds) == 1:
        yield kinds[0], "the title or name says so"


def _evidence_of_totals(table: Table) -> Iterator[tuple[str, str]]:
    """A run holds its own spawners. The return from a brood need not, and is unknown for the last broods."""
    spawners, total = table.first(Role.SPAWNERS), table.first(Role.RETURN, Role.TOTAL)
    if table.having(Role.RECRUITS) and not table.having(Role.RETURN):
        yield BROOD, "the table has recruits"
    if not spawners or not total or total.given or re.search(r"run\b", headers.words(total.header)):
        yield RETURNED, "there are no ages, and each row is one season's run"
        return
    pairs = list(zip(table.peek(spawners), table.peek(total), strict=True))
    short = sum(run < 0.98 * escaped for escaped, run in pairs)
    awaited = len(pairs) > 4 and all(escaped > 0 and math.isnan(run) for escaped, run in pairs[-2:])
    if not short and not awaited:
        yield RETURNED, "no return is smaller than the escapement beside it"
    elif short and awaited:
        yield BROOD, "the last spawners have no return yet"


def _major(counts: Counts) -> Counts:
    """The series that are rarely zero."""
    sizes: dict[str, float] = defaultdict(float)
    for (stock, age), own in counts.items():
        sizes[stock] += sum(own.values()) if age != ages.ALL else 0
    return {key: own for key, own in counts.items() if key[1] != ages.ALL and sum(own.values()) > 0.02 * sizes[key[0]]}


def _corner(counts: Counts) -> str | None:
    ends: dict[str, dict[int, int]] = defaultdict(dict)
    for (stock, age), own in _major(counts).items():
        span = ages.total(age) or ages.ocean(age) or 0
        ends[stock][span] = max([ends[stock].get(span, 0), *(year for year, count in own.items() if count > 0)])
    slopes = [(own[b] - own[a]) / (b - a) for own in ends.values() for a, b in combinations(own, 2)]
    for kind, slope in ((BROOD, -1), (RETURNED, 1)):
        if slopes.count(slope) > 0.6 * len(slopes):
            return kind
    return None


def _siblings(counts: Counts, lag: int) -> float:
    """The mean correlation of each age with its younger sibling `lag` rows before, in logarithms."""
    found, major = [], _major(counts)
    for (stock, age), older in major.items():
        younger = major.get((stock, ages.younger_sibling(age) or ""), {})
        shared = [year for year in older if older[year] > 0 and younger.get(year - lag, 0) > 0]
        if len(shared) >= 15:
            try:
                logs = [math.log(older[year]) for year in shared], [math.log(younger[year - lag]) for year in shared]
                found.append(correlation(*logs))
            except StatisticsError:
                continue
    return sum(found) / len(found) if found else 0.0
