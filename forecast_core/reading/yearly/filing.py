"""Decide under which measure, year and age each series of a yearly table is filed."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from forecast_core.data import ages
from forecast_core.data.dataset import ISSUED, JACKS, RETURN
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURN_AGE, ask, shares_by_age
from forecast_core.reading.recognise import headers, units
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.table import PART_OF_RUN, Table, Value
from forecast_core.reading.yearly import age_shares, dating
from forecast_core.reading.yearly.dating import BROOD, RETURNED, SEA, Counts, Years
from forecast_core.reading.yearly.series import RUNS, Series

Cells = dict[int, float]  # a series' known numbers, by row
_KILOGRAMS_A_POUND = 0.45359237
_UNDATED = "nothing says in which year they were measured"


@dataclass
class Filing:
    table: Table
    names: list[str]
    row_ages: list[str]  # empty unless the table is long
    dates: Years
    counts: Counts
    entries: list[Value] = field(default_factory=list)
    used: list[Series] = field(default_factory=list)

    def age(self, series: Series, row: int) -> str:
        return series.age or (self.row_ages[row] if self.row_ages else ages.ALL)

    def file(self, series: Series, cells: Cells) -> None:
        if not cells:
            return
        if series.part:
            self._enter(series, cells, f"{PART_OF_RUN}: {series.part}")
        elif self.table.having(Role.FORECASTER) and series.role in (*RUNS, Role.ISSUED):
            self._issued(series, cells)
        else:
            ways = dict.fromkeys(RUNS, self._returns) | {Role.SMOLTS: self._smolts, Role.PREDICTOR: self._predictor}
            ways |= dict.fromkeys((Role.UNKNOWN, Role.COVARIATE, Role.TEMPERATURE, Role.JACKS), self._covariate)
            ways.get(series.role, self._other)(series, cells)

    def _enter(self, series: Series, cells: Cells, measure: str, kind: str = "", later: int = 0, age: str = "") -> None:
        """File numbers `later` years after their row's year of that kind, or else when fish of their age return."""
        self.used.append(series)
        is_counted = series.role in (Role.JACKS, Role.SPAWNERS, Role.SMOLTS, Role.HARVEST)
        if is_counted and kind == RETURNED and (lag := headers.lag(series.name)):
            self.table.note(f"'{series.name}' was filed under the year of its row less {lag}.")
            later -= lag
        for row, number in cells.items():
            own, stock = age or self.age(series, row), series.stock or self.names[row]
            if year := self.dates[kind][row] if kind else dating.return_year(self.dates, row, own):
                self.entries.append(Value(stock, measure, year + later, own, number, row, series.columns[0]))

    def _repeats(self, cells: Cells, kind: str) -> bool:
        """Whether a long table gives the same number on each row of one stock and year."""
        groups = defaultdict(list)
        for row, number in cells.items():
            groups[self.names[row], self.dates[kind][row]].append(number)
        several = [own for own in groups.values() if len(own) > 1 and any(own)]
        return sum(len(set(own)) == 1 for own in several) >= 0.7 * len(several)

    def _yearly(self, series: Series, cells: Cells, measure: str, kind: str, later: int = 0, age: str = "") -> None:
        """File numbers once, where a long table repeats them on the row of each age."""
        if self.row_ages:
            rows = {(series.stock or self.names[row], self.dates[kind][row], cells[row]): row for row in cells}
            cells = {row: cells[row] for row in rows.values()}
        self._enter(series, cells, measure, kind, later, age or ages.ALL)

    def _returns(self, series: Series, cells: Cells) -> None:
        aged = any(age != ages.ALL for _, age in self.counts)
        cohort = next((kind for kind in (BROOD, SEA) if kind in self.dates), None)
        dated, of_cohorts, undated, at_odds = Cells(), Cells(), list[int](), list[int]()
        for row, number in cells.items():
            age = self.age(series, row)
            year, start = dating.return_year(self.dates, row, age), self.dates[cohort][row] if cohort else None
            if year and start and cohort == BROOD and ages.total(age) not in (None, year - start):
                at_odds.append(row)
            elif year and (age != ages.ALL or cohort or series.role == Role.RETURN or aged):
                dated[row] = number
            elif start and age == ages.ALL:
                of_cohorts[row] = number
            else:
                undated.append(row)
        if dated:
            self._enter(series, dated, RETURN if aged or not self._return_ages() else age_shares.WITHOUT_AGES)
        if of_cohorts and cohort and aged:
            self._enter(series, of_cohorts, age_shares.COHORT, cohort)
        elif of_cohorts and cohort:
            self._recruits(series, of_cohorts, cohort)
        if at_odds:
            reason = "Left out: the brood year and the age do not add up to the return year."
            self.table.omit(reason, at_odds)
        if undated:
            reason = "Left out: these fish cannot be given a return year. That takes their ages, or a column for it."
            self.table.omit(reason, undated, series.columns[0])

    def _return_ages(self) -> dict[str, float]:
        answer = self.table.answers.get(RETURN_AGE.key)
        return shares_by_age(answer) if answer else {}

    def _recruits(self, series: Series, cells: Cells, cohort: str) -> None:
        """The return from each brood, in a table that gives no ages."""
        if cohort == BROOD and self._return_ages():
            self._enter(series, cells, age_shares.BROOD_WITHOUT_AGES, BROOD)
            return
        pink = {row: number for row, number in cells.items() if self._is_pink(series, row)}
        if pink:
            self.table.note("Pink salmon return two years after the brood year, and were dated so.")
            self._enter(series, pink, RETURN, cohort, 2 if cohort == BROOD else 1)
        if rest := [row for row in cells if row not in pink]:
            doubt = "these fish have no ages, so nothing says in which year they returned."
            series.record()
            if cohort == BROOD:
                other = " If a row is one season's run, give its year the role 'return year'." * (series.role == RETURN)
                self.table.unanswered = ask(f"{self.table.place((), series.columns[0])}: {doubt}{other}", RETURN_AGE)
            self.table.warn(
                f"Left out: {doubt}", rest, series.columns[0], Kind.LEFT_OUT, RETURN_AGE if cohort == BROOD else None
            )

    def _is_pink(self, series: Series, row: int) -> bool:
        species = self.table.first(Role.SPECIES)
        said = [series.name, self.names[row], *self.table.contexts]
        if species and species.cells[row]:
            said = [species.cells[row]]
        return bool(re.search(r"\b(pinks?|pk[oe]?|gorbuscha)\b", headers.words(" ".join(said))))

    def _smolts(self, series: Series, cells: Cells) -> None:
        if self.row_ages and (series.rows or not self.counts) and not series.age:
            for age in dict.fromkeys(self.row_ages):
                own = {row: number for row, number in cells.items() if self.row_ages[row] == age}
                self._smolts(replace(series, age=str(ages.freshwater(age) or age)), own)
            return
        age = series.age or ages.ALL
        if SEA in self.dates or BROOD not in self.dates:
            self._yearly(series, cells, series.role, SEA if SEA in self.dates else RETURNED, age=age)
            return
        if age == ages.ALL:
            winters = Counter[int | None]()
            for (_, label), own in self.counts.items():
                winters[ages.freshwater(label)] += round(sum(own.values()))
            usual, fish = winters.most_common(1)[0] if winters else (None, 0)
            age = str(usual) if usual and fish >= 0.9 * winters.total() else age
        if not age.isdigit():
            self.table.leave_out(series.columns, "smolts by brood year need an age, as in 'Age 1 smolts', to be dated")
            return
        self.table.note(f"Smolts in '{series.name}' were dated to their year at sea, the brood year + {int(age) + 1}.")
        self._yearly(series, cells, series.role, BROOD, int(age) + 1, age)

    def _predictor(self, series: Series, cells: Cells) -> None:
        """A preseason predictor is filed a year before its row, since models look back a year or more."""
        if RETURNED not in self.dates:
            self._yearly(series, cells, series.name, next(iter(self.dates)))
            return
        self.table.note(
            "Cov_ and Pred_ columns are known before their run year, so they are filed under the year before."
        )
        if self._repeats(cells, RETURNED):
            self._yearly(series, cells, series.name, RETURNED, -1)
        else:
            self._enter(series, cells, series.name, RETURNED, -1)

    def _covariate(self, series: Series, cells: Cells) -> None:
        table, given, said = self.table, series.columns[0].given, headers.words(series.name)
        order = (RETURNED, SEA, BROOD) if series.role == Role.JACKS else (SEA, RETURNED, BROOD)
        kind = next(kind for kind in order if kind in self.dates)
        warm = series.role == Role.TEMPERATURE or (not self.counts and not given and re.search(r"\bsst\b", said))
        code = self.row_ages and len({(self.names[row], n) for row, n in cells.items()}) <= len(set(self.names))
        of_cohort = kind != RETURNED and self.counts and len(self.dates) == 1 and not warm
        if code and series.role == Role.UNKNOWN:
            table.pass_over(series.columns, "one number for each stock, like a code")
        elif not self._repeats(cells, kind) or (of_cohort and not given):
            table.leave_out(series.columns, _UNDATED)
        elif self.counts and series.role == Role.UNKNOWN and re.search(r"\b(adults?|unaged|other)\b", said):
            table.leave_out(series.columns, "these fish have no age")
        else:
            if of_cohort:
                late = "If it was measured later, hindcasts will look better than they should."
                table.warn(f"'{series.name}' was filed under the {kind} year. {late}", kind=Kind.ASSUMPTION)
            if kind == SEA and RETURNED in self.dates:
                table.note(f"Covariates are filed under '{table.having(Role.SEA_YEAR)[0].name}', when measured.")
            if warm:
                self._yearly(
                    replace(series, role=Role.TEMPERATURE), cells, units.temperature_measure(series.name), kind
                )
            elif series.role == Role.JACKS and (series.stock or len(table.having(Role.JACKS)) < 2):
                table.note(f"'{series.name}' was kept apart from the run, as a predictor of the next year's adults.")
                if kind == RETURNED and SEA in self.dates and not headers.lag(series.name):
                    text = "was filed under its row's return year. If they came a year earlier, head it 'Jacks (t-1)'."
                    table.warn(f"'{series.name}' {text}", kind=Kind.ASSUMPTION)
                self._yearly(series, cells, JACKS, kind)
            else:
                table.covariates.append(series.name)
                may_be_fish = series.role == Role.UNKNOWN and max(cells.values()) > 1
                if may_be_fish and re.search(rf"(?!index|peak){headers.PARTS}|\bcounts?\b", said):
                    text = "It may be catch or spawners, but its header does not say which. It was kept as a covariate."
                    table.warn(text, (), series.columns[0], Kind.ASSUMPTION)
                self._yearly(replace(series, role=Role.COVARIATE), cells, series.name, kind)

    def _issued(self, series: Series, cells: Cells) -> None:
        who = self.table.having(Role.FORECASTER)[0]
        self.table.note(f"There is a column '{who.name}', so the counts were read as forecasts that were issued.")
        who.use(Role.FORECASTER)
        by_name: dict[str, Cells] = defaultdict(dict)
        names = who.filled_down()
        for row, number in cells.items():
            by_name[names[row]][row] = number
        for name, own in by_name.items():
            self._enter(replace(series, role=Role.ISSUED), own, f"{ISSUED}: {name}")

    def _other(self, series: Series, cells: Cells) -> None:
        """Spawners, harvest, mean weights, issued forecasts and observation errors."""
        measure = str(series.role)
        if series.role == Role.WEIGHT and re.search(r"\b(kg|kilo\w*)\b", headers.words(series.name)):
            self.table.note(f"'{series.name}' was converted from kilograms to pounds.")
            cells = {row: number / _KILOGRAMS_A_POUND for row, number in cells.items()}
        if series.role == Role.SPAWNERS and re.search(r"\b(efs|females?)\b", headers.words(series.name)):
            self.table.warn(f"'{series.name}' was read as the spawners, and counts only females.", kind=Kind.ASSUMPTION)
        if series.role == Role.ISSUED:
            general = r"(?i)forecast(s|ed)?|predict(ed|ions?)|issued( by)?|pre-?season|\(.*\)|_|\b(run|total)\b"
            who = re.sub(general, " ", series.name)
            measure = f"{ISSUED}: {' '.join(who.split()) if who.strip(' :') and not series.stock else 'forecast'}"
            measure = measure.replace(": :", ":")
        order = {Role.SPAWNERS: [BROOD, RETURNED], Role.WEIGHT: [RETURNED]}.get(series.role, [RETURNED, BROOD])
        kind = next((kind for kind in order if kind in self.dates and self._repeats(cells, kind)), None)
        of_brood = series.role == Role.SPAWNERS and re.search("brood|parent", series.name, re.I)
        if of_brood and not (series.columns[0].given or headers.lag(series.name)) and BROOD not in self.dates:
            self.table.leave_out(series.columns, "they belong to a brood year, and no column says which")
        elif kind and not series.age and not (series.rows and self.row_ages):
            self._yearly(series, cells, measure, kind)
        elif series.role in FISH_ROLES and (series.age or self.row_ages or RETURNED in self.dates):
            ageless = {
                row: number
                for row, number in cells.items()
                if BROOD in self.dates
                and self.age(series, row) == ages.ALL
                and not dating.return_year(self.dates, row, ages.ALL)
            }
            self._enter(series, {row: number for row, number in cells.items() if row not in ageless}, measure)
            if ageless:
                self._enter(series, ageless, measure, BROOD)
        else:
            self.table.leave_out(series.columns, _UNDATED)
