"""Fish, thousands or millions; Celsius or Fahrenheit."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from statistics import median

from forecast_core.data.dataset import HARVEST, ISSUED, JACKS, RETURN, SMOLTS, SPAWNERS, TEMPERATURE
from forecast_core.data.dated_goals import THRESHOLD
from forecast_core.notes import Kind
from forecast_core.reading.questions import DEGREES, UNIT, ask
from forecast_core.reading.recognise import cells, headers
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import PART_OF_RUN, Column, Table, Value

_COUNTS = (RETURN, SPAWNERS, SMOLTS, HARVEST, ISSUED, JACKS, PART_OF_RUN, "goal_lower", "goal_upper", THRESHOLD)
_CELSIUS = (0, 1)
TENTHS = DEGREES.options[-1]
SIZES = {"fish": 1.0, "hundreds": 1e2, "thousands": 1e3, "tens of thousands": 1e4, "millions": 1e6}
_MOST_ADULTS = 2e9  # more than the whole North Pacific has ever held
_AN_AMOUNT = r"(?<![\d,.(x])(?<!in )(?<![x:] )\d{1,3}(\.\d+)? (thousand|million)\b"  # as in "a goal of 70 thousand"
_OF_SOMETHING_ELSE = rf"(thousand|million)s? (of )?(eggs|{headers.NOT_FISH})\b"
_NOT_COUNTS = rf"\b(in ({headers.NOT_FISH})|(mean|average) (length|weight)s?|(length|weight)s? (at|by) age)\b"

Degrees = dict[str, tuple[float, float]]  # by measure: the reading at 0 °C, and for each degree


def is_count(measure: str) -> bool:
    return measure.partition(":")[0] in _COUNTS


def stated(text: str) -> str | None:
    said = re.sub(_OF_SOMETHING_ELSE, "", headers.words(re.sub(_AN_AMOUNT, "", text)))
    if found := re.search(r"\b(hundreds|x 100)\b|\b((tens?|10) (of )?thousands?|10 4 fish|x 10 ?(4|000))\b", said):
        return "hundreds" if found[1] else "tens of thousands"
    if re.search(r"\b(millions|mln)\b|\b(in|x) million\b|(?<!\d) million\b|\b(x|in) 1 ?000 ?000\b|\b10 6\b", said):
        return "millions"
    if re.search(r"\bthousands?\b|\bx 1 ?000\b|\b(1 ?)?000 s\b|\b10 3\b", said) or re.search(r"\((1,?|')000\)", text):
        return "thousands"
    if short := re.search(r"(?:\(|_)([kKM])\)?$", text):
        return "millions" if short[1] == "M" else "thousands"
    return "fish" if re.search(r"\(fish\)|\bin fish\b", text, re.I) else None


def of_column(table: Table, column: Column) -> str | None:
    """The unit of a column of counts, as its header or the nearest text about the table states it."""
    if unit := stated(column.header) or stated(column.group):
        return unit
    for text in [*table.contexts, _footnotes(table)]:
        clauses = [clause for clause in re.split(r"[;,.] ", text) if stated(clause)]
        if len(set(map(stated, clauses))) > 1:  # as in "adults in thousands; smolts in millions"
            own = set(headers.words(column.header).split())
            clauses = [clause for clause in clauses if own & set(headers.words(clause).split())]
            if len(set(map(stated, clauses))) != 1 and UNIT.key not in table.answers:
                raise ask(f"{table.place((), column)}: the table has two units, and its header states neither.", UNIT)
        if clauses:
            return stated(clauses[0])
        found, is_told = re.search(_NOT_COUNTS, headers.words(text)), column.given or UNIT.key in table.answers
        if found and not is_told and not re.search(r"\b(numbers?|counts?)\b", text, re.I):
            raise ask(f"{table.place()}: the title or name says '{found[0]}', so the numbers may not be fish.", UNIT)
    return None


def sizes(table: Table, values: list[Value]) -> dict[Column, float]:
    """The fish in one unit of each column of counts."""
    counts = [value for value in values if is_count(value.measure)]
    counted = dict.fromkeys(value.column for value in counts)
    units = {column: of_column(table, column) for column in counted}
    # A unit over the total alone is the unit of its ages too, if they add up to it.
    for column, unit in units.items():
        ages = [other for other, own in units.items() if other.age and not own]
        if unit and not column.age and ages and adds_up(table, ages, column):
            units |= dict.fromkeys(ages, unit)
    if all(units.values()):
        units = {column: table.answer(UNIT, unit) for column, unit in units.items()}
    else:
        units = {column: unit or table.answer(UNIT) for column, unit in units.items()}
    for value in (value for value in counts if value.measure == RETURN and UNIT.key not in table.answers):
        size = 1 if cells.has_unit(value.column.cells[value.row]) else SIZES[units[value.column] or "fish"]
        if size > 1 and value.value * size > _MOST_ADULTS:
            doubt = f"{value.value:,.0f} {units[value.column]} would be too many fish."
            raise ask(f"{table.place((), value.column)}: {doubt}", UNIT)
    for unit in list(SIZES)[1:]:
        if columns := [column.name for column in units if units[column] == unit]:
            which = "Counts" if len(columns) == len(units) else quoted(columns)
            table.note(f"{which} were read as {unit}, as {'told' if table.answers.get(UNIT.key) else 'the file says'}.")
    if unsaid := [v for v in counts if not units[v.column] and not cells.has_unit(v.column.cells[v.row])]:
        inferred = _inferred(table, unsaid)
        fractional = {value.column for value in unsaid if value.value % 1}
        jacks = {value.column for value in unsaid if value.measure == JACKS} - fractional  # too few for thousands
        units = {column: unit or ("fish" if column in jacks else inferred) for column, unit in units.items()}
    return {column: SIZES[unit or "fish"] for column, unit in units.items()}


def converted(value: Value, sizes: dict[Column, float], degrees: Degrees) -> Value:
    """The value in fish or in °C."""
    if (scale := degrees.get(value.measure, _CELSIUS)) != _CELSIUS:
        return value._replace(value=round((value.value - scale[0]) / scale[1], 10))
    size = sizes.get(value.column, 1)
    if size == 1 or not is_count(value.measure) or cells.has_unit(value.column.cells[value.row]):
        return value
    return value._replace(value=float(f"{value.value * size:.15g}"))


def row_sum(numbers: Iterable[float]) -> float:
    return sum(number for number in numbers if not math.isnan(number))


def adds_up(table: Table, parts: list[Column], total: Column) -> bool:
    """Whether one column is the sum of others in most rows."""
    sums = [row_sum(row) for row in zip(*map(table.peek, parts), strict=True)]
    pairs = [(found, said) for found, said in zip(sums, table.peek(total), strict=True) if found > 0 and said > 0]
    return sum(abs(found / said - 1) < 0.02 for found, said in pairs) > 0.6 * len(pairs) > 0


def _footnotes(table: Table) -> str:
    after = table.sheet.rows[max(table.rows, default=0) + 1 :][:10] if not table.stacked else []
    said = (cell for row in after for cell in row if re.search(r"\bin (thousands|millions)\b", cell, re.I))
    return " ".join(said)


def _inferred(table: Table, counts: list[Value]) -> str:
    """The unit of counts that state none. Fish come whole, so the fractions show it."""
    positive = [count.value for count in counts if count.value > 1e-4]
    fractions = [count for count in positive if abs(count - round(count)) > 1e-6]

    def whole_at(size: float) -> float:
        return sum(abs(count * size - round(count * size)) < 1e-4 for count in fractions) / len(fractions)

    if len(fractions) * 4 > len(positive):
        largest, under_one = max(positive), sum(count < 1 for count in positive) / len(positive)
        if 300 < largest < 1e5 and under_one > 0.1 and len(positive) >= 100:
            table.warn(
                f"No unit is stated. Counts were read as thousands: {under_one:.0%} would be less than one fish.",
                kind=Kind.ASSUMPTION,
            )
            return "thousands"
        if largest < 300 and len(fractions) >= 10 and whole_at(1e6) > 0.8 and whole_at(1e5) < 0.5:
            table.warn(
                "No unit is stated. Counts were read as millions: their six decimals then make whole fish.",
                kind=Kind.ASSUMPTION,
            )
            return "millions"
        # A model's estimates of fish have many decimals, or stand beside a column that was counted.
        rounded = largest < 1e5 and whole_at(1e3) > 0.95 and not _has_whole_column(counts)
        doubt = f"no unit is stated, and counts such as {fractions[0]:g} are not whole."
        if largest < 1000 or (largest < 1e5 and under_one > 0.05) or (rounded and median(positive) < 1e4):
            raise ask(f"{table.place()}: {doubt}", UNIT)
        if rounded:
            table.alert(f"Counts were read as fish, but may be thousands: {doubt}", UNIT)
            return "fish"
    table.note("No unit is stated, so counts were read as fish.")
    return "fish"


def _has_whole_column(counts: list[Value]) -> bool:
    fractional = {count.column for count in counts if count.value % 1}
    adults = (count for count in counts if count.measure.partition(":")[0] in (RETURN, SPAWNERS, HARVEST))
    whole = Counter(count.column for count in adults if count.value > 0 and count.column not in fractional)
    return max(whole.values(), default=0) >= 5


def degrees(table: Table, values: list[Value], evident: str | None = None) -> Degrees:
    """The scale of each series of temperatures. `evident` is their unit where the kind of file shows it."""
    series: dict[str, list[Value]] = {}
    for value in values:
        if value.measure.partition(":")[0] == TEMPERATURE:
            series.setdefault(value.measure, []).append(value)
    scales: Degrees = dict.fromkeys(series, _CELSIUS)
    for measure, own in series.items():
        texts = [own[0].column.header, own[0].column.group, *table.contexts]
        unit = table.answer(DEGREES, next(filter(None, map(_stated_degrees, texts)), evident))
        if not unit:
            middle = median(value.value for value in own)
            if 25 < middle <= 35 or middle > 100:
                raise ask(f"{table.place((), own[0].column)}: no unit is stated for values near {middle:g}.", DEGREES)
            unit = "F" if middle > 35 else "C"
            table.note(f"No unit is stated for temperatures. By their size they were read as °{unit}.")
        if unit == "F":
            table.note("Temperatures were converted from °F to °C.")
            scales[measure] = 0 if re.search(r"anom|departure", own[0].column.header, re.I) else 32, 1.8
        elif unit == TENTHS:
            table.note("Temperatures were converted from tenths of a degree to °C.")
            scales[measure] = 0, 10
    return scales


def _stated_degrees(text: str) -> str | None:
    found = re.search(r"\b(?:deg(?:rees?)? ?|temp\w* )([cf])\b|\b(c)elsius|\b(f)ahrenheit", headers.words(text))
    found = found or re.search(r"[°º]\s*([cf])\b|\(([cf])\)|_([cf])$", text, re.I)
    return next(filter(None, found.groups())).upper() if found else None


def temperature_measure(name: str) -> str:
    """`temperature: Cold Bay`, from a header or title such as `Cold Bay temperature (°F)`."""
    unit = r"[°º]\s*[cf]|deg(rees?)? ?[cf]?|celsius|fahrenheit|temp(erature)?s?|tavg|[cf]"
    bare = re.sub(rf"(?<![a-z])(in )?({unit})(?![a-z])", " ", name.replace("_", " "), flags=re.I)
    bare = " ".join(re.sub(r"\(\s*\)|[°º]", " ", bare).split()).strip(" ,:-")
    return f"{TEMPERATURE}: {bare[:80]}" if bare else TEMPERATURE
