"""Signs that dated numbers are not what they look like: each day's adults at one place."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import pairwise

from forecast_core.notes import Kind
from forecast_core.reading.daily import headers
from forecast_core.reading.questions import MEASURE, UNIT, NeedsAnswer
from forecast_core.reading.recognise import roles, units
from forecast_core.reading.recognise.headers import DAILY_COUNTS, Role, words
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table

TEST_FISHERY = re.compile(r"(?<![a-z])test[ _-]?(fish|net)\w*", re.I)
# What a word suggests, in a title, a name or a label that every row has. Then the same for another column's header.
_ABOUT = {
    r"smolts?|fry|parr|juveniles?|(out|e)migra\w+|kelts?|screw trap|downstream(?! of| from)": "fish going to sea",
    r"aerial|carcass(es)?|(spawner|foot|stream) surveys?": "surveys, which count the same fish again",
}
_BESIDE = {
    r"landed|landings|pounds|permits|deliveries": "a catch",
    r"live count": "surveys, which count the same fish again",
    r"minutes counted|grilse": "only a part of the day's fish",
}


def check_subject(table: Table, counts: dict[Column, Role], rows: list[int]) -> None:
    """Refuse plain counts, or catches alone, where the table's other words say that they are of something else."""
    kinds = set(counts.values())
    if not kinds <= {Role.VALUE, Role.HARVEST} or any(column.given for column in counts):
        return
    if not counts or table.answers.get(MEASURE.key) in DAILY_COUNTS[:2]:
        return
    others = [column for column in table.columns if column not in counts and not column.given]
    labels = [{column.cells[row] for row in rows} for column in others if column.role not in headers.NAMING]
    about = words(" ".join([*(own.pop() for own in labels if len(own) == 1), *table.contexts[::-1]]))
    beside = " ".join(words(column.header) for column in others if kinds == {Role.VALUE} and not column.used_as)
    signs = [(re.search(rf"\b({sign})\b", about), meaning) for sign, meaning in _ABOUT.items()]
    signs += [(re.search(rf"\b({sign})\b", beside), meaning) for sign, meaning in _BESIDE.items()]
    signs += [(TEST_FISHERY.search(about), "a test fishery's own fish")] if Role.HARVEST in kinds else []
    first = next(iter(counts))
    doubts = [f"the table says '{found[0]}', so '{first.name}' may be {meaning}" for found, meaning in signs if found]
    if kinds == {Role.VALUE} and not headers.count(first.heading).species:
        fuller = [other for other in others if _is_fuller(table, other, first)]
        doubts += [f"'{other.name}' may be the whole count, and '{first.name}' a part" for other in fuller]
    if doubts:
        advice = "Give the column to be read the role 'daily escapement', 'daily catch' or 'index'."
        raise roles.refusal(f"{table.place()}: {doubts[0]}. {advice}")


def _is_fuller(table: Table, other: Column, count: Column) -> bool:
    """Whether a column is an estimate that is larger than the count, and no running sum."""
    is_other = other.role in (Role.RETURN, Role.DERIVED, Role.COVARIATE)
    if is_other or not re.search("estimat|expan|adjust|total", other.header, re.I):
        return False
    numbers = [number for number in table.peek(other, ".") if number > 0]
    falls = sum(later < earlier for earlier, later in pairwise(numbers))
    is_daily = falls > len(numbers) / 8 and len(other.filled) > len(count.filled) / 2
    return is_daily and sum(numbers) > 1.02 * units.row_sum(table.peek(count, "."))


def check_places(table: Table, place: Column, rows: list[int]) -> None:
    """Warn where one river has the counts of several projects."""
    for column in (column for column in table.having(*headers.NAMING) if not column.used_as and not column.given):
        projects: dict[str, set[str]] = {}
        for row in (row for row in rows if column.cells[row]):
            projects.setdefault(place.cells[row], set()).add(column.cells[row])
        if name := next((name for name, own in projects.items() if len(own) > 1), None):
            text = f"The counts of {quoted(sorted(projects[name]))} were read as those of one place, {name}."
            table.warn(f"{text} To keep them apart, give this column the role 'stock'.", (), column, Kind.ASSUMPTION)


def check_whole(table: Table, columns: Mapping[Column, Role], numbers: list[float]) -> None:
    """For fish with no stated unit. Small broken numbers are an index, shares or thousands more often than fish."""
    counts = sorted(number for number in numbers if number > 0)
    broken = [number for number in numbers if number > 0 and number % 1]
    about, first = " ".join(table.contexts), "".join(column.filled[0] for column in columns if column.filled)
    unsaid = all(role == Role.VALUE and not column.given for column, role in columns.items())
    if len(broken) > len(counts) / 4 and counts[len(counts) * 9 // 10] < 1000:
        doubt = f"counts such as {broken[0]:g} are small and not whole, so they may be a test fishery's index"
    elif counts and unsaid and (TEST_FISHERY.search(about) or re.search(r"\b(index|cpue)", words(about))):
        doubt = "the title or name speaks of an index, so the numbers may be that"
    elif counts and counts[-1] <= 101 and re.search(r"%|percent|proportion", about + first, re.I):
        doubt = "the numbers may be percentages of the run"
    else:
        return
    raise NeedsAnswer(
        f"{table.place()}: {doubt} and not fish.",
        [UNIT, MEASURE._replace(options=(Role.INDEX,))],
        "On the command line, give --measure index, or --unit, one of: fish, thousands, millions.",
    )
