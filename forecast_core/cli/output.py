"""What the command line writes, and where."""

import sys
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.present import provenance
from forecast_core.present.export import text
from forecast_core.present.sentences.forecast import run_headline, what_came
from forecast_core.present.tables import forecast as forecast_tables
from forecast_core.present.tables import hindcasts as hindcast_tables
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.harvest import harvest_by_river
from forecast_core.storage.downloads import FORMATS


class Destination(NamedTuple):
    style: str | None  # None: by the file's extension
    path: Path | None  # None: standard output

    @property
    def form(self) -> str:
        return self.style or (self.path.suffix.lower().lstrip(".") if self.path else "")

    @property
    def is_document(self) -> bool:
        return self.form in FORMATS

    def put(self, content: str | bytes) -> None:
        if self.path is None:
            sys.stdout.write(str(content))
            return
        try:
            self.path.write_bytes(content.encode() if isinstance(content, str) else content)
        except OSError as error:
            raise InputError(f"{self.path} cannot be written: {error.strerror}.") from None

    def put_forecast(self, result: Forecast) -> None:
        if self.is_document:
            self.put(FORMATS[self.form].build(result))
            return
        tables = [forecast_tables.by_river(result)]
        if not pd.isna(result.total_harvest):
            tables.append(harvest_by_river(result))
        self._put_rows(result, result.table, [run_headline(result), what_came(result) or ""], tables)

    def put_hindcasts(self, result: Forecast, rows: pd.DataFrame) -> None:
        years = range(rows["year"].min(), rows["year"].max() + 1)
        totals = text.rows_table("Hindcasts, in fish", rows[rows["age"] == "all"])
        self._put_rows(result, rows, [], [totals, hindcast_tables.by_place(result, years)])

    def _put_rows(self, result: Forecast, rows: pd.DataFrame, lead: list[str], tables: list[Table]) -> None:
        if self.form == "csv":
            self.put(text.as_csv(rows, for_spreadsheet=self.path is not None))
        elif self.form == "json":
            self.put(text.as_json(result, rows))
        else:
            opening = "\n".join([*filter(None, lead), provenance.stamp(result)]) + "\n"
            self.put("\n".join([opening, *map(text.as_text, tables)]))
