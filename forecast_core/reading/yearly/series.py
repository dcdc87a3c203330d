"""A series is a column of numbers and what they count. These are the series whose headers are ages."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from forecast_core.data import ages
from forecast_core.notes import Kind
from forecast_core.reading.questions import AGES, MEASURE, ask
from forecast_core.reading.recognise import age_labels, headers, roles, stocks
from forecast_core.reading.recognise.age_labels import Written
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table
from forecast_core.reading.recognise.units import adds_up, row_sum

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
    part: str = ""  # its header, if it is to be added to columns of other tables to make the run

    @classmethod
    def of(cls, column: Column, role: Role | None = None) -> Series:
        return cls((column,), role or column.role, column.name, stock=column.given.stock if column.given else "")

    def numbers(self, table: Table, counts: bool = False) -> list[float]:
        return list(map(math.fsum, zip(*(table.numbers(column, counts) for column in self.columns), strict=True)))

    def record(self) -> None:
        """Enter the series' columns in the plan. A column that is also a part of the run keeps its own role."""
        for column in self.columns:
            if self.rows is not None and self.name != column.name and not self.age:
                column.use(Role.VALUE, "another column says what each row counts")
            elif column.left_out is not None or not column.used_as or not (self.part or self.columns[1:]):
                column.use(
                    self.role, name=roles.name(self.role, None if self.age == ages.ALL else self.age, self.stock)
                )


def labelled(table: Table, written: list[Written], system: str | None = None) -> dict[Written, str]:
    system = table.answers.get(AGES.key) or system or age_labels.notation(written)
    sample = next((age for age in written if len(age.digits) == 2 and age.mark != "("), None)
    if not system:
        raise ask(f"{table.place()}: the ages {quoted(age.digits for age in written)} fit two notations.", AGES)
    found = age_labels.labels(written, system)
    if sample in found and (system == "gilbert-rich" or (system == "european" and not sample.mark)):
        table.note(f"Ages were read as {system.title()}: {sample.digits} is {found[sample]}.")
    if len(winters := sorted(set(found.values()))) > 2 and winters[0] >= ".3" and winters[-1] <= ".9":
        text = f"The ages {winters[0]} to {winters[-1]} were read as winters at sea. For total ages, give their roles."
        table.warn(text, kind=Kind.ASSUMPTION)
    return found


def subject_of(table: Table) -> Role:
    """What the columns by age count, where their own headers do not say."""
    if answer := table.answers.get(MEASURE.key) if table.alone else None:
        return Role(answer)
    said = table.subjects
    if len(said) != 1 or table.having(*FISH_ROLES, Role.BROOD_YEAR) and said != {Role.SMOLTS}:
        return Role.RETURN
    of_smolts = any(column.age and column.age.counted == Role.SMOLTS for column in table.columns)
    if said == {Role.SMOLTS} and not of_smolts and not table.having(Role.SMOLTS, *RUNS):
        return Role.SMOLTS
    if said <= {Role.HARVEST, Role.SPAWNERS}:
        if not table.alone:
            return next(iter(said))
        table.warn(
            f"The title or name speaks of {next(iter(said))}, but the counts by age were read as the return.",
            kind=Kind.ASSUMPTION,
        )
    return Role.RETURN


def may_be_fish(column: Column) -> bool:
    """Whether the heading that spans a column leaves it to count fish, unlike `Harvest rate`."""
    return bool(column.given) or headers.role(column.group) not in (Role.COVARIATE, Role.DERIVED, Role.ISSUED)


def age_columns(table: Table, subject: Role | None = None) -> list[Series]:
    """`subject` is what they count, where the layout settles that."""
    written = {column: column.age for column in table.columns if column.age and column.filled}
    written = _with_sea_winters(table, written)
    if any(not (age.share or age.sample) for age in written.values()):
        shares = [column for column, age in written.items() if age.share or age.sample]
        table.leave_out(shares, "the same ages are given in fish")
        written = {column: age for column, age in written.items() if column not in shares}
    every = {column: column.age for column in table.columns if column.age} | written
    adults = [age for age in every.values() if age.counted != Role.SMOLTS]
    label, subject, plan = labelled(table, adults), subject or (subject_of(table) if written else Role.RETURN), []
    for column, age in written.items():
        role = subject if age.counted == Role.RETURN and not column.given else age.counted
        if not age.share and not may_be_fish(column):
            table.leave_out([column], "not a count of fish")
        elif role == Role.SMOLTS and age.digits[0] != "0":
            plan.append(replace(Series.of(column, role), age=age.digits[0]))
        elif role != Role.SMOLTS and age in label:
            plan.append(replace(Series.of(column, role), age=label[age]))
        else:
            table.leave_out([column], "not an age that Runcast can use")
    if any(ages.freshwater(series.age or "") is not None for series in plan):
        sums = [series for series in plan if series.role in RUNS and ages.freshwater(series.age or "") is None]
        table.leave_out((series.columns[0] for series in sums), "the same fish are given by finer ages")
        plan = [series for series in plan if series not in sums]
    repeated = len({(series.stock, series.role, series.age) for series in plan}) < len(plan)
    if repeated and all(stocks.from_text(series.columns[0].group) for series in plan):
        plan = [replace(series, stock=stocks.tidy(series.columns[0].group)) for series in plan]
        table.note("The headings over the ages were read as stocks.")
    rivals: dict[tuple[str, Role, str | None], list[Series]] = {}
    for series in plan:
        rivals.setdefault((series.stock, series.role, series.age), []).append(series)
    return [given_series(table, own) or _first(table, own) for own in rivals.values()]


def _first(table: Table, rivals: list[Series]) -> Series:
    table.leave_out((series.columns[0] for series in rivals[1:]), "an earlier column has that age")
    return rivals[0]


def given_series(table: Table, rivals: list[Series]) -> Series | None:
    """Of series that count the same thing, the one that the user named. If several were named, their sum."""
    named = table.given_among([series.columns[0] for series in rivals])
    if not (given := [series for series in rivals if series.columns[0] in named]):
        return None
    return replace(given[0], columns=tuple(column for series in given for column in series.columns))


def _heading(column: Column, age: Written) -> tuple[str, bool, Role]:
    return column.group, age.share, age.counted


def _with_sea_winters(table: Table, written: dict[Column, Written]) -> dict[Column, Written]:
    """Multi-sea-winter fish are ocean age .2, unless other columns count some of them by age."""
    if len(written) == 1 and "grilse" in next(iter(written)).header.lower():
        salmon = [column for column in table.having(Role.UNKNOWN) if headers.words(column.header) == "salmon"]
        written = written | {other: Written("2", ocean=True, or_older=True) for other in salmon[:1]}
    for column, age in list(written.items()):
        if not age.or_older:
            continue
        kin = {
            other: own for other, own in written.items() if own.ocean and _heading(other, own) == _heading(column, age)
        }
        finer = [other for other, own in kin.items() if not own.or_older and own.digits >= "2"]
        rows = zip(table.peek(column), *map(table.peek, finer), strict=True)
        if finer and adds_up(table, finer, column):
            table.pass_over([column], "the same fish are given by finer ages")
            del written[column]
            continue
        if finer and not any(whole < row_sum(parts) for whole, *parts in rows):
            table.leave_out(finer, f"they are among the fish of '{column.name}'")
            written = {other: own for other, own in written.items() if other not in finer}
        elif finer:
            written[column] = age._replace(digits=str(max(int(kin[other].digits) for other in finer) + 1))
        winters = written[column].digits
        table.note(f"'{column.name}' is {winters} or more sea winters, and was read as ocean age .{winters}.")
    return written
