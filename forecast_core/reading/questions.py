"""What the reader asks when a file holds no evidence either way."""

from collections.abc import Sequence
from typing import NamedTuple

from forecast_core.errors import InputError


class Question(NamedTuple):
    key: str  # its key among the reader's answers; the command-line flag is --key
    text: str
    options: tuple[str, ...] = ()  # none: any text


# Answers that may be given unasked, to overrule what the reader assumed.
STANDING = (
    Question("years", "Are the rows brood years or return years?", ("brood", "return")),
    Question("unit", "What are the counts in?", ("fish", "thousands", "millions")),
    Question("stock", "What is the stock called?"),
)


class NeedsAnswer(InputError):
    def __init__(self, message: str, questions: Sequence[Question]) -> None:
        super().__init__(message)
        self.questions = tuple(questions)
