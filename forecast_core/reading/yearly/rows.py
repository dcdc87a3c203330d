"""What each row of a yearly table is about, and which rows repeat or are missing."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from forecast_core.data import ages, dated_goals
from forecast_core.data.dataset import RETURN
from forecast_core.errors import InputError
from forecast_core.formatting import listed, spans
from forecast_core.notes import Kind
from forecast_core.reading.recognise import age_labels, cells, headers, roles, stocks
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table, Value
from forecast_core.reading.recognise.units import is_count
from forecast_core.reading.yearly import dating
from forecast_core.reading.yearly.series import labelled

_PARTS = r"sex|origin|gear|fishery|stratum"  # columns by which one age's fish are split over rows
_ALTERNATIVES = r"\b(stat(istic)?|quantile|percentile|bound|method|model|estimator|scenario|version|source)s?\b"


def row_ages(table: Table) -> list[str | None] | None:
    """For a long table, each row's age: None where it cannot be read."""
    column, fresh, sea = (table.first(role) for role in (Role.AGE, Role.FRESH_AGE, Role.OCEAN_AGE))
    if fresh and sea:
        texts = [f"{a.removesuffix('.0')}.{b.removesuffix('.0')}" for a, b in zip(fresh.cells, sea.cells, strict=True)]
    elif column or fresh:
        texts = (column or fresh).cells  # type: ignore[union-attr]
    elif sea:
        texts = [f"ocean {cell}" for cell in sea.cells]
    else:
        return None
    for other in (fresh, sea) if fresh and sea else (column or fresh or sea,):
        if other:
            other.use(other.role)
    written = {text: age_labels.written(text) for text in dict.fromkeys(texts)}
    if not any("." in text and not text.endswith(".0") for text in written):  # a column of floats
        written = {text: age_labels.written(text.removesuffix(".0")) for text in written}
    known = [age for age in written.values() if age]
    system = "european" if fresh and sea else _by_years(table, [written[text] for text in texts])
    label = labelled(table, known, system)
    found = {text: label.get(age) if age else None for text, age in written.items()}
    found |= {text: ages.ALL for text in written if stocks.is_sum(text) or (cells.is_unknown(text) and not known)}
    found |= {text: ages.ALL for text in written if cells.is_unknown(text) and table.having(Role.KIND)}
    if bad := [row for row, text in enumerate(texts) if not found[text]]:
        table.omit(f"Not an age, so left out: {quoted(texts[row] for row in bad)}.", bad, column or sea)
    return [found[text] for text in texts]


def _by_years(table: Table, written: Sequence[age_labels.Written | None]) -> str | None:
    """The notation in which ages span the years from brood to return."""
    named, _ = dating.columns(table)
    if dating.BROOD not in named or dating.RETURNED not in named:
        return None
    rows = zip(written, named[dating.BROOD], named[dating.RETURNED], strict=True)
    lives = [(age, back - brood) for age, brood, back in rows if age and brood and back and len(age.digits) == 2]
    for system in ("european", "gilbert-rich", "total"):
        label = age_labels.labels((age for age, _ in lives), system)
        if sum(ages.total(label.get(age, "")) == life for age, life in lives) > 0.8 * len(lives):
            return system
    return None


def once_each(table: Table, names: list[str], years: Sequence[int | None]) -> tuple[list[str], set[int]]:
    """For a table with a row a year: each row's stock, and the rows to leave out as repeats."""
    seen: dict[tuple[str, int], list[int]] = defaultdict(list)
    for row, (name, year) in enumerate(zip(names, years, strict=True)):
        if year and not stocks.is_sum(name):
            seen[name, year].append(row)
    same = {key for key, rows in seen.items() if all(len({c.cells[r] for r in rows}) == 1 for c in _read(table))}
    clashing = [key for key in seen if key not in same]
    if len(clashing) > max(2, len(seen) / 2):
        texts = table.having(Role.UNKNOWN, Role.KIND, Role.STOCK, Role.DISTRICT) + table.having(Role.LABEL)
        for column in texts:
            finer = [f"{a} {stocks.tidy(b)}".strip() for a, b in zip(names, column.filled_down(), strict=True)]
            if not column.numeric and len(set(zip(finer, years, strict=True))) == len(years) > 2 * len(set(finer)):
                table.note(f"Years repeat for each entry in column '{column.name}', so those were read as stocks.")
                column.propose(Role.STOCK)
                column.use(Role.STOCK, "the years repeat for each of its entries")
                return once_each(table, finer, years)
        raise InputError(
            f"{table.place(seen[clashing[0]])}: {clashing[0][1]} has several rows, as most years do. "
            "Add a column 'Stock', 'Age' or 'Date' that tells them apart, or give that role to a column."
        )
    dropped: set[int] = set()
    for name in dict.fromkeys(name for name, _ in seen):
        own = {year: rows for (stock, year), rows in seen.items() if stock == name}
        repeats = {year: rows for year, rows in own.items() if len(rows) > 1}
        faults = [f"{y} appears {'twice' if len(r) == 2 else f'{len(r)} times'}" for y, r in repeats.items()]
        faults = [text for text in (listed(faults, 5), missing(own)) if text]
        unsure = [row for year, rows in repeats.items() if (name, year) not in same for row in rows]
        dropped |= {*unsure, *(row for rows in repeats.values() for row in rows[1:])}
        if faults:
            outcome = " Rows that differ for one year were left out." if unsure else ""
            where = [row for rows in repeats.values() for row in rows]
            table.warn(f"{f'For {name}, ' if name else ''}{' and '.join(faults)}.{outcome}", where)
    return names, dropped


def partial(table: Table, names: list[str], years: Sequence[int | None]) -> set[int]:
    """The rows of a stock's last year, if a remark in one of them or a footnote says that the season is not over."""
    says = re.compile(r"(?<!not )\b(partial|incomplete|in progress|so far)\b", re.I)
    after = table.sheet.rows[table.rows[-1] + 1 :][:10]
    footnotes = [text for text in [*table.titles, *(" ".join(row).strip() for row in after)] if says.search(text)]
    last: dict[str, int] = {}
    for name, year in zip(names, years, strict=True):
        last[name] = max(last.get(name, 0), year or 0)
    marked = set()
    for row in (row for row, name in enumerate(names) if years[row] == last[name]):
        own = [column.cells[row] for column in table.columns]
        marks = tuple(cell[-1] for cell in own if re.fullmatch(r"[\d,. ]+[*†‡a-f]", cell))
        noted = any(str(years[row]) in text or re.match(rf"[{''.join(marks)} ](?![a-z])", text) for text in footnotes)
        in_year = any(cells.year(cell) and re.search(cells.PARTIAL, cell, re.I) for cell in own)
        if noted or in_year or any(map(says.search, own)):
            marked.add((names[row], years[row]))
    found = {row for row, key in enumerate(zip(names, years, strict=True)) if key in marked}
    if found:
        when = spans(year or 0 for _, year in marked)
        table.omit(f"Left out: {when} is marked as partial, so it is not a whole season.", found)
    return found


def _read(table: Table) -> Iterable[Column]:
    return (column for column in table.columns if column.role != Role.LABEL or column.age)


def missing(years: Iterable[int]) -> str:
    ordered = sorted(set(years))
    if len(ordered) > 3 and all((later - earlier) % 2 == 0 for earlier, later in pairwise(ordered)):
        return ""  # one line of pink salmon
    absent = set(range(ordered[0], ordered[-1])) - set(ordered) if ordered else set()
    return f"{spans(absent)} {'is' if len(absent) == 1 else 'are'} missing" if absent else ""


def distinct(table: Table, values: list[Value], may_add: bool) -> list[Value]:
    """One value for each key. Counts that are split over several rows in every year are added up."""
    groups: dict[tuple, list[Value]] = defaultdict(list)
    for value in values:
        groups[value.key].append(value)
    every: dict[str, set] = defaultdict(set)
    split: dict[str, set] = defaultdict(set)
    for (stock, measure, year, _), own in groups.items():
        every[measure].add((stock, year))
        if len({value.value for value in own}) > 1:
            split[measure].add((stock, year))
    added = {m for m in split if may_add and is_count(m) and len(split[m]) > max(2, 0.6 * len(every[m]))}
    parts = [column for column in table.columns if re.fullmatch(_PARTS, column.header, re.I)]
    parts = [column for column in parts if len({table.sheet.cell(row, column.index) for row in table.rows}) > 1]
    added |= {RETURN} if may_add and parts else set()
    kept, clashes, copies = [], [], []
    for (_, measure, _, _), own in groups.items():
        if measure in added and own[1:]:
            whole = [value for value in own if _says_total(table, value.row)]
            kept.append(whole[0] if len(whole) == 1 else own[0]._replace(value=math.fsum(value.value for value in own)))
        elif len({value.value for value in own}) > 1:
            clashes.append(own)
        else:
            kept.append(own[0])
            copies += own[1:]
    if added:
        _check_summed(table, [own for key, own in groups.items() if key[1] in added and own[1:]])
    if copies:
        table.omit("A repeat of an earlier row, counted once.", (value.row for value in copies))
    for own in clashes[:5]:
        stock, measure, year, age = own[0].key
        what = f"{stock} {measure}{f' in {year}' if year else ''}{f', age {age},' if age != ages.ALL else ''}".strip()
        table.omit(
            f"{what} appears {'twice' if len(own) == 2 else 'often'} with different values. Left out.",
            (v.row for v in own),
        )
    if clashes[5:]:
        table.omit("More values that disagree were left out.", (value.row for own in clashes[5:] for value in own))
    return kept


def _check_summed(table: Table, groups: list[list[Value]]) -> None:
    """Rows by sex or fishery add up to a count. Rows by method or statistic are each the whole of it."""
    text = "Several rows have the same year and age throughout. They were summed"
    for column in (column for column in table.columns if not column.numeric and not column.used_as):
        differ = sum(len({column.cells[value.row] for value in own}) > 1 for own in groups) > len(groups) / 2
        if differ and re.search(_ALTERNATIVES, headers.words(column.header)):
            raise roles.refusal(
                f"{table.place((), column)} gives several estimates of one count: {quoted(column.filled)}. Keep the "
                "rows of one, or give the column the role 'stock' to keep them apart, or 'ignore' to add them up."
            )
        if differ and not re.fullmatch(_PARTS, column.header, re.I):
            table.warn(f"{text} over {quoted(column.filled)}.", (), column, Kind.ASSUMPTION)
            return
    table.note(f"{text}.")


def _says_total(table: Table, row: int) -> bool:
    labels = (column for column in table.columns if column.role not in (Role.AGE, Role.STOCK) and not column.numeric)
    return any(stocks.is_sum(column.cells[row]) for column in labels)


def warn_of_gaps(table: Table, values: list[Value]) -> None:
    years: dict[tuple[str, str], set[int]] = defaultdict(set)
    for value in values:
        if (
            value.year
            and is_count(value.measure)
            and ":" not in value.measure
            and not dated_goals.is_goal(value.measure)
        ):
            years[value.stock, value.measure].add(value.year)
    for (stock, measure), own in years.items():
        if gaps := missing(own):
            table.warn(f"For {f'{stock} {measure}'.strip()}, {gaps}.")
