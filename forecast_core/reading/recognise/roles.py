"""The roles that a user can see and give to columns, and the instructions `COLUMN=ROLE` that give them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from forecast_core.cache import cached_by_text
from forecast_core.reading.questions import COLUMN, NeedsAnswer
from forecast_core.reading.recognise import age_labels, headers
from forecast_core.reading.recognise.age_labels import Written
from forecast_core.reading.recognise.cells import letter
from forecast_core.reading.recognise.grids import Sheet
from forecast_core.reading.recognise.headers import Role

NAMES = {
    Role.STOCK: "stock",
    Role.BROOD_YEAR: "brood year",
    Role.RETURN_YEAR: "return year",
    Role.SEA_YEAR: "outmigration year",
    Role.YEAR: "year",
    Role.AGE: "age",
    Role.RETURN: "run",
    Role.RECRUITS: "recruits",
    Role.SPAWNERS: "spawners",
    Role.HARVEST: "catch",
    Role.AGE_SAMPLE: "age sample",
    Role.JACKS: "jacks",
    Role.SMOLTS: "smolts",
    Role.COVARIATE: "covariate",
    Role.LABEL: "ignore",
    Role.TEMPERATURE: "temperature",
    Role.PREDICTOR: "preseason predictor",
    Role.ISSUED: "issued forecast",
    Role.FORECASTER: "forecaster",
    Role.KIND: "kind of count",
    Role.VALUE: "count",
    Role.FRESH_AGE: "freshwater age",
    Role.OCEAN_AGE: "ocean age",
    Role.SPECIES: "species",
    Role.DISTRICT: "district",
    Role.SIDE: "side",
    Role.GOAL: "goal",
    Role.DATE: "date",
    Role.MONTH: "month",
    Role.RUN_CV: "run CV",
    Role.ESCAPEMENT_CV: "escapement CV",
    Role.HARVEST_CV: "catch CV",
    Role.WEIGHT: "mean weight",
    Role.DAY: "day",
    Role.DAY_OF_YEAR: "day of year",
    Role.PART: "part of the day",
    Role.INDEX: "index",
}
DAILY_NAMES = ("daily escapement", "cumulative escapement", "daily catch", "cumulative catch")
IGNORE, SHARE = NAMES[Role.LABEL], "share"
_OTHER_NAMES = {
    Role.LABEL: r"ignored?|skip|drop|none|unused|omit|leaveout|leftout",
    Role.RETURN: r"returns?|runs?|total(run|return)?|adults?|shares?|proportions?|percent(age)?s?",
    Role.AGE_SAMPLE: r"(age|scale)?samples?(size)?|scales?",
    Role.COVARIATE: r"cov(ariates?)?|predictors?",
    Role.STOCK: r"place",
    Role.INDEX: r"testfishery(index)?",
    Role.PART: r"part(ofday)?|hour|bank",
    Role.WEIGHT: r"(average)?weight",
    Role.BROOD_YEAR: r"year(of)?brood",
    Role.RETURN_YEAR: r"year(of)?(return|run)",
    Role.SEA_YEAR: r"outmigration|sea(year)?|year(of)?(outmigration|sea)",
}
_AT_AGE = re.compile(
    r"(.*?)[\s:=_@(-]*(?:at[\s_-]*(?:an )?)?(?:age)?[\s:=_-]*(\.?\d[\d.,_/]*(?:\(\d\))?(?: ?sw)?|msw)\)?", re.I
)
_BY_AGE = (Role.RETURN, Role.RECRUITS, Role.SPAWNERS, Role.HARVEST, Role.SMOLTS, Role.AGE_SAMPLE)


class GivenRole(NamedTuple):
    """A role as the user gave it."""

    role: Role
    age: Written | None = None
    stock: str = ""
    share: bool = False
    whole_run: bool = False  # all ages, whatever the header says
    needs_age: bool = False
    only_age: bool = False  # such as `1.2`, which leaves open whether they are fish, shares or samples
    cumulative: bool | None = None  # for daily counts, if it says which
    year: int | None = None  # for daily counts with a column for each season
    text: str = ""

    def age_of(self, in_header: Written | None) -> Written | None:
        """The column's age: the one that was given, or else its header's."""
        if in_header and self.role in (Role.SPAWNERS, Role.HARVEST) and in_header.counted != self.role:
            in_header = None
        age = self.age or in_header
        if not age or self.whole_run or self.role not in _BY_AGE:
            return None
        counted = self.role if self.role in (Role.SPAWNERS, Role.HARVEST, Role.SMOLTS) else Role.RETURN
        return age._replace(counted=counted, share=self.share, sample=self.role == Role.AGE_SAMPLE)


class Instruction(NamedTuple):
    place: str  # a file or a sheet; empty for any
    column: str
    given: GivenRole

    def is_for(self, sheet: Sheet) -> bool:
        return not self.place or _plain(self.place) in map(_plain, (sheet.place, sheet.file, sheet.name))


def name(role: Role, age: str | None = None, stock: str = "") -> str:
    """A role in full, such as `return at age 1.2` or `spawners of Wood`."""
    text = "return" if age and role in (Role.RETURN, Role.RECRUITS) else NAMES[role]
    if age:
        text += f" at age {age}"
    return f"{text} of {stock}" if stock else text


def parse(text: str) -> GivenRole | None:
    """The role in text such as `return at age 1.2` or `cumulative escapement of Wood in 2019`."""
    parts = re.fullmatch(r"(?:(daily|cumulative)(?:[ _-]+|$))?(.*?)(?: in (\d{4}))?", text.strip(), re.I | re.S)
    form, rest, year = parts.groups("") if parts else ("", "", "")
    role, _, stock = rest.partition(" of ")
    if given := _without_stock(rest or (form and NAMES[Role.VALUE])):
        stock = ""
    if not (given := given or _without_stock(role)) or ((form or year) and given.role not in headers.DAILY_COUNTS):
        return None
    cumulative = form.lower() == "cumulative" if form else None
    return given._replace(stock=stock.strip(), cumulative=cumulative, year=int(year or 0) or None, text=text.strip())


def _without_stock(text: str) -> GivenRole | None:
    text, age = text.strip(), None
    if found := _AT_AGE.fullmatch(text):
        text, age = found[1] or "return", age_labels.written(found[2])
        if not age:
            return None
    said = re.sub(r"(?<=.) (at|by) (an )?age$", "", words := headers.words(text))
    bare = said.replace(" ", "")
    role = next((role for role, known in NAMES.items() if known.lower().replace(" ", "") == bare), None)
    role = role or next((role for role, pattern in _OTHER_NAMES.items() if re.fullmatch(pattern, bare)), None)
    if not role and " " not in said and headers.role(said) in NAMES and headers.role(said) != Role.LABEL:
        role = headers.role(said)
    role = role or (headers.role(said) if headers.role(said) in headers.YEAR_ROLES else None)
    if not role or not text or (age and role not in _BY_AGE):
        return None
    share = bool(re.match("share|proportion|percent", bare))
    whole_run = not age and said == words and bare.startswith(("run", "total", "recruit"))
    return GivenRole(role, age, "", share, whole_run, share or said != words, only_age=bool(found and not found[1]))


@cached_by_text
def instructions(text: str) -> tuple[Instruction, ...]:
    """The instruction on each line of the text."""
    return tuple(map(_instruction, filter(str.strip, text.split("\n"))))


def _instruction(line: str) -> Instruction:
    for sign in re.finditer("=", line):
        if (column := line[: sign.start()].strip()) and (given := parse(line[sign.end() :])):
            place, _, own = column.rpartition("!")
            return Instruction(place, own.strip(), given) if own else Instruction("", column, given)
    if "=" not in line.strip()[1:]:
        raise refusal(f"'{line[:80]}' does not name a column and its role, as 'C=spawners' does.")
    known = ", ".join(["return at age 1.2 (or any other age)", *NAMES.values(), *DAILY_NAMES])
    raise refusal(f"'{line.rpartition('=')[2].strip()[:80]}' is not a role. The roles are: {known}.")


def refusal(doubt: str) -> NeedsAnswer:
    return NeedsAnswer(doubt, [COLUMN], f"On the command line, give --{COLUMN.key} 'HEADER OR LETTER=ROLE'.")


def instructions_in(answers: Mapping[str, str]) -> tuple[Instruction, ...]:
    return instructions(answers.get(COLUMN.key, ""))


def for_columns(
    answers: Mapping[str, str], sheet: Sheet, top: int, names: Sequence[Sequence[str]]
) -> dict[Instruction, list[int]]:
    """The columns that each instruction is for, in a table whose header ends in row `top`.

    `names` are the ways to write each column's header. A header comes before a letter; `$C` is always a letter, and
    `$C$12` is the column whose header is in that cell.
    """
    found = {}
    for instruction in instructions_in(answers):
        if not instruction.is_for(sheet):
            continue
        wanted = _plain(instruction.column)
        named = [index for index, own in enumerate(names) if wanted in map(_plain, own)]
        for index in () if named else range(len(names)):
            own = column_label(sheet, index).lower()
            if wanted in (own, f"${own}", f"${own}${top + 1}"):
                named.append(index)
        if named:
            found[instruction] = named
    return found


def column_label(sheet: Sheet, index: int) -> str:
    """A column's letter, or its row's number where the years run across."""
    return str(index + 1) if sheet.turned else letter(index)


def by_column(answers: Mapping[str, str], sheet: Sheet, top: int) -> dict[int, GivenRole]:
    """The roles that the user gave, by column, if row `top` is the header."""
    if not instructions_in(answers):
        return {}
    width = max(map(len, sheet.rows[max(top, 0) : top + 20]), default=0)
    names = [[sheet.cell(top, index)] if top >= 0 else [] for index in range(width)]
    return {
        index: instruction.given
        for instruction, own in for_columns(answers, sheet, top, names).items()
        for index in own
    }


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())
