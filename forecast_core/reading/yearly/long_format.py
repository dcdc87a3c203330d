"""Runcast's own format, `stock,measure,year,age,value`. It is taken as it stands: nothing is guessed or renamed."""

import math

from forecast_core.data import ages, dated_goals
from forecast_core.data.dataset import COLUMNS, CONTAINS, HARVEST, ISSUED, RETURN, SMOLTS, SPAWNERS, TEMPERATURE
from forecast_core.reading.questions import UNIT
from forecast_core.reading.recognise import age_labels, cells, headers, units
from forecast_core.reading.recognise.headers import Role
from forecast_core.reading.recognise.limits import impossible_year
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import FISH, Table, Value
from forecast_core.reading.yearly.plan import Plan
from forecast_core.reading.yearly.series import ERRORS, labelled

_ROLES = (Role.STOCK, Role.KIND, Role.RETURN_YEAR, Role.AGE, Role.VALUE)
_WITH_A_NAME = (TEMPERATURE, ISSUED, "district", "side", CONTAINS, dated_goals.SHARE)
_FACTS = ("goal_lower", "goal_upper", "mixed_window_recent", "uncorrected", "ages_assumed", "simulated")
_INTERCEPTION = ("interception_share_of_run", "interception_share_of_harvest")
_NAMES = (*FISH, HARVEST, *_WITH_A_NAME, *ERRORS, *_FACTS, *_INTERCEPTION, dated_goals.THRESHOLD)


def recognises(table: Table) -> bool:
    """Whether a table is in Runcast's format. A role given to one of its columns makes it an ordinary long table."""
    return set(COLUMNS) <= {column.header.lower() for column in table.columns if not column.given}


def proposed(table: Table) -> Plan:
    named = {column.header.lower(): column for column in reversed(table.columns)}
    stock, measure, year, age, value = (named[name] for name in COLUMNS)
    for column, role in zip((stock, measure, year, age, value), _ROLES, strict=True):
        column.use(role, "this is Runcast's own format")
    measures, labels, numbers = _measures(table, measure.cells), _ages(table, age.cells), table.peek(value)
    size = units.SIZES[table.answer(UNIT, "fish") or "fish"]
    found, faults = [], dict[str, list[int]]()
    for row, number in enumerate(numbers):
        when, what, label = cells.year(year.cells[row]), measures[measure.cells[row]], labels.get(age.cells[row])
        if not when and year.cells[row].isdecimal():
            raise impossible_year(table.place([row], year), year.cells[row])
        if cells.is_unknown(value.cells[row]):
            continue
        if math.isnan(number):
            faults.setdefault(f"the value {quoted([value.cells[row]])} is not a number", []).append(row)
            continue
        if not stock.cells[row] or not what:
            faults.setdefault("there is no stock or no measure", []).append(row)
        elif not when and (what in (*FISH, HARVEST) or not cells.is_unknown(year.cells[row])):
            faults.setdefault("no year could be read", []).append(row)
        elif not label:
            faults.setdefault("the age is not written like 1.2, 4, .2 or all", []).append(row)
        elif number < 0 and what in FISH:
            faults.setdefault("a count cannot be negative", []).append(row)
        else:
            found.append(Value(str(stock.cells[row]), what, when, label, number, row, value))
    for fault, where in faults.items():
        table.omit(f"Left out: {fault}.", where)
    return Plan(table, found, long=True, exact=True, sizes={value: size})


def _measures(table: Table, written: list[str]) -> dict[str, str]:
    """A file that was typed, and lacks one of Runcast's names, may have another word for it."""
    found = {text: str(text) for text in written}
    others = {"returns": RETURN, "run": RETURN, "escapement": SPAWNERS, "smolt": SMOLTS, "catch": HARVEST}
    for text in found:
        kind, colon, name = text.partition(":")
        said = headers.words(kind).replace(" ", "_")
        usual = said if said in _NAMES else others.get(said) if others.get(said) not in found else None
        if usual and usual != kind and (not colon or usual in _WITH_A_NAME):
            found[text] = usual + colon + name
            table.note(f"The measure {quoted([text])} was read as {quoted([found[text]])}.")
    return found


def _ages(table: Table, written: list[str]) -> dict[str, str]:
    texts = dict.fromkeys(written)
    plain = {text: str(text) for text in texts if ages.is_age(text) and not (text.isdigit() and int(text) > 10)}
    plain |= {text: ages.ALL for text in texts if text.lower() in (ages.ALL, "total") or cells.is_unknown(text)}
    plain |= {text: text.replace(",", ".") for text in texts if "," in text and ages.is_age(text.replace(",", "."))}
    other = {text: age for text in texts if text not in plain and (age := age_labels.written(text))}
    label = labelled(table, list(other.values()))
    return plain | {text: label[age] for text, age in other.items() if age in label}
