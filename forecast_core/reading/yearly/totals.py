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
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.table import SHARE, Table, Value
from forecast_core.reading.yearly import age_shares, dating
from forecast_core.reading.yearly.age_shares import COHORT, by_year, summed
from forecast_core.reading.yearly.series import RUNS, Series

SAME, CLOSE = 0.001, 0.025  # within the first a total adds nothing to its ages; beyond the second they disagree
_SAMPLED = 0.1  # ages that cover less of a stated run than this are samples of it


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


def reconciled(table: Table, values: list[Value], dates: dating.Years) -> list[Value]:
    """A total is kept only where it says something that the ages do not."""
    totals = {(v.stock, v.year): v for v in values if v.measure in (RETURN, COHORT) and v.age == ages.ALL}
    if shares := by_year(values, SHARE, dates):
        values = age_shares.from_shares(
            table,
            values,
            shares,
            {key: v.value for key, v in totals.items()} or age_shares.catch_plus_escapement(table, values),
        )
    elif samples := age_shares.samples_of(table, values, totals, dates):
        return age_shares.from_samples(table, values, samples, totals)
    groups = {key: own for key, own in by_year(values, RETURN, dates).items() if key in totals}
    ratios = [
        summed(own) / totals[key].value for key, own in groups.items() if totals[key].value > 0 and summed(own) > 0
    ]
    column = next(iter(totals.values())).column if totals else None
    of_runs = all(total.measure == RETURN for total in totals.values())
    if column and ratios and median(ratios) < (LEAST_COVERED if of_runs and len(ratios) > 2 else _SAMPLED):
        if median(ratios) < _SAMPLED:
            table.warn(
                f"The ages add up to far less than '{column.name}', so they were read as samples and scaled to it.",
                kind=Kind.ASSUMPTION,
            )
            age_shares.record_samples(groups, f"the ages add up to far less than '{column.name}'")
        else:
            table.alert(
                f"The ages cover only {median(ratios):.0%} of '{column.name}'. They were scaled up to it, so that the "
                "forecast is of the whole run, and each age includes fish of other or unknown ages."
            )
        whole = age_shares.with_all_ages(table, groups)
        unusable = {value for key, own in groups.items() if key not in whole for value in own}
        values = [value for value in values if value not in unusable]
        factors = {key: totals[key].value / summed(own) for key, own in whole.items()}
        scaled = {v: v._replace(value=v.value * factors[key]) for key in factors for v in groups[key]}
        values = [scaled.get(value, value) for value in values]
        groups = {key: [scaled[value] for value in groups[key]] for key in factors}
    elif column and ratios and not of_runs and len(ratios) > 2 and median(ratios) < LEAST_COVERED:
        table.alert(
            f"The ages cover only {median(ratios):.0%} of '{column.name}'. The forecast is of those ages alone."
        )
    elif column and ratios and sum(ratio > 1.05 for ratio in ratios) > max(1, len(ratios) / 4):
        table.leave_out([column], "it is often smaller than the sum of the ages, so it is not their total")
        return [value for value in values if value.column is not column or value.age != ages.ALL]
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
