"""What the reader asks when a file holds no evidence either way."""

import calendar
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from forecast_core.data import ages
from forecast_core.errors import InputError
from forecast_core.notes import Note


class Question(NamedTuple):
    key: str  # its key among the reader's answers; the command-line flag is --key
    text: str
    options: tuple[str, ...] = ()  # none: any text
    takes: str = "NAME"  # what to type, where there are no options

    @property
    def example(self) -> str:
        """What to type, for an empty box."""
        return "" if self.takes.isupper() else self.takes


YEARS = Question("years", "Are the rows brood years or return years?", ("brood", "return", "outmigration"))
UNIT = Question("unit", "What are the counts in?", ("fish", "thousands", "millions"))
STOCK = Question("stock", "What is the stock called?")
SHEET = Question("sheet", "Which sheet holds the data?")
RETURNS = Question("returns", "Which column holds the returns?")
DEGREES = Question("degrees", "What are the temperatures in?", ("C", "F", "tenths of C"))
MONTH = Question("month", "Which month of a monthly series?", tuple(calendar.month_name[1:]))
MEASURE = Question(
    "measure",
    "What do the unnamed numbers count?",
    ("return", "spawners", "smolts", "harvest", "issued", "temperature", "covariate", "index"),
)
AGES = Question("ages", "How are two-digit ages written?", ("european", "gilbert-rich"))
DECIMAL = Question("decimal", "Which mark comes before decimals?", ("point", "comma"))
SEASON = Question("season", "Which year is the season?", takes="YEAR")
RETURN_AGE = Question("return-age", "At what age do the fish return?", takes="4, or shares such as 4:0.3,5:0.7")
HEADER_ROW = Question("header-row", "Which row is the header?", takes="2, or 0 for none")
SPECIES = Question("species", "Which species of the daily counts is read?")
SERIES = Question("series", "Which series of the daily counts is read?")
WEEKS, PART_OF_DAY = ("week-ending", "week-starting"), "part-of-day"
PERIOD = Question("period", "What does one count cover?", ("daily", "cumulative", *WEEKS, PART_OF_DAY))
COLUMN = Question("column", "What does a column hold?", takes="'HEADER OR LETTER=ROLE'")  # one on each line

# Answers that may be given unasked, to overrule what the reader assumed.
STANDING = (YEARS, UNIT, STOCK, SHEET, HEADER_ROW, RETURNS, RETURN_AGE, DEGREES, MONTH, MEASURE, PERIOD)
QUESTIONS = (*STANDING, AGES, DECIMAL, SEASON, SPECIES, SERIES, COLUMN)
FOR_DAILY, FOR_YEARLY = (SPECIES, SERIES, PERIOD), (YEARS, RETURNS, RETURN_AGE, DEGREES, MONTH, AGES, SEASON)


class Advice(Note):
    """A note that an answer to `question` would act on. Whoever shows it names the flag or the control."""

    question: Question


class NeedsAnswer(InputError):
    def __init__(self, message: str, questions: Sequence[Question], flag: str = "") -> None:
        super().__init__(f"{message} {flag}".strip())
        self.doubt = message  # without the flag, for a page that shows the questions as a form
        self.questions = tuple(questions)


def ask(doubt: str, question: Question, options: Sequence[str] = ()) -> NeedsAnswer:
    """The error to raise. Its message names the flag and what it takes."""
    question = question._replace(options=tuple(options) or question.options)
    shown = [*question.options[:30], *(["..."] if len(question.options) > 30 else [])]
    takes = f", one of: {', '.join(shown)}" if shown else f" {question.takes}"
    return NeedsAnswer(doubt, [question], f"{question.text} On the command line, give --{question.key}{takes}.")


def checked(answers: Mapping[str, Any]) -> dict[str, str]:
    """The answers that are not empty, as text, each spelled as its option is. The start of an option will do."""
    known, given = {question.key: question for question in QUESTIONS} | {"columns": COLUMN}, {}
    for key, value in answers.items():
        if not (question := known.get(key.replace("_", "-"))):
            raise InputError(
                f"The reader has no question '{key}'. It has: {', '.join(known.key for known in QUESTIONS)}."
            )
        if answer := _as_text(question, value).strip():
            given[question.key] = _spelled(question, answer)
    return given


def _as_text(question: Question, value: Any) -> str:
    """From Python, roles and shares by age may come as a mapping or a list."""
    joiner, sign = ("\n", "=") if question == COLUMN else (",", ":")
    if isinstance(value, Mapping):
        value = [f"{key}{sign}{part}" for key, part in value.items()]
    if isinstance(value, list | tuple):
        return joiner.join(" ".join(str(part).split()) for part in value)
    return "" if value is None else str(value)


def _spelled(question: Question, answer: str) -> str:
    if question == MONTH:
        answer = {str(number): name for number, name in enumerate(MONTH.options, 1)}.get(answer.lstrip("0"), answer)
    elif question == SEASON and not re.fullmatch(r"(18|19|20|21)[0-9]{2}", answer):
        raise ask(f"'{answer[:40]}' is not a year of four digits.", SEASON)
    elif question == HEADER_ROW and not re.fullmatch(r"[0-9]{1,7}", answer):
        raise ask(f"'{answer[:40]}' is not the number of a row.", HEADER_ROW)
    elif question == RETURN_AGE:
        shares_by_age(answer)
    fitting = [option for option in question.options if option.lower().startswith(answer.lower())]
    if question.options and len(fitting) != 1:
        raise InputError(f"--{question.key} cannot be '{answer}'. It is one of: {', '.join(question.options)}.")
    return fitting[0] if question.options else answer


def shares_by_age(answer: str) -> dict[str, float]:
    """From `4`, `4:0.3,5:0.7` or `4:30%, 5:70%`."""
    shares: dict[str, float] = {}
    parts = re.split(r"[,;\s]+", re.sub(r"\s*[:=]\s*", ":", answer.strip(" ,;")))
    for part in parts:
        found = re.fullmatch(r"([0-9.]+?)(?:\.0)?(?::([0-9]*\.?[0-9]+)%?)?", part)
        if not found or not ages.is_age(found[1]) or not 1 <= (ages.total(found[1]) or 0) <= 12 or found[1] in shares:
            raise ask(f"'{part[:40]}' is not an age from 1 to 12, given once, or an age and its share.", RETURN_AGE)
        shares[found[1]] = float(found[2] or 1)
    total = sum(shares.values())
    if len({age.isdigit() for age in shares}) > 1:
        raise ask("The ages must all be written one way, like 4 or like 1.2.", RETURN_AGE)
    if min(abs(total - 1), abs(total / 100 - 1)) > 0.021:
        raise ask(f"The shares by age add up to {total:g}, and must add up to 1 or 100.", RETURN_AGE)
    return {age: share / total for age, share in shares.items() if share}
