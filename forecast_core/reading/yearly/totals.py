"""Ages and their total: check one against the other, and keep the total where it adds something."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from forecast_core.data import ages
from forecast_core.data.adding_up import LEAST_COVERED
from forecast_core.data.dataset import RETURN
from forecast_core.formatting import spans
from forecast_core.notes import Kind
from forecast_core.reading.recognise import roles
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.table import SHARE, Table, Value
from forecast_core.reading.yearly import age_shares
from forecast_core.reading.yearly.age_shares import COHORT, by_year, stated_totals, summed
from forecast_core.reading.yearly.plan import Plan
from forecast_core.reading.yearly.series import RUNS, Series

SAME, CLOSE = 0.001, 0.025  # within the first a total adds nothing to its ages; beyond the second they disagree


def long_totals(table: Table, plan: list[Series], names: list[str], years: Sequence[int | None]) -> list[Series]:
    """A long table may repeat the run on the row of each age, beside that age's count or share."""
    if not table.having(Role.AGE, Role.OCEAN_AGE):
        return plan
    keys = list(zip(names, years, strict=True))
    firsts = frozenset({key: row for row, key in reversed(list(enumerate(keys)))}.values())
    shares = [column for column in table.having(Role.DERIVED) if re.search(r"prop|perc|pct|%", column.header, re.I)]
    runs = [series for series in plan if series.role in RUNS]
    plan = [series for series in plan if series not in runs]
    for run in runs:
        yearly = len(set(zip(keys, run.columns[0].cells, strict=True))) == len(firsts) < len(keys)
        if yearly and (run.age or (shares and len(runs) == 1)):
            plan += [replace(run, age=ages.ALL, rows=firsts), *([] if run.age else [Series.of(shares[0], run.role)])]
        elif run.age:
            table.leave_out(run.columns, "a total, but not of one year's run")
        else:
            plan.append(run)
    return plan


def propose_cover(plan: Plan) -> None:
    """Whether the ages cover the run, a part of it or only a sample, and whether the total is theirs."""
    table, totals = plan.table, stated_totals(plan.numbers)
    shares = by_year(plan.numbers, SHARE, plan.dates)
    groups = shares or by_year(plan.numbers, RETURN, plan.dates)
    sums = {key: summed(own) for key, own in groups.items() if key in totals and summed(own) > 0}
    if not shares and age_shares.are_samples(plan, groups, totals):
        columns = {total.column for total in totals.values()}
        if sums and median(totals[key].value / sums[key] for key in sums) < 1.05 and not any(c.given for c in columns):
            table.pass_over(columns, "the size of the age sample")
            plan.false_totals = set(totals.values())
        note = "The counts by age were read as age samples: each age is its share of the run."
        _propose_samples(plan, groups, "they are too few to be the run", note)
        return
    if not (ratios := [sums[key] / (1 if shares else totals[key].value) for key in sums if totals[key].value > 0]):
        return
    column, covered = next(iter(totals.values())).column, median(ratios)
    if covered < age_shares.SAMPLED:
        reason = f"ages add up to far less than '{column.name}'"
        _propose_samples(plan, groups, f"the {reason}", f"The {reason}, so they were read as samples and scaled to it.")
    elif covered < LEAST_COVERED and len(ratios) > 2:
        outcome = "The forecast is of those ages alone."
        if all(total.measure == RETURN for total in totals.values()):
            plan.ages_cover = "a part"
            outcome = (
                "They were scaled up to it, so that the forecast is of the whole run, and each age includes fish of "
                "other or unknown ages."
            )
        table.alert(f"The ages cover only {covered:.0%} of '{column.name}'. {outcome}")
    elif not shares and sum(ratio > 1.05 for ratio in ratios) > max(1, len(ratios) / 4):
        table.leave_out([column], "it is often smaller than the sum of the ages, so it is not their total")
        plan.false_totals = {value for value in plan.numbers if value.column is column and value.age == ages.ALL}


def _propose_samples(plan: Plan, samples: age_shares.Groups, reason: str, warning: str) -> None:
    plan.ages_cover = "a sample"
    plan.table.warn(warning, kind=Kind.ASSUMPTION)
    for column, age in {value.column: value.age for own in samples.values() for value in own}.items():
        if column.age:
            column.use(Role.AGE_SAMPLE, reason, roles.name(Role.AGE_SAMPLE, age))
        if column.told_fish:
            raise plan.table.cannot_obey(column, f"{reason}. Give the role 'age sample', or ignore the run")


def reconciled(plan: Plan, values: list[Value]) -> list[Value]:
    """A total is kept only where it says something that the ages do not."""
    table, totals = plan.table, stated_totals(values)
    groups = {key: own for key, own in by_year(values, RETURN, plan.dates).items() if key in totals}
    shares = any(value.measure == SHARE for value in plan.numbers)
    needless, at_odds = set(), []
    for key, own in groups.items():
        total, found = totals[key], summed(own)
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
            f"The total disagrees with its ages in {spans(stated.year or 0 for stated, _ in at_odds)}: "
            f"{total.value:,.0f} against {found:,.0f}{f' in {total.year}' if at_odds[1:] else ''}. {outcome}",
            (value.row for value, _ in at_odds),
            total.column,
        )
    return [value for value in values if value.measure != COHORT and value not in needless]
