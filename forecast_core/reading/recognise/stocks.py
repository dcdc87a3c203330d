"""Which stock a row, column, sheet or file is about."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import PurePath

from forecast_core.data.dataset import ALL_STOCKS, RETURN, TOTAL
from forecast_core.formatting import listed
from forecast_core.reading.questions import STOCK, ask
from forecast_core.reading.recognise import headers
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.limits import check_stocks
from forecast_core.reading.recognise.table import SHARE, Column, Reading, Table
from forecast_core.reading.recognise.units import is_count

UNNAMED = "Stock"
_SAME_RIVER = {"branch": "Alagnak", "branchalagnak": "Alagnak", "alagnakbranch": "Alagnak"}
_WIDER = re.compile("system|basin|watershed|site|location", re.I)
_SPECIES = r"sockeye|chinook|coho|chum|pink|steelhead"
_GENERIC = (
    r"broods?|broodtable|br?tb?|tab|tables?|tbl|data(set)?|files?|sheet|feuil|tabelle|book|workbook|inputs?|outputs?|"
    r"final|draft|copy|new|old|adj(usted)?|rev(ised)?|updated?|clean|raw|master|main|summary|export|template|pasted|"
    r"cells|wide|long|format|detailed|returns?|runs?|recruits?|spawn\w*|esc|escp|escapements?|harvests?|catch(es)?|"
    r"smolts?|goals?|ages?|class|comp(osition)?|years?|yrs?|annual|totals?|numbers?|counts?|size|abundance|production|"
    r"forecast(s|r|ing)?|fcst|fx|issued|preseason|salmon|fish|stocks?|rivers?|by|of|for|and|with(out)?|at|in|the|all|"
    r"[rtxv]|vars?|thousands|millions|est(imated?s?)?|history|historical|season|percent(ages?)?|proportions?|csv|xlsx?"
)


def from_text(text: str, species: bool = False) -> str:
    """`Kenai Late` from `brood_KenaiLate_2023`. Empty if every word is a general one."""
    if not re.fullmatch(r"[\w\s.,()&'’#:–-]*", text) or text.startswith("-"):
        return text
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    found = re.findall(r"[^\W\d_]+(?:['’&-][^\W\d_]+)*", re.sub(r"-(?=[a-z])", " ", spaced))
    general = _GENERIC if species else f"{_GENERIC}|{_SPECIES}"
    kept = [word for word in found if not re.fullmatch(general, word, re.I)]
    if kept and len(kept) == len(found) and not re.search(r"\d{4}|_", text):
        return tidy(text)
    name = " ".join(kept[:4])
    return name if name.isupper() and len(name) <= 4 and not text.isupper() else tidy(name)


def tidy(name: str) -> str:
    name = re.sub(r"(?<=[a-z]{4})\.$", "", " ".join(name.split()))
    one_case = name.islower() or (name.isupper() and len(name) > 3)
    if one_case and re.fullmatch(r"[^\W\d_]+([ -][^\W\d_]+)*", name):
        name = name.title()
    return _SAME_RIVER.get(key(name), name)


def key(name: str) -> str:
    """A key that is equal for all spellings of one name."""
    return re.sub(r"[\s_()/.-]", "", re.sub(r"(?<=\w)[ _]+(river|r\.?)$", "", name.casefold()))


def is_sum(name: str) -> bool:
    return name.lower() == ALL_STOCKS or headers.role(name) == Role.TOTAL


def of_rows(table: Table) -> list[str]:
    """Each row's stock, from the column that tells most apart. Names come before codes, and rivers before systems."""
    candidates = table.having(Role.STOCK) or table.having(Role.DISTRICT)
    names = [""] * len(table.rows)
    if candidates:
        column = max(candidates, key=_rank)
        column = _names_for_codes(table, column) or column
        column.use(Role.STOCK)
        table.pass_over(
            (other for other in candidates if other is not column and other.numeric), f"'{column.name}' names the stock"
        )
        spelled = {cell: tidy(cell) for cell in set(column.filled)}
        names = [spelled[cell] for cell in column.filled_down()]
        check_stocks(table.place((), column), len(spelled))
        if len({column.header for column in candidates if len(set(column.filled)) > 1}) > 1:
            table.note(f"Stocks were named from column '{column.name}'.")
    if (species := table.first(Role.SPECIES)) and species.given:
        species.use(Role.SPECIES)
    if species and len({cell.lower() for cell in species.filled}) > 1:
        species.use(Role.SPECIES)
        names = [f"{name} {kind.lower()}".strip() for name, kind in zip(names, species.filled_down(), strict=True)]
    for column in table.having(Role.RETURN):  # such as Early and Late
        if not column.given and all(cell[0].isalpha() for cell in column.filled) and len(set(column.filled)) <= 12:
            finer = [f"{name} {tidy(run)}".strip() for name, run in zip(names, column.filled_down(), strict=True)]
            if len(set(finer)) > len(set(names)):
                table.note(f"The runs that column '{column.name}' names were read as stocks.")
                column.propose(Role.STOCK)
                column.use(Role.STOCK, "it names runs")
                names = finer
    first: dict[str, str] = {}
    keys = {name: key(name) for name in set(names)}
    return [first.setdefault(keys[name], name) for name in names]


def _rank(column: Column) -> tuple[int, ...]:
    names = set(column.filled)
    are_codes = all(re.search(r"\d", name) for name in names)
    return not column.numeric, len(names), not are_codes, not _WIDER.search(column.name)


def _names_for_codes(table: Table, codes: Column) -> Column | None:
    """A column of text that has one entry for each numeric code."""
    for column in table.having(Role.UNKNOWN) if codes.numeric and not codes.given else ():
        pairs = set(zip(codes.cells, column.cells, strict=True))
        if not column.numeric and 1 < len(pairs) == len(set(codes.cells)) == len(set(column.filled)):
            column.propose(Role.STOCK, f"it has a name for each code in '{codes.name}'")
            return column
    return None


def settle(readings: list[Reading], answers: Mapping[str, str]) -> None:
    """Name the stock of every table that has no column for it, and give each stock one spelling."""
    species = {
        found for reading in readings for found in re.findall(_SPECIES, " ".join(reading.table.contexts[1:]).lower())
    }
    nameless = [reading for reading in readings if any(not value.stock for value in reading.values)]
    names = {reading: _from_context(reading.table, len(species) > 1) for reading in nameless}
    own = list(dict.fromkeys(value.stock for reading in readings for value in reading.values if value.stock))
    own = [name for name in own if name != ALL_STOCKS]
    given, renamed = answers.get(STOCK.key), {}
    if given and len(own) == 1 and not any(names.values()):
        renamed[own[0]] = given
    known = list({key(name): name for name in reversed([*own, *filter(None, names.values())])}.values())
    with_fish = [
        reading
        for reading in nameless
        if reading.holds(SHARE) or any(is_count(value.measure) for value in reading.values)
    ]
    several = len({key(names[reading]) for reading in with_fish if names[reading] and reading.holds(RETURN)}) > 1
    blank = len(known) > 1 and not all(names[reading] for reading in with_fish)
    for reading, name in names.items():
        if reading not in with_fish:
            name = (
                name
                if key(name) in {key(stock) for stock in [*own, *map(names.__getitem__, with_fish)] if stock}
                else ALL_STOCKS
            )
            name = given if given and name != ALL_STOCKS and not (several or blank or own) else name
        elif given and not (name and (several or blank)):
            name = given
        elif not name and len(known) > 1:
            raise ask(f"{reading.table.place()} names no stock, and the rest has {listed(sorted(known))}.", STOCK)
        else:
            how = f"'{name or next(iter(known), UNNAMED)}'" if len(known) < 2 else "after its sheet or file"
            name = name or next(iter(known), UNNAMED)
            reading.table.note(f"No column names the stock, so it was named {how}.")
        reading.values = [value if value.stock else value._replace(stock=name) for value in reading.values]
    if given and not renamed and not any(value.stock == given for reading in readings for value in reading.values):
        readings[0].table.note(f"The name '{given}' was not used: it is for counts that name no stock.")
    spelling: dict[str, str] = {}
    for reading in sorted(readings, key=lambda reading: not reading.exact):
        for name in dict.fromkeys(value.stock for value in reading.values):
            usual = spelling.setdefault(key(name), name)
            renamed.setdefault(name, name if reading.exact else usual)
        reading.values = [
            v if renamed[v.stock] == v.stock else v._replace(stock=renamed[v.stock]) for v in reading.values
        ]


def _from_context(table: Table, species: bool) -> str:
    texts = [table.sheet.name, PurePath(table.sheet.file).stem]
    if table.stacked and table.titles:
        texts.insert(0, table.titles[-1])
    name = next(filter(None, (from_text(text, species) for text in texts)), "")
    return "" if name == TOTAL else name
