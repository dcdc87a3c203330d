"""Random data sets, written in every layout and every habit of saving, come back as they were."""

import csv
import io
import random

import pytest

from forecast_core import load
from forecast_core.reading.files import File, read
from forecast_core.storage.csv_text import as_csv
from forecast_core.storage.sources import BRISTOL_BAY, BUILT_IN
from tests.reading.support import contents, workbook
from tests.support import dataset_of

AGES = [(1, 2), (1, 3), (2, 2), (2, 3)]
NOTATIONS = [
    *(f"{prefix}{{f}}.{{o}}" for prefix in ("", "X", "a", "AgeClass_")),
    *("R{f}_{o}", "age_{f}{o}", "{t}({s})", "{t}{s}"),
]


class Bay:
    """Returns by brood, all back by the last year or still at sea."""

    def __init__(self, rng):
        self.rng, self.notation = rng, rng.choice(NOTATIONS)
        self.stocks = rng.sample(["Elm", "Fir Creek", "Rivière", "=1+1", "<b>x</b>"], rng.randint(1, 3))
        first = rng.randint(1950, 2000)
        self.years = range(first, first + rng.randint(8, 14))
        self.spawners = {(s, y): rng.randint(1000, 900_000) for s in self.stocks for y in self.years}
        self.returns = {(s, y, age): rng.randint(200_000, 2_000_000) for s, y in self.spawners for age in AGES}

    def dataset(self):
        rows = [(s, "spawners", y, "all", n) for (s, y), n in self.spawners.items()]
        return dataset_of(rows + [(s, "return", y, f"{f}.{o}", n) for (s, y, (f, o)), n in self.returns.items()])

    def label(self, age):
        return self.notation.format(f=age[0], o=age[1], t=sum(age) + 1, s=age[0] + 1)

    def by_brood(self):
        header = ["Stock", self.rng.choice(["Brood Year", "BY", "broodyr", "Year"]), "Escapement"]
        rows = [[*header, *map(self.label, AGES), "Total"]]
        for stock in self.stocks:
            for brood in range(self.years[0] - 6, self.years[-1] + 1):
                back = [self.returns.get((stock, brood + sum(age) + 1, age)) for age in AGES]
                rows.append(
                    [stock, str(brood), self.spawners.get((stock, brood)), *back, sum(back) if all(back) else None]
                )
        return [rows]

    def by_return(self, whole=None):
        rows = [["River", self.rng.choice(["Return year", "RunYear"]), "Spawners", "Total run", *map(self.label, AGES)]]
        for (stock, year), spawners in self.spawners.items():
            back = [self.returns[stock, year, age] for age in AGES]
            rows.append([stock, str(year), spawners, sum(back), *(n * whole / sum(back) if whole else n for n in back)])
        return [rows]

    def proportions(self):
        return self.by_return(1)

    def percentages(self):
        return self.by_return(100)

    def by_river(self):
        rows = [[str(year), *(self.spawners[stock, year] for stock in self.stocks)] for year in self.years]
        return [["Year", *self.stocks], *rows]

    def long(self):
        rows = [[stock, str(year), self.label(age), n] for (stock, year, age), n in self.returns.items()]
        self.rng.shuffle(rows)
        return [[["stock", "return_year", "age", "returns"], *rows], self.by_river()]

    def forecastr(self):
        rows, last = (
            [["Stock_Name", "Run_Year", "Brood_Year", "Age_Class", "Average_Escapement", "Average_Terminal_Run"]],
            "",
        )
        for (stock, year, age), n in self.returns.items():
            rows.append([stock * (stock != last), str(year), str(year - sum(age) - 1), self.label(age), None, n])
            last = stock
        return [rows, self.by_river()]


def saved(rows, rng):
    """With some of the habits that real files have."""

    def now():
        return rng.random() < 0.4

    header, *body = rows
    case = rng.choice([str, str.upper, str.lower])
    header = [cell if cell in ("Elm", "Fir Creek", "Rivière", "<b>x</b>") else case(cell) for cell in header]
    if now():
        header, body = ["", *header], [[str(index), *row] for index, row in enumerate(body, 1)]
    if now():
        body.insert(rng.randrange(len(body)), [])
    if now():
        body += [[], ["Mean", *([12345] * (len(header) - 1))], ["a Preliminary, and subject to change."]]
    rows = [["Table 4. Counts to date, all sources"], []] * now() + [header, *body]
    if now():
        return workbook(Sheet1=rows)
    delimiter, unknown, pad = rng.choice(",;\t"), rng.choice(["", "NA", ".", "-"]), " " * now()
    group, point = rng.choice([("", ","), (".", ","), (" ", ",")] if delimiter == ";" else [("", "."), (",", ".")])

    def written(cell):
        if cell is None or isinstance(cell, str):
            return unknown if cell is None else cell + pad
        return f"{cell:,}".translate({ord(","): group, ord("."): point})

    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([map(written, row) for row in rows])
    return stream.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


LAYOUTS = ["by_brood", "by_return", "proportions", "percentages", "long", "forecastr"]


def check(layout, seed):
    rng = random.Random(f"{layout} {seed}")
    bay = Bay(rng)
    tables = zip(["data", "escapement"], getattr(bay, layout)(), strict=False)
    assert contents(read([File(name, saved(rows, rng)) for name, rows in tables])) == contents(bay.dataset())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_reads_back(layout):
    for seed in range(15):
        check(layout, seed)


@pytest.mark.parametrize("for_spreadsheet", [False, True])
def test_the_long_format_reads_back_exactly(for_spreadsheet):
    rng = random.Random(2)
    rows = [
        (stock, measure, year, age, rng.choice([0, 1e-9, 1.234, rng.random() * 1e7]))
        for stock in ("Branch", "=1+1", "NA", "007", "ELM RIVER", 'a, "b"; c')
        for measure, age in [("return", "1.0"), ("return", ".2"), ("return", "all"), ("smolts", "2"), ("-x", "4")]
        for year in (1990, 1993)
    ]
    dataset = dataset_of([*rows, ("all", "temperature: Air", 1990, "all", 46.0), ("NA", "side: @East", None, "all", 1)])
    assert read([File("again.csv", as_csv(dataset.to_long(), for_spreadsheet).encode())]) == dataset


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_data_read_back_exactly(name, request):
    dataset = request.getfixturevalue("bay") if name == BRISTOL_BAY else load(name)
    dataset = dataset.with_daily(dataset.daily[:0])  # the long format is yearly
    assert read([File("again.csv", as_csv(dataset.to_long()).encode())]) == dataset
