"""What the reader asks when a file holds no evidence either way."""

import calendar
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from forecast_core.errors import InputError


class Question(NamedTuple):
    key: str  # its key among the reader's answers; the command-line flag is --key
    text: str
    options: tuple[str, ...] = ()  # none: any text


YEARS = Question("years", "Are the rows brood years or return years?", ("brood", "return", "outmigration"))
UNIT = Question("unit", "What are the counts in?", ("fish", "thousands", "millions"))
STOCK = Question("stock", "What is the stock called?")
SHEET = Question("sheet", "Which sheet holds the data?")
RETURNS = Question("returns", "Which column holds the returns?")
DEGREES = Question("degrees", "What are the temperatures in?", ("C", "F"))
MONTH = Question("month", "Which month of a monthly series?", tuple(calendar.month_name[1:]))
MEASURE = Question(
    "measure",
    "What do the unnamed numbers count?",
    ("return", "spawners", "smolts", "harvest", "issued", "temperature", "covariate"),
)
AGES = Question("ages", "How are two-digit ages written?", ("european", "gilbert-rich"))
DECIMAL = Question("decimal", "Which mark comes before decimals?", ("point", "comma"))
SEASON = Question("season", "Which year is the season?")

# Answers that may be given unasked, to overrule what the reader assumed.
STANDING = (YEARS, UNIT, STOCK, SHEET, RETURNS, DEGREES, MONTH)
QUESTIONS = (*STANDING, MEASURE, AGES, DECIMAL, SEASON)


class NeedsAnswer(InputError):
    def __init__(self, message: str, questions: Sequence[Question], flag: str = "") -> None:
        super().__init__(f"{message} {flag}".strip())
        self.doubt = message  # without the flag, for a page that shows the questions as a form
        self.questions = tuple(questions)


def ask(doubt: str, question: Question, options: Sequence[str] = ()) -> NeedsAnswer:
    """The error to raise. Its message names the flag and what it takes."""
    question = question._replace(options=tuple(options) or question.options)
    shown = [*question.options[:30], *(["..."] if len(question.options) > 30 else [])]
    takes = f", one of: {', '.join(shown)}" if shown else " NAME"
    return NeedsAnswer(doubt, [question], f"{question.text} On the command line, give --{question.key}{takes}.")


def checked(answers: Mapping[str, str]) -> dict[str, str]:
    """The answers that are not empty, each spelled as its option is. The start of an option will do."""
    known, given = {question.key: question for question in QUESTIONS}, {}
    for key, answer in answers.items():
        if key not in known:
            raise InputError(f"The reader has no question '{key}'. It has: {', '.join(known)}.")
        if not (answer := (answer or "").strip()):
            continue
        options = known[key].options
        if key == MONTH.key:
            answer = {str(number): name for number, name in enumerate(options, 1)}.get(answer.lstrip("0"), answer)
        if key == SEASON.key and not re.fullmatch(r"(18|19|20|21)[0-9]{2}", answer):
            raise ask(f"'{answer}' is not a year of four digits.", SEASON)
        fitting = [option for option in options if option.lower().startswith(answer.lower())]
        if options and len(fitting) != 1:
            raise InputError(f"--{key} cannot be '{answer}'. It is one of: {', '.join(options)}.")
        given[key] = fitting[0] if options else answer
    return given
