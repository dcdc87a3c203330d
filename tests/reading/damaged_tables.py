"""Random tables with the faults of real ones. Each must give the truth or a message, and never another number.

`python -m tests.reading.damaged_tables 10000` tries that many, and prints the seeds that fail.
"""

import io
import random
import sys
from collections import Counter

import xlsxwriter

from forecast_core import InputError
from forecast_core.notes import Severity
from forecast_core.reading.files import File, read
from forecast_core.reading.questions import UNIT
from tests.reading.test_round_trips import saved

AGE_SYSTEMS = {
    "european": {"1.2": ["1.2", "1/2", "R1_2", "X1.2"], "1.3": ["1.3", "1/3", "R1_3", "X1.3"]},
    "total": {"4": ["age4", "Age 4", "Rec_Age4", "4"], "5": ["age5", "Age 5", "Rec_Age5", "5"]},
    "sea winters": {".1": ["1SW", "Grilse", "1 SW", "1sw"], ".2": ["MSW", "MSW", "2 SW", "msw"]},
    "none": {"all": ["Run", "Total run", "Abundance", "Return"]},
}
LIFE = {"1.2": 4, "1.3": 5, "4": 4, "5": 5}


class Case:
    """True counts, and a table of them as columns that the damages change."""

    def __init__(self, rng):
        self.rng, self.sampled, self.may_lack, self.name = rng, False, set(), "data"
        self.system, spelling = rng.choice(list(AGE_SYSTEMS)), rng.randrange(4)
        self.headers = {age: names[spelling] for age, names in AGE_SYSTEMS[self.system].items()}
        self.stocks = rng.sample(["Elm", "Fir Creek", "Oak", "Yew"], rng.randint(1, 3))
        self.last = rng.randint(1985, 2024)
        self.years = range(self.last - rng.randint(9, 20), self.last + 1)
        self.by_brood = self.system in ("european", "total") and rng.random() < 0.4
        self.truth, size = {}, 10 ** rng.uniform(3.3, 6)
        for stock in self.stocks:
            for year in self.years:
                fish = {age: round(size * rng.lognormvariate(0, 0.4)) for age in self.headers}
                escaped = round(sum(fish.values()) * rng.uniform(0.3, 0.8))
                self.truth |= {(stock, "return", year, age): count for age, count in fish.items()}
                self.truth[stock, "spawners", year, "all"] = escaped
                self.truth[stock, "harvest", year, "all"] = sum(fish.values()) - escaped
        self.optional = {key for key in self.truth if key[1] == "harvest"}
        self.year = "Brood year" if self.by_brood else rng.choice(["Return year", "Run year"])
        self.spawners = rng.choice(["Escapement", "Spawners", "Sp", "Esc"])
        first = self.years[0] - 5 if self.by_brood else self.years[0]
        self.keys = [(stock, year) for stock in self.stocks for year in range(first, self.last + 1)]
        self.columns = {"Stock": [stock for stock, _ in self.keys], self.year: [str(year) for _, year in self.keys]}
        self.columns[self.spawners] = self.of("spawners")
        for age, header in self.headers.items():
            self.columns[header] = self.of("return", age, LIFE[age] if self.by_brood else 0)

    def of(self, measure, age="all", later=0):
        return [self.truth.get((stock, measure, year + later, age)) for stock, year in self.keys]

    def runs(self):
        return [a + b for a, b in zip(self.of("spawners"), self.of("harvest"), strict=True)]

    def rename_years(self, header):
        self.columns = {header if name == self.year else name: cells for name, cells in self.columns.items()}
        self.year = header

    def spoil(self, text):
        """Put `text` in place of one count."""
        age, header = self.rng.choice(list(self.headers.items()))
        row = self.rng.choice([row for row, cell in enumerate(self.columns[header]) if cell is not None])
        self.columns[header][row] = text
        stock, year = self.keys[row]
        for each in self.headers if self.sampled else [age]:
            self.may_lack.add((stock, "return", year + (LIFE[age] if self.by_brood else 0), each))


def misleading_name(case):
    case.rename_years("Year")
    case.name = "run by age" if case.by_brood else "brood table"
    if not case.by_brood:
        case.columns["Catch"] = case.of("harvest")


def years_as_dates(case):
    style = case.rng.choice(["{}-01-01", "1/1/{}", "31.12.{}", "{}-07-15 00:00:00"])
    case.columns[case.year] = [style.format(year) for _, year in case.keys]


def years_as_seasons(case):
    mark = case.rng.choice("/-")
    case.columns[case.year] = [f"{year}{mark}{(year + 1) % 100:02}" for _, year in case.keys]


def partial_last_year(case):
    if case.by_brood:
        return
    for row in (row for row, (_, year) in enumerate(case.keys) if year == case.last):
        case.columns[case.year][row] = f"{case.last} (partial)"
        for header in case.headers.values():
            case.columns[header][row] = case.rng.randint(1, 900)
    case.may_lack |= {(stock, "Jacks", case.last, "all") for stock in case.stocks}
    case.may_lack |= {key for key in case.truth if key[2] == case.last}


def scale_samples(case):
    if case.by_brood or case.system == "none":
        return
    case.sampled, case.columns["Catch"] = True, case.of("harvest")
    for row, ((stock, year), run) in enumerate(zip(case.keys, case.runs(), strict=True)):
        scales = {age: case.rng.randint(10, 90) for age in case.headers}
        for age, header in case.headers.items():
            case.columns[header][row] = scales[age]
            case.truth[stock, "return", year, age] = run * scales[age] / sum(scales.values())


def in_thousands(case):
    for header in {case.spawners, *case.headers.values()}:
        case.columns[header] = [cell and cell / 1000 for cell in case.columns[header]]


def a_stock_that_is_the_sum(case):
    if len(case.stocks) < 2:
        return
    count = len(case.keys) // len(case.stocks)
    for header, cells in case.columns.items():
        for row in range(count):
            parts = cells[row : len(case.keys) : count]
            numbers = all(isinstance(part, int | float) for part in parts)
            cells.append("Whole Bay" if header == "Stock" else sum(parts) if numbers else parts[0])


def stated_total(case):
    if not case.by_brood and case.system != "none":
        case.columns["Total"] = case.runs()


def jacks(case):
    if not case.by_brood:
        case.truth |= {(stock, "Jacks", year, "all"): case.rng.randint(50, 900) for stock, year in case.keys}
        case.columns["Jacks"] = case.of("Jacks")


def coded_covariate(case):
    if not case.by_brood:
        case.truth |= {(stock, "PDO", year, "all"): round(case.rng.uniform(-2, 2), 2) for stock, year in case.keys}
        case.columns["PDO"] = [*case.of("PDO")[:-1], case.rng.choice([99.99, -99.9, 999, -9.99, 9999])]
        case.may_lack.add((case.keys[-1][0], "PDO", case.last, "all"))


def id_column(case):
    case.columns = {"StockID": [case.stocks.index(stock) + 1 for stock, _ in case.keys]} | case.columns


def remarks_headed_age(case):
    case.columns["age"] = [case.rng.choice(["scales", "average"]) for _ in case.keys]


def garbled_cell(case):
    case.spoil(case.rng.choice(["#REF!", "#DIV/0!", "12O4", "=B2*2", "-999"]))


# Of each group one at most applies, in this order.
DAMAGES = [
    [scale_samples, in_thousands, misleading_name, stated_total],
    [years_as_dates, years_as_seasons, partial_last_year],
    [jacks],
    [coded_covariate],
    [id_column],
    [remarks_headed_age],
    [garbled_cell, a_stock_that_is_the_sum],
]


def as_workbook(rows):
    """With real error cells, and formulas that were never calculated."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
            for column, cell in enumerate(row):
                if str(cell).startswith("#"):
                    sheet.write_formula(index, column, "=1/0", None, cell)
    return stream.getvalue()


def answered(files, case):
    """The data set, with a question about the unit answered truly. None after any other message."""
    for answers in ({}, {"unit": "thousands"}):
        try:
            return read(files, answers)
        except InputError as error:
            if UNIT not in getattr(error, "questions", ()) or "Jacks" in case.columns:
                break
    return None


def outcome(seed):
    """`true`, `asked`, `alerted` (other numbers, under an alert), or what went wrong."""
    case = Case(rng := random.Random(seed))
    for group in DAMAGES:
        if rng.random() < 0.25 * len(group) ** 0.7:
            rng.choice(group)(case)
    rows = [list(case.columns), *map(list, zip(*case.columns.values(), strict=True))]
    files = [File(case.name, as_workbook(rows) if rng.random() < 0.15 else saved(rows, rng))]
    if not (dataset := answered(files, case)):
        return "asked"
    found = {(s, m.upper(), y, a): value for s, m, y, a, value in dataset.counts.itertuples(index=False)}
    truth = {(s, m.upper(), y, a): value for (s, m, y, a), value in case.truth.items()}
    runs = Counter()
    for (stock, measure, year, _), value in truth.items():
        runs[stock, measure, year, "all"] += value
    wrong = [key for key, value in found.items() if abs(value - truth.get(key, runs.get(key, -1e9))) > 0.5]
    lacking = {key for key in case.truth if (key[0], key[1].upper(), *key[2:]) not in found} - case.optional
    if wrong and any(note.severity == Severity.ALERT for note in dataset.warnings):
        return "alerted"
    if wrong:
        return f"another number: {wrong[0]} is {found[wrong[0]]}, not {truth.get(wrong[0])}"
    if lacking - case.may_lack or (lacking and not dataset.warnings):
        return f"lost: {min(lacking - case.may_lack or lacking)}"
    return "true"


SOUND = ("true", "asked", "alerted")


def tally(outcome):
    found = Counter()
    for seed in range(int(sys.argv[1])):
        if (result := outcome(seed)) not in SOUND:
            print(seed, result, flush=True)
        found[result.partition(":")[0]] += 1
    print(dict(found))


if __name__ == "__main__":
    tally(outcome)
