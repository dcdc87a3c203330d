"""A series is a column of numbers and what they count. These are the series whose headers are ages."""

from __future__ import annotations

from dataclasses import dataclass, replace

from forecast_core.data import ages
from forecast_core.notes import Kind
from forecast_core.reading.questions import AGES, MEASURE, ask
from forecast_core.reading.recognise import age_labels, headers, stocks
from forecast_core.reading.recognise.age_labels import Written
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table

RUNS = (Role.RETURN, Role.RECRUITS)
ERRORS = (Role.RUN_CV, Role.ESCAPEMENT_CV, Role.HARVEST_CV, Role.AGE_SAMPLE)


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


def subject_of(table: Table) -> Role:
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
        table.warn(
            f"The title or name speaks of {next(iter(said))}, but the counts by age were read as the return.",
            kind=Kind.ASSUMPTION,
        )
    return Role.RETURN


def age_columns(table: Table) -> list[Series]:
    written = {column: column.age for column in table.columns if column.age and column.filled}
    if any(not age.share for age in written.values()):
        shares = [column for column, age in written.items() if age.share]
        table.leave_out(shares, "the same ages are given in fish")
        written = {column: age for column, age in written.items() if column not in shares}
    adults = [column.age for column in table.columns if column.age and column.age.counted != Role.SMOLTS]
    label, subject, plan = labelled(table, adults), subject_of(table) if written else Role.RETURN, []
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
