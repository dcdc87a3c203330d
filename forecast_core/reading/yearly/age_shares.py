"""Ages that divide a run rather than count it: shares, samples of scales, and the ages that the user gives."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product
from statistics import median

from forecast_core.data import ages
from forecast_core.data.adding_up import LEAST_COVERED
from forecast_core.data.dataset import HARVEST, RETURN, SPAWNERS
from forecast_core.formatting import listed
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURN_AGE, RETURNS, ask, shares_by_age
from forecast_core.reading.recognise import headers, roles
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.table import SHARE, Table, Value
from forecast_core.reading.recognise.units import adds_up
from forecast_core.reading.yearly import dating
from forecast_core.reading.yearly.plan import Plan

COHORT = f"{RETURN}: of a cohort"  # a brood's total, which is checked against its ages and never stored
# The measures of returns that have no ages, until those that the user gave divide them.
WITHOUT_AGES, BROOD_WITHOUT_AGES = f"{RETURN}: of a year", f"{RETURN}: of a brood"
SAMPLED = 0.1  # ages that cover less of a run than this are samples of it

Groups = dict[tuple[str, int], list[Value]]
Totals = dict[tuple[str, int | None], Value]


def by_year(values: list[Value], measure: str, dates: dating.Years) -> Groups:
    """The values by age, under the year of their row."""
    years = dates.get(dating.RETURNED) or next(iter(dates.values()))
    groups: Groups = defaultdict(list)
    for value in values:
        if value.measure == measure and value.age != ages.ALL and (year := years[value.row]):
            groups[value.stock, year].append(value)
    return groups


def summed(values: list[Value]) -> float:
    return math.fsum(value.value for value in values)


def stated_totals(values: list[Value]) -> Totals:
    return {(v.stock, v.year): v for v in values if v.measure in (RETURN, COHORT) and v.age == ages.ALL}


def propose_shares(plan: Plan) -> None:
    """Ages that add up to 1 or 100 in most years are shares, and so are those whose header or cells say so."""
    table, values = plan.table, plan.entries
    groups = by_year(values, RETURN, plan.dates)
    sums = [total for own in groups.values() if (total := summed(own)) > 0]
    aged = [value for own in groups.values() for value in own]
    columns = {value.column: value.age for value in aged}
    if not sums or all(column.age and column.age.sample for column in columns):
        return
    said = all(column.age.share if column.age else column.role == Role.DERIVED for column in columns)
    said = said or any(value.column.cells[value.row].endswith("%") for value in aged)
    whole, has_parts = 1 if median(sums) < 1.5 else 100, {HARVEST, SPAWNERS} <= {value.measure for value in values}
    run = any(v.measure in (RETURN, COHORT) and v.age == ages.ALL and v.value > 3 * whole for v in values)
    run = run or (whole == 1 and has_parts)
    near = sum(abs(total / whole - 1) < 0.035 for total in sums) > 0.6 * len(sums) and (run or len(sums) > 2)
    if not (near or (max(sums) < 1.05 * whole and (said or (run and whole == 1)))):
        for column in (column for column in columns if column.given and column.given.share):
            column.conflict = "the ages add up to more than 100%"
        return
    if told := [column for column in columns if column.told_fish]:
        if said or has_parts or stated_totals(values) or not table.alone:
            raise table.cannot_obey(told[0], f"the ages add up to {whole}, as shares do. Give the role 'share'")
        table.warn(f"The ages add up to {whole}, as shares do. They were read as fish, as told.", kind=Kind.ASSUMPTION)
        return
    table.note(f"Ages were read as {'proportions' if whole == 1 else 'percentages'} of the total.")
    for column, age in columns.items():
        if column.age or column.used_as == roles.NAMES[Role.RETURN]:
            column.use(Role.RETURN, f"the ages add up to {whole}", roles.SHARE + f" at age {age}" * bool(column.age))
    plan.entries = [
        v._replace(measure=SHARE, value=v.value / whole) if v.measure == RETURN and v.age != ages.ALL else v
        for v in values
    ]


def are_samples(plan: Plan, groups: Groups, totals: Totals) -> bool:
    """Whether counts by age are of scales: as their header or a sample size says, or far fewer than spawned.

    Where no header names the spawners, a column of much larger whole numbers may be them.
    """
    columns = {value.column for own in groups.values() for value in own}
    if columns and all(column.age and column.age.sample for column in columns):
        return True
    if dating.RETURNED not in plan.dates or any(column.given for column in columns):
        return False
    by_age = [column for column in columns if column.age]
    if by_age and any(adds_up(plan.table, by_age, size) for size in plan.table.having(Role.AGE_SAMPLE)):
        return True
    escaped = {
        (v.stock, v.year): v.value for v in plan.numbers if v.measure == SPAWNERS and v.age == ages.ALL and v.value > 0
    }
    most, unnamed = 0.5, [column for column in plan.table.having(Role.UNKNOWN, Role.VALUE) if not column.given]
    unnamed = [column for column in unnamed if column not in columns]
    if unnamed and not escaped:
        rows = zip(*map(plan.table.peek, unnamed), strict=True)
        most, largest = SAMPLED, [max((number for number in row if number % 1 == 0), default=0) for row in rows]
        escaped = {key: largest[own[0].row] for key, own in groups.items() if largest[own[0].row] > 0}
    both = [key for key in groups if key in escaped and summed(groups[key]) > 0]
    ratios = [max(summed(groups[key]), totals[key].value if key in totals else 0) / escaped[key] for key in both]
    whole = not any(value.value % 1 for key in both for value in groups[key])
    return whole and len(ratios) > 2 and median(ratios) < most and median(summed(groups[key]) for key in both) < 5000


def as_fish(plan: Plan, values: list[Value]) -> list[Value]:
    """Divide each run among its ages. Samples, and ages that cover a part of it, are first made shares."""
    table, totals = plan.table, stated_totals(values)
    if not (groups := by_year(values, SHARE, plan.dates)) and plan.ages_cover == "the run":
        return values
    runs = {key: total.value for key, total in totals.items()} or catch_plus_escapement(table, values)
    if plan.ages_cover != "the run":
        groups = groups or by_year(values, RETURN, plan.dates)
        groups = {key: own for key, own in groups.items() if key in totals or plan.ages_cover == "a sample"}
        whole, replaced = with_all_ages(table, groups), {value for own in groups.values() for value in own}
        values = [value for value in values if value not in replaced]
        values += [v._replace(measure=SHARE, value=v.value / summed(own)) for own in whole.values() for v in own]
        undivided = [key for key in groups if key in runs and key not in whole and key not in totals]
        if dating.RETURNED in plan.dates:
            values += [groups[key][0]._replace(age=ages.ALL, value=runs[key]) for key in undivided]
    return _from_shares(table, values, by_year(values, SHARE, plan.dates), runs)


def with_all_ages(table: Table, groups: Groups) -> Groups:
    """The years whose ages can divide a run. Where a major age is unknown, the others would take its fish."""
    sizes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for (stock, _), own in groups.items():
        for value in own:
            sizes[stock][value.age] += value.value
    whole = {
        key: own
        for key, own in groups.items()
        if summed(own) > 0
        and sum(sizes[key[0]][value.age] for value in own) >= LEAST_COVERED * sum(sizes[key[0]].values())
    }
    if lacking := [own[0].row for key, own in groups.items() if key not in whole]:
        table.omit("A major age is unknown, so the run was not divided by age.", lacking)
    return whole


def given_ages(table: Table, values: list[Value]) -> list[Value]:
    """Divide returns that have no ages among the ages that the user gave."""
    whole = [value for value in values if value.measure in (WITHOUT_AGES, BROOD_WITHOUT_AGES)]
    if not whole:
        return values
    shares = shares_by_age(table.answers[RETURN_AGE.key])
    described = listed(f"{share:.0%} at age {age}" for age, share in shares.items())
    table.note(
        f"The fish have no ages, and were taken to return as told: {described}. No sibling model uses such ages."
    )
    found = [value for value in values if value.measure not in (WITHOUT_AGES, BROOD_WITHOUT_AGES)]
    for value, (age, share) in product(whole, shares.items()):
        later = (ages.total(age) or 0) if value.measure == BROOD_WITHOUT_AGES else 0
        found.append(value._replace(measure=RETURN, year=(value.year or 0) + later, age=age, value=value.value * share))
    facts = {value.stock: value._replace(measure="ages_assumed", year=None, value=1) for value in whole}
    return found + list(facts.values())


def catch_plus_escapement(table: Table, values: list[Value]) -> dict[tuple[str, int | None], float]:
    """The run as harvest plus escapement."""
    caught, escaped = ({(v.stock, v.year): v.value for v in values if v.measure == m} for m in (HARVEST, SPAWNERS))
    if caught and escaped:
        table.note("The total is harvest plus escapement.")
    return {key: caught[key] + escaped[key] for key in caught if key in escaped}


def _from_shares(
    table: Table, values: list[Value], shares: Groups, runs: dict[tuple[str, int | None], float]
) -> list[Value]:
    if not runs:
        others = [column for column in table.having(*Role) if column.numeric and column.role not in headers.YEAR_ROLES]
        if table.alone and others:
            raise ask(
                f"{table.place()}: the ages are shares or samples, but of which run?",
                RETURNS,
                [column.name for column in others],
            )
        return values
    if lacking := [own[0].row for key, own in shares.items() if key not in runs and summed(own) > 0]:
        table.omit("Left out: shares by age with no total.", lacking)
    fish = [
        value._replace(measure=RETURN, value=value.value * runs[key])
        for key, own in shares.items()
        for value in own
        if key in runs and summed(own) > 0
    ]
    return [value for value in values if value.measure != SHARE] + fish
