"""Ages and their total: turn shares into fish, and check counts against the total."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from statistics import median

from forecast_core.data import ages
from forecast_core.data.adding_up import LEAST_COVERED
from forecast_core.data.dataset import HARVEST, RETURN, SPAWNERS
from forecast_core.formatting import listed, spans
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURN_AGE, RETURNS, ask, shares_by_age
from forecast_core.reading.recognise import dating, headers, roles
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.series import RUNS, Series
from forecast_core.reading.recognise.table import SHARE, Table, Value

COHORT = f"{RETURN}: of a cohort"  # a brood's total, which is checked against its ages and never stored
WITHOUT_AGES, BROOD_WITHOUT_AGES = f"{RETURN}: of a year", f"{RETURN}: of a brood"  # until the user's ages divide them
SAME, CLOSE = 0.001, 0.025  # within the first a total adds nothing to its ages; beyond the second they disagree
_SAMPLED = 0.1  # ages that cover less of a stated run than this are samples of it

Groups = dict[tuple[str, int], list[Value]]
Totals = dict[tuple[str, int | None], Value]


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
    if all(v.column.age and v.column.age.sample for v in aged):
        return values
    if not (near or (max(sums) < 1.05 * whole and (said or (run and whole == 1)))):
        return values
    table.note(f"Ages were read as {'proportions' if whole == 1 else 'percentages'} of the total.")
    for column, age in {value.column: value.age for value in aged if value.column.age}.items():
        column.use(Role.RETURN, f"the ages add up to {whole}")
        column.used_as = f"{roles.SHARE} at age {age}"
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
    elif samples := _samples(table, values, totals, dates):
        return _from_samples(table, values, samples, totals)
    groups = {key: own for key, own in _groups(values, RETURN, dates).items() if key in totals}
    ratios = [_sum(own) / totals[key].value for key, own in groups.items() if totals[key].value > 0 and _sum(own) > 0]
    column = next(iter(totals.values())).column if totals else None
    of_runs = all(total.measure == RETURN for total in totals.values())
    if column and ratios and median(ratios) < (LEAST_COVERED if of_runs and len(ratios) > 2 else _SAMPLED):
        if median(ratios) < _SAMPLED:
            table.warn(
                f"The ages add up to far less than '{column.name}', so they were read as samples and scaled to it.",
                kind=Kind.ASSUMPTION,
            )
            _record_samples(groups, f"the ages add up to far less than '{column.name}'")
        else:
            table.alert(
                f"The ages cover only {median(ratios):.0%} of '{column.name}'. They were scaled up to it, so that the "
                "forecast is of the whole run, and each age includes fish of other or unknown ages."
            )
        whole = _with_all_ages(table, groups)
        unusable = {value for key, own in groups.items() if key not in whole for value in own}
        values = [value for value in values if value not in unusable]
        factors = {key: totals[key].value / _sum(own) for key, own in whole.items()}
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
            f"{total.value:,.0f} against {found:,.0f}{f' in {total.year}' if at_odds[1:] else ''}. {outcome}",
            (each.row for each, _ in at_odds),
            total.column,
        )
    return [value for value in values if value.measure != COHORT and value not in needless]


def _samples(table: Table, values: list[Value], totals: Totals, dates: dating.Years) -> Groups:
    """The counts by age, if they are of scales: as the user says, or because no run is less than half its spawners."""
    groups = _groups(values, RETURN, dates)
    columns = {value.column for own in groups.values() for value in own}
    if columns and all(column.age and column.age.sample for column in columns):
        return groups
    if dating.RETURNED not in dates or any(column.told for column in columns):
        return {}
    escaped = {
        (v.stock, v.year): v.value for v in values if v.measure == SPAWNERS and v.age == ages.ALL and v.value > 0
    }
    both = [key for key in groups if key in escaped and _sum(groups[key]) > 0]
    ratios = [max(_sum(groups[key]), totals[key].value if key in totals else 0) / escaped[key] for key in both]
    whole = not any(value.value % 1 for key in both for value in groups[key])
    small = len(ratios) > 2 and median(ratios) < 0.5 and median(_sum(groups[key]) for key in both) < 5000
    return groups if whole and small else {}


def _from_samples(table: Table, values: list[Value], samples: Groups, totals: Totals) -> list[Value]:
    sizes = [totals[key].value / _sum(own) for key, own in samples.items() if key in totals and _sum(own) > 0]
    if sizes and median(sizes) < 1.05 and not any(total.column.told for total in totals.values()):
        table.pass_over({total.column for total in totals.values()}, "the size of the age sample")
        stated = set(totals.values())
        values, totals = [value for value in values if value not in stated], {}
    runs = {key: total.value for key, total in totals.items()} or _parts(table, values)
    _record_samples(samples, "the ages add up to far fewer fish than spawned")
    table.warn("The counts by age were read as age samples: each age is its share of the run.", kind=Kind.ASSUMPTION)
    shares = {
        key: [value._replace(measure=SHARE, value=value.value / _sum(own)) for value in own]
        for key, own in _with_all_ages(table, samples).items()
    }
    sampled = {value for own in samples.values() for value in own}
    values = [value for value in values if value not in sampled] + [each for own in shares.values() for each in own]
    values = _from_shares(table, values, shares, runs)
    for key in (key for key in samples if key in runs and key not in shares and key not in totals):
        values.append(samples[key][0]._replace(age=ages.ALL, value=runs[key]))
    divided = {totals[key] for key in shares if key in totals}
    return [value for value in values if value not in divided and value.measure != COHORT]


def _with_all_ages(table: Table, groups: Groups) -> Groups:
    """The years whose ages can divide a run. Where a major age is unknown, the others would take its fish."""
    sizes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for (stock, _), own in groups.items():
        for value in own:
            sizes[stock][value.age] += value.value
    whole = {
        key: own
        for key, own in groups.items()
        if _sum(own) > 0
        and sum(sizes[key[0]][value.age] for value in own) >= LEAST_COVERED * sum(sizes[key[0]].values())
    }
    if lacking := [own[0].row for key, own in groups.items() if key not in whole]:
        table.warn("A major age is unknown, so the run was not divided by age.", lacking, kind=Kind.LEFT_OUT)
    return whole


def _record_samples(samples: Groups, reason: str) -> None:
    for column, age in {value.column: value.age for own in samples.values() for value in own}.items():
        if column.age:
            column.use(Role.AGE_SAMPLE, reason, age)


def given_ages(table: Table, values: list[Value]) -> list[Value]:
    """Divide returns that have no ages among the ages that the user gave."""
    whole = [value for value in values if value.measure in (WITHOUT_AGES, BROOD_WITHOUT_AGES)]
    if not whole:
        return values
    shares = shares_by_age(table.answers[RETURN_AGE.key])
    told = listed(f"{share:.0%} at age {age}" for age, share in shares.items())
    table.note(f"The fish have no ages, and were taken to return as told: {told}. No sibling model uses such ages.")
    found = [value for value in values if value.measure not in (WITHOUT_AGES, BROOD_WITHOUT_AGES)]
    for value, (age, share) in product(whole, shares.items()):
        later = (ages.total(age) or 0) if value.measure == BROOD_WITHOUT_AGES else 0
        found.append(value._replace(measure=RETURN, year=(value.year or 0) + later, age=age, value=value.value * share))
    facts = {value.stock: value._replace(measure="ages_assumed", year=None, value=1) for value in whole}
    return found + list(facts.values())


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
            raise ask(
                f"{table.place()}: the ages are shares or samples, but of which run?",
                RETURNS,
                [each.name for each in others],
            )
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
