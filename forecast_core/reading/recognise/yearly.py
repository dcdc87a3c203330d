"""Tables with a year on each row: wide or long, by brood or return year, for one stock or many."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from forecast_core.data import ages
from forecast_core.data.dataset import ISSUED, RETURN
from forecast_core.notes import Kind
from forecast_core.reading.recognise import dating, goals, headers, planning, rows, stocks, totals, units
from forecast_core.reading.recognise.dating import BROOD, RETURNED, SEA, Counts, Years
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.series import RUNS, Series
from forecast_core.reading.recognise.table import Table, Value

Cells = dict[int, float]  # a series' known numbers, by row


def values(table: Table) -> list[Value]:
    names, row_ages = stocks.of_rows(table), rows.row_ages(table)
    long = row_ages is not None or planning.kind_column(table) is not None
    named, plain = dating.columns(table)
    years, dropped = plain or named.get(RETURNED) or next(iter(named.values()), []), set[int]()
    if not years:
        return []
    if not long:
        names, dropped = rows.once_each(table, names, years)
    if sums := {row for row, name in enumerate(names) if stocks.is_sum(name)}:
        table.remarks.note(table.place(sums), "Passed over as sums of the stocks.", kind=Kind.LEFT_OUT)
    dropped |= sums | {row for row, age in enumerate(row_ages or []) if not age}
    plan = totals.long_totals(table, planning.planned(table, row_ages is not None), names, years)
    numbers = {each: _numbers(table, each, dropped) for each in plan}
    reader = _Reader(table, names, [age or ages.ALL for age in row_ages or []], {})
    counts: Counts = defaultdict(dict)
    for each, own in numbers.items():
        for row, number in own.items() if each.role in RUNS else ():
            if year := years[row]:
                counts[each.stock or names[row], reader.age(each, row)][year] = number
    reader.dates = dating.years(table, counts)
    found = [value for each in plan for value in reader.values(each, numbers[each], counts)]
    found = totals.mark_shares(table, found, reader.dates)
    found = units.in_celsius(table, units.in_fish(table, found + goals.of_rows(table, names, dropped)))
    found = totals.reconciled(table, rows.distinct(table, found, may_add=long), reader.dates)
    if long:
        rows.warn_of_gaps(table, found)
    return found


def _numbers(table: Table, each: Series, dropped: set[int]) -> Cells:
    counts = each.role in FISH_ROLES and each.rows is None
    sums = map(math.fsum, zip(*(table.numbers(column, counts) for column in each.columns), strict=True))
    known = {row: value for row, value in enumerate(sums) if not math.isnan(value) and row not in dropped}
    if each.rows is None:
        return known
    known = {row: value for row, value in known.items() if row in each.rows}
    if negative := [row for row, value in known.items() if value < 0 and each.role in FISH_ROLES]:
        table.warn("A count cannot be negative, so left out.", negative, each.columns[0], kind=Kind.LEFT_OUT)
    return {row: value for row, value in known.items() if row not in negative}


@dataclass
class _Reader:
    """Gives each number its measure, calendar year and age."""

    table: Table
    names: list[str]
    row_ages: list[str]  # empty unless the table is long
    dates: Years

    def age(self, each: Series, row: int) -> str:
        return each.age or (self.row_ages[row] if self.row_ages else ages.ALL)

    def values(self, each: Series, cells: Cells, counts: Counts) -> Iterator[Value]:
        if not cells:
            return iter(())
        if self.table.having(Role.FORECASTER) and each.role in (*RUNS, Role.ISSUED):
            return self._issued(each, cells)
        if each.role in RUNS:
            return self._returns(each, cells, counts)
        if each.role == Role.SMOLTS:
            return self._smolts(each, cells, counts)
        if each.role == Role.PREDICTOR:
            return self._predictor(each, cells)
        if each.role in (Role.UNKNOWN, Role.COVARIATE, Role.TEMPERATURE):
            return self._covariate(each, cells, counts)
        return self._other(each, cells)

    def _value(self, each: Series, measure: str, year: int, age: str, row: int, number: float) -> Value:
        return Value(each.stock or self.names[row], measure, year, age, number, row, each.columns[0])

    def _repeats(self, cells: Cells, kind: str) -> bool:
        """Whether a long table gives the same number on each row of one stock and year."""
        groups = defaultdict(list)
        for row, number in cells.items():
            groups[self.names[row], self.dates[kind][row]].append(number)
        several = [own for own in groups.values() if len(own) > 1 and any(own)]
        return sum(len(set(own)) == 1 for own in several) >= 0.7 * len(several)

    def _yearly(
        self, each: Series, cells: Cells, measure: str, kind: str, later: int = 0, age: str = ages.ALL
    ) -> Iterator[Value]:
        dated = ((year, row, number) for row, number in cells.items() if (year := self.dates[kind][row]))
        found = [self._value(each, measure, year + later, age, row, number) for year, row, number in dated]
        return iter({(value.key, value.value): value for value in found}.values() if self.row_ages else found)

    def _returns(self, each: Series, cells: Cells, counts: Counts) -> Iterator[Value]:
        aged = any(age != ages.ALL for _, age in counts)
        cohort = next((kind for kind in (BROOD, SEA) if kind in self.dates), None)
        pink = cohort and not aged and "pink" in " ".join(self.table.contexts).lower()
        undated, at_odds = [], []
        for row, number in cells.items():
            age = self.age(each, row)
            year, start = dating.return_year(self.dates, row, age), self.dates[cohort][row] if cohort else None
            if year and start and cohort == BROOD and ages.total(age) not in (None, year - start):
                at_odds.append(row)
            elif year and (age != ages.ALL or cohort or each.role == Role.RETURN or aged):
                yield self._value(each, RETURN, year, age, row, number)
            elif start and age == ages.ALL and aged:
                yield self._value(each, totals.COHORT, start, age, row, number)
            elif start and pink:
                self.table.note("Pink salmon return two years after the brood year, and were dated so.")
                yield self._value(each, RETURN, start + (2 if cohort == BROOD else 1), age, row, number)
            else:
                undated.append(row)
        if at_odds:
            self.table.warn(
                "Left out: the brood year and the age do not add up to the return year.", at_odds, kind=Kind.LEFT_OUT
            )
        if undated:
            reason = "Left out: these fish cannot be given a return year. That takes their ages, or a column for it."
            self.table.warn(reason, undated, each.columns[0], kind=Kind.LEFT_OUT)

    def _smolts(self, each: Series, cells: Cells, counts: Counts) -> Iterator[Value]:
        if self.row_ages and (each.rows or not counts) and not each.age:
            for age in dict.fromkeys(self.row_ages):
                own = {row: number for row, number in cells.items() if self.row_ages[row] == age}
                yield from self._smolts(replace(each, age=str(ages.freshwater(age) or age)), own, counts)
            return
        age = each.age or ages.ALL
        if SEA in self.dates or BROOD not in self.dates:
            yield from self._yearly(each, cells, each.role, SEA if SEA in self.dates else RETURNED, age=age)
            return
        if age == ages.ALL:
            winters = Counter[int | None]()
            for (_, label), own in counts.items():
                winters[ages.freshwater(label)] += round(sum(own.values()))
            usual, fish = winters.most_common(1)[0] if winters else (None, 0)
            age = str(usual) if usual and fish >= 0.9 * winters.total() else age
        if not age.isdigit():
            self.table.leave_out(each.columns, "smolts by brood year need an age, as in 'Age 1 smolts', to be dated")
            return
        self.table.note(f"Smolts in '{each.name}' were dated to their year at sea, the brood year + {int(age) + 1}.")
        yield from self._yearly(each, cells, each.role, BROOD, int(age) + 1, age)

    def _predictor(self, each: Series, cells: Cells) -> Iterator[Value]:
        """Known before the season on whose row it stands. Models look back a year or more, so it is filed earlier."""
        if RETURNED not in self.dates:
            yield from self._yearly(each, cells, each.name, next(iter(self.dates)))
            return
        self.table.note(
            "Cov_ and Pred_ columns are known before their run year, so they are filed under the year before."
        )
        if self._repeats(cells, RETURNED):
            yield from self._yearly(each, cells, each.name, RETURNED, -1)
            return
        dated = ((year, row, number) for row, number in cells.items() if (year := self.dates[RETURNED][row]))
        yield from (self._value(each, each.name, y - 1, self.age(each, row), row, number) for y, row, number in dated)

    def _covariate(self, each: Series, cells: Cells, counts: Counts) -> Iterator[Value]:
        kind = next(kind for kind in (SEA, RETURNED, BROOD) if kind in self.dates)
        warm = each.role == Role.TEMPERATURE or (not counts and re.search(r"\bsst\b", headers.words(each.name)))
        code = self.row_ages and len({(self.names[row], n) for row, n in cells.items()}) <= len(set(self.names))
        if code and each.role == Role.UNKNOWN:
            return iter(())
        if not self._repeats(cells, kind) or (kind != RETURNED and counts and len(self.dates) == 1 and not warm):
            self.table.leave_out(each.columns, "nothing says in which year they were measured")
            return iter(())
        if counts and re.search(r"\b(jacks?|adults?|unaged|other)\b", headers.words(each.name)):
            self.table.leave_out(each.columns, "these fish have no age")
            return iter(())
        if not warm:
            self.table.covariates.append(each.name)
        if kind == SEA and RETURNED in self.dates:
            self.table.note(f"Covariates are filed under '{self.table.having(Role.SEA_YEAR)[0].name}', when measured.")
        return self._yearly(each, cells, units.temperature_measure(each.name) if warm else each.name, kind)

    def _issued(self, each: Series, cells: Cells) -> Iterator[Value]:
        who = self.table.having(Role.FORECASTER)[0]
        self.table.note(f"There is a column '{who.name}', so the counts were read as forecasts that were issued.")
        names = who.filled_down()
        for row, number in cells.items():
            if year := dating.return_year(self.dates, row, self.age(each, row)):
                yield self._value(each, f"{ISSUED}: {names[row]}", year, self.age(each, row), row, number)

    def _other(self, each: Series, cells: Cells) -> Iterator[Value]:
        """Spawners, harvest, issued forecasts and observation errors."""
        measure = str(each.role)
        if each.role == Role.ISSUED:
            who = re.sub(r"(?i)forecasts?|issued( by)?|pre-?season|\(.*\)|_|\b(run|total)\b", " ", each.name)
            measure = f"{ISSUED}: {' '.join(who.split()) if who.strip(' :') and not each.stock else 'forecast'}"
            measure = measure.replace(": :", ":")
        order = (BROOD, RETURNED) if each.role == Role.SPAWNERS else (RETURNED, BROOD)
        kind = next((kind for kind in order if kind in self.dates and self._repeats(cells, kind)), None)
        if each.role == Role.SPAWNERS and BROOD not in self.dates and "brood" in each.name.lower():
            self.table.leave_out(each.columns, "they belong to a brood year, and no column says which")
        elif kind and not each.age and not (each.rows and self.row_ages):
            yield from self._yearly(each, cells, measure, kind)
        elif each.role in FISH_ROLES and (each.age or self.row_ages or RETURNED in self.dates):
            for row, number in cells.items():
                age = self.age(each, row)
                alone = self.dates[BROOD][row] if age == ages.ALL and BROOD in self.dates else None
                if year := dating.return_year(self.dates, row, age) or alone:
                    yield self._value(each, measure, year, age, row, number)
        else:
            self.table.leave_out(each.columns, "nothing says in which year they were measured")
