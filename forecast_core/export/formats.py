"""The files that a forecast can be taken away as, by extension."""

import re
from importlib import import_module
from typing import NamedTuple

from forecast_core import progress
from forecast_core.data.dataset import Dataset
from forecast_core.engine.issued import State, standing
from forecast_core.engine.result import Forecast
from forecast_core.topics.review.numbers import Review

_OFFICE = "application/vnd.openxmlformats-officedocument"
_LONGEST_STEM = 60  # characters


class Format(NamedTuple):
    label: str
    mime: str
    writer: str  # a module with a function `write`, imported on first use so that starting up does not wait for it
    signed: bool = False  # whether it can name an author and a contact

    def build(self, result: Forecast, author: str = "", contact: str = "") -> bytes:
        """Whatever would need slow work is left out."""
        signature = {"author": author, "contact": contact} if self.signed and (author or contact) else {}
        with progress.reporting(progress.refuse):
            return bytes(import_module(f"forecast_core.export.{self.writer}").write(result, **signature))


FORMATS = {
    "html": Format("Briefing (HTML)", "text/html", "briefing"),
    "docx": Format("Memo (Word)", f"{_OFFICE}.wordprocessingml.document", "memo", signed=True),
    "xlsx": Format("Tables (Excel)", f"{_OFFICE}.spreadsheetml.sheet", "workbook"),
    "runcast": Format("Saved forecast", "application/octet-stream", "saved"),
}


def season_summary(review: Review) -> bytes:
    return bytes(import_module("forecast_core.export.season_summary").write(review))


def file_stem(dataset: Dataset) -> str:
    """The data set's title as the start of a file name, such as "bristol-bay-sockeye"."""
    words = re.findall(r"[^\W_]+", dataset.name.lower())
    if dataset.simulated and words[:1] != ["simulated"]:
        words.insert(0, "simulated")
    return "-".join(words)[:_LONGEST_STEM].rstrip("-") or "runcast"


def file_name(result: Forecast, extension: str) -> str:
    state = standing(result).state
    ending = {State.ISSUED: "-issued", State.EXPLORING: "-exploring", State.CHANGED: "-recomputed"}.get(state, "")
    return f"{file_stem(result.dataset)}-forecast-{result.year}{ending}.{extension}"
