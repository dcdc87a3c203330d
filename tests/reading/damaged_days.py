"""Random daily counts with the faults of real files. Each must give the truth or a message, and never another number.

`python -m tests.reading.damaged_days 2000` tries that many, and prints the seeds that fail.
"""

import datetime
import math
import random
from collections import Counter

from forecast_core import InputError
from forecast_core.reading.files import File, read
from tests.reading.damaged_tables import as_workbook, tally
from tests.reading.test_round_trips import saved

DATES = ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%b-%y", "%B, %d %Y 00:00:00", "%Y%m%d"]


class Case:
    """True counts by river and date, and a table of them as rows that the damages change."""

    def __init__(self, rng):
        self.rng, self.may_lack, self.answers = rng, set(), {}
        self.rivers, last = rng.sample(["Elm", "Fir Creek", "Oak"], rng.randint(1, 2)), rng.randint(1990, 2024)
        size, self.truth = 10 ** rng.uniform(2, 5), {}
        for river in self.rivers:
            for year in range(last - rng.randint(0, 2), last + 1):
                start = datetime.date(year, rng.randint(5, 8), rng.randint(1, 28))
                for day in range(35):
                    fish = size * math.exp(-(((day - 17) / 9) ** 2)) * rng.lognormvariate(0, 0.4)
                    self.truth[river, start + datetime.timedelta(day)] = round(fish) + 2
        self.rows = [{"River": river, "Date": date, "Count": fish} for (river, date), fish in self.truth.items()]
        self.header = rng.choice(["Count", "FISHCOUNT", "Escapement Daily", "Daily passage", "Total count"])
        self.style, self.cumulative = rng.choice(DATES), False

    def table(self):
        names = list(self.rows[0])
        rows = [[row.get(name) for name in names] for row in self.rows]
        rows = [[f"{cell:{self.style}}" if isinstance(cell, datetime.date) else cell for cell in row] for row in rows]
        return [[self.header if name == "Count" else name for name in names], *rows]


def parts_of_a_day(case):
    name, labels = case.rng.choice([("Hour", ("6", "18")), ("Bank", ("Left", "Right")), ("Panel", ("A", "B"))])
    halves = [(row, (row["Count"] // 2, row["Count"] - row["Count"] // 2)) for row in case.rows]
    case.rows = [row | {name: label, "Count": n} for row, two in halves for label, n in zip(labels, two, strict=True)]


def another_species(case):
    case.answers["species"] = "sockeye"
    others = [row | {"Species": "Chum", "Count": 3} for row in case.rows]
    case.rows = [row | {"Species": "Sockeye"} for row in case.rows] + others


def a_column_for_each_species(case):
    case.answers["species"], case.header = "sockeye", "Sock"
    case.rows = [row | {"Chin": 3} for row in case.rows]


def another_gear(case):
    case.answers["series"] = "sonar"
    case.rows = [row | {"Gear": "sonar"} for row in case.rows] + [
        row | {"Gear": "net", "Count": 1} for row in case.rows
    ]


def weekly_totals(case):
    weeks = [case.rows[start : start + 7] for start in range(0, len(case.rows), 7)]
    case.rows = [week[-1] | {"Count": sum(row["Count"] for row in week)} for week in weeks]
    case.answers["period"] = "week-ending"
    case.truth = {(row["River"], row["Date"]): sum(day["Count"] for day in week) / 7 for week in weeks for row in week}


def cumulative_counts(case):
    so_far, case.cumulative, case.header = Counter(), True, case.rng.choice(["Count", "Cumulative", "Total count"])
    for row in case.rows:
        so_far[row["River"], row["Date"].year] += row["Count"]
        row["Count"] = case.truth[row["River"], row["Date"]] = so_far[row["River"], row["Date"].year]


def an_index(case):
    largest = max(case.truth.values())
    case.rows, case.truth = [row | {"Count": round(row["Count"] / largest, 4)} for row in case.rows], {}


def dates_in_a_dummy_year(case):
    if len({date.year for _, date in case.truth}) > 1:
        case.rows = [{"Year": str(row["Date"].year)} | row | {"Date": row["Date"].replace(2026)} for row in case.rows]


def days_of_the_year(case):
    for row in case.rows:
        date = row.pop("Date")
        row |= {"Year": str(date.year), "DOY": date.timetuple().tm_yday}


def a_bad_cell(case):
    row = case.rng.choice(case.rows)
    case.may_lack.add((row["River"], row["Date"]))
    row["Count"] = case.rng.choice(["-4", "#REF!", "12O4", "-999"])


def newest_first(case):
    case.rows.reverse()


def temperatures(case):
    case.rows = [row | {"Water temp": 9.5} for row in case.rows]


# Of each group one at most applies, in this order.
DAMAGES = [
    [parts_of_a_day, another_species, a_column_for_each_species, another_gear, weekly_totals, cumulative_counts]
    + [an_index, a_bad_cell],
    [dates_in_a_dummy_year, days_of_the_year],
    [newest_first],
    [temperatures],
]


def outcome(seed):
    """`true`, `asked`, or what went wrong. A question that the case can answer is answered."""
    case = Case(rng := random.Random(seed))
    for group in DAMAGES:
        if rng.random() < 0.25 * len(group) ** 0.6:
            rng.choice(group)(case)
    files = [File("data", as_workbook(case.table()) if rng.random() < 0.1 else saved(case.table(), rng))]
    for answers in ({}, case.answers):
        try:
            dataset = read(files, answers)
            break
        except InputError:
            dataset = None
    if not dataset:
        return "asked"
    measure = "cumulative escapement" if case.cumulative else "escapement"
    found = {(name, date.date()): value for name, kind, date, value in dataset.daily.to_numpy() if kind == measure}
    if wrong := [key for key, value in found.items() if abs(value - case.truth.get(key, -9)) > 1e-6]:
        return f"another number: {wrong[0]} is {found[wrong[0]]}, not {case.truth.get(wrong[0])}"
    lacking = case.truth.keys() - found.keys()
    if lacking - case.may_lack or (lacking and not dataset.warnings):
        return f"lost: {min(lacking - case.may_lack or lacking)}"
    return "true"


if __name__ == "__main__":
    tally(outcome)
