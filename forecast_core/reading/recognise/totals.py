"""Ages and their total: turn shares into fish, and check counts against the total."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from forecast_core.data import ages
from forecast_core.data.dataset import HARVEST, RETURN, SPAWNERS
from forecast_core.formatting import spans
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURNS, ask
from forecast_core.reading.recognise import dating, headers
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.series import RUNS, Series
from forecast_core.reading.recognise.table import SHARE, Table, Value

COHORT = f"{RETURN}: of a cohort"  # a brood's total, which is checked against its ages and never stored
SAME, CLOSE = 0.001, 0.025  # within the first a total adds nothing to its ages; beyond the second they disagree

Groups = dict[tuple[str, int], list[Value]]


def long_totals(table: Table, plan: list[Series], names: list[str], years: Sequence[int | None]) -> list[Series]:
    """A long table may repeat the run on the row of each age, beside that age's count or share."""
    if not table.having(Role.AGE, Role.OCEAN_AGE):
        return plan
    keys = list(zip(names, years, strict=True))
    firsts = frozenset({key: row for row, key in reversed(list(enumerate(keys)))}.values())
    shares = [each for each in table.having(Role.DERIVED) if re.search(r"prop|perc|pct|%", each.header, re.I)]
    runs = [each for each in plan if each.role in RUNS]
    plan = [each for each in plan if each not in runs]
    for run in runs:
        yearly = len(set(zip(keys, run.columns[0].cells, strict=True))) == len(firsts) < len(keys)
        if yearly and (run.age or (shares and len(runs) == 1)):
            plan += [replace(run, age=ages.ALL, rows=firsts), *([] if run.age else [Series.of(shares[0], run.role)])]
        elif run.age:
            table.leave_out(run.columns, "a total, but not of one year's run")
        else:
            plan.append(run)
    return plan


def _groups(values: list[Value], measure: str, dates: dating.Years) -> Groups:
    """The values by age, under the year of their row."""
    years = dates.get(dating.RETURNED) or next(iter(dates.values()))
    groups: Groups = defaultdict(list)
    for value in values:
        if value.measure == measure and value.age != ages.ALL and (year := years[value.row]):
            groups[value.stock, year].append(value)
    return groups


def _sum(values: list[Value]) -> float:
    return math.fsum(value.value for value in values)


def mark_shares(table: Table, values: list[Value], dates: dating.Years) -> list[Value]:
    """Ages that add up to 1 or 100 in most years are shares, and so are those whose header or cells say so."""
    groups = _groups(values, RETURN, dates)
    sums = [total for own in groups.values() if (total := _sum(own)) > 0]
    if not sums:
        return values
    aged = [value for own in groups.values() for value in own]
    said = all(v.column.age.share if v.column.age else v.column.role == Role.DERIVED for v in aged)
    said = said or any(value.column.cells[value.row].endswith("%") for value in aged)
    whole = 1 if median(sums) < 1.5 else 100
    run = any(v.measure in (RETURN, COHORT) and v.age == ages.ALL and v.value > 3 * whole for v in values)
    run = run or (whole == 1 and {HARVEST, SPAWNERS} <= {value.measure for value in values})
    near = sum(abs(total / whole - 1) < 0.035 for total in sums) > 0.6 * len(sums) and (run or len(sums) > 2)
    if not (near or (max(sums) < 1.05 * whole and (said or (run and whole == 1)))):
        return values
    table.note(f"Ages were read as {'proportions' if whole == 1 else 'percentages'} of the total.")
    return [
        v._replace(measure=SHARE, value=v.value / whole) if v.measure == RETURN and v.age != ages.ALL else v
        for v in values
    ]


def reconciled(table: Table, values: list[Value], dates: dating.Years) -> list[Value]:
    """A total is kept only where it says something that the ages do not."""
    totals = {(v.stock, v.year): v for v in values if v.measure in (RETURN, COHORT) and v.age == ages.ALL}
    if shares := _groups(values, SHARE, dates):
        values = _from_shares(
            table, values, shares, {key: v.value for key, v in totals.items()} or _parts(table, values)
        )
    groups = {key: own for key, own in _groups(values, RETURN, dates).items() if key in totals}
    ratios = [_sum(own) / totals[key].value for key, own in groups.items() if totals[key].value > 0 and _sum(own) > 0]
    column = next(iter(totals.values())).column if totals else None
    if column and ratios and median(ratios) < 0.1:
        table.warn(
            f"The ages add up to far less than '{column.name}', so they were read as samples and scaled to it.",
            kind=Kind.ASSUMPTION,
        )
        factors = {key: totals[key].value / _sum(own) for key, own in groups.items() if _sum(own) > 0}
        scaled = {v: v._replace(value=v.value * factors[key]) for key in factors for v in groups[key]}
        values = [scaled.get(value, value) for value in values]
        groups = {key: [scaled[value] for value in groups[key]] for key in factors}
    elif column and ratios and sum(ratio > 1.05 for ratio in ratios) > max(1, len(ratios) / 4):
        table.leave_out([column], "it is often smaller than the sum of the ages, so it is not their total")
        return [value for value in values if value.column is not column or value.age != ages.ALL]
    needless, at_odds = set(), []
    for key, own in groups.items():
        total, found = totals[key], _sum(own)
        gap = abs(found - total.value) - (len(own) + 1) / 2  # each was rounded
        if gap <= SAME * total.value or total.value == 0 or total.column.role == Role.RECRUITS:
            needless.add(total)
        if gap > (CLOSE if shares else CLOSE / 5) * total.value > 0:
            at_odds.append((total, found))
    if at_odds:
        total, found = at_odds[0]
        outcome = (
            "The ages were kept."
            if total.measure == COHORT or total in needless
            else "Both were kept, and the total is the run."
        )
        table.warn(
            f"The total disagrees with its ages in {spans(each.year or 0 for each, _ in at_odds)}: "
            f"{total.value:,.0f} against {found:,.0f}{f' in {total.year}' * (len(at_odds) > 1)}. {outcome}",
            (each.row for each, _ in at_odds),
            total.column,
        )
    return [value for value in values if value.measure != COHORT and value not in needless]


def _parts(table: Table, values: list[Value]) -> dict[tuple[str, int | None], float]:
    """The run as harvest plus escapement."""
    caught, escaped = ({(v.stock, v.year): v.value for v in values if v.measure == m} for m in (HARVEST, SPAWNERS))
    if caught and escaped:
        table.note("The total is harvest plus escapement.")
    return {key: caught[key] + escaped[key] for key in caught if key in escaped}


def _from_shares(
    table: Table, values: list[Value], shares: Groups, runs: dict[tuple[str, int | None], float]
) -> list[Value]:
    if not runs:
        others = [each for each in table.having(*Role) if each.numeric and each.role not in headers.YEAR_ROLES]
        if table.alone and others:
            raise ask(f"{table.place()}: the ages are shares, but of what?", RETURNS, [each.name for each in others])
        return values
    if lacking := [own[0].row for key, own in shares.items() if key not in runs and _sum(own) > 0]:
        table.warn("Left out: shares by age with no total.", lacking, kind=Kind.LEFT_OUT)
    fish = [
        value._replace(measure=RETURN, value=value.value * runs[key])
        for key, own in shares.items()
        for value in own
        if key in runs and _sum(own) > 0
    ]
    return [value for value in values if value.measure != SHARE] + fish
