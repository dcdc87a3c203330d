"""The files that a forecast can be taken away as, by extension."""

from importlib import import_module
from typing import NamedTuple

from forecast_core import progress
from forecast_core.engine.result import Forecast

_OFFICE = "application/vnd.openxmlformats-officedocument"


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


def file_name(result: Forecast, extension: str) -> str:
    return f"{'simulated-' if result.dataset.simulated else ''}forecast-{result.year}.{extension}"
