"""What the command line writes, and where."""

import json
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from forecast_core.display.stamp import stamp
from forecast_core.display.table import Table
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.export import text
from forecast_core.export.formats import FORMATS
from forecast_core.formatting import fish
from forecast_core.paths import atomic
from forecast_core.settings import CORRECTIONS
from forecast_core.storage.csv_text import as_csv
from forecast_core.topics.goals.numbers import has_daily_counts
from forecast_core.topics.harvest.exhibits import harvest_by_river
from forecast_core.topics.harvest.numbers import has_harvest
from forecast_core.topics.hindcasts.exhibits import by_place
from forecast_core.topics.run.exhibits import by_river
from forecast_core.topics.run.sentences import run_headline, what_came
from forecast_core.version import __version__


def print_result(text: str) -> None:
    """Write to standard output at once, so that a failure is reported and not met while exiting."""
    if sys.stdout is None:
        raise InputError("Standard output is closed.")
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise  # the reader, such as `head`, has had enough, and Typer ends quietly
    except OSError as error:
        with suppress(OSError):  # Python would try the unwritten text again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"Standard output cannot be written: {atomic.cause(error)}.") from None


def refuse_to_replace(output: Path, inputs: Iterable[str | Path]) -> None:
    """Raise `InputError` if `output` is one of `inputs`, under any name."""
    for each in inputs:
        with suppress(OSError):
            if output.is_file() and output.samefile(each):
                raise InputError(f"--output {output} would replace the input {each}. Name another file.")


def latest_in_season(result: Forecast) -> str | None:
    """Where the forecast's season is under way."""
    if not has_daily_counts(result):
        return None
    from forecast_core.topics.in_season import catch  # slow to import

    season = catch.numbers.season_under_way(result)
    return catch.sentences.beside_preseason(result, season) if season else None


def unadjusted_total(result: Forecast) -> str | None:
    """Where a correction is on."""
    if result.settings.correction == "none":
        return None
    correction, unadjusted = CORRECTIONS[str(result.settings.correction)], fish(result.unadjusted.forecast[-1, -1])
    return f"Before the {correction} correction, the unadjusted run is {unadjusted} fish."


class Destination(NamedTuple):
    style: str | None  # None: by the file's extension
    path: Path | None  # None: standard output

    @property
    def form(self) -> str:
        return self.style or (self.path.suffix.lower().lstrip(".") if self.path else "")

    @property
    def is_document(self) -> bool:
        return self.form in FORMATS

    @property
    def is_text(self) -> bool:
        return not self.is_document and self.form not in ("csv", "json")

    @property
    def is_signed(self) -> bool:
        return self.is_document and FORMATS[self.form].signed

    def for_rows(self) -> Self:
        """Refuses a document, for a command that gives only rows."""
        if self.is_document:
            raise InputError(f"A .{self.form} file holds a forecast: write it with `runcast forecast`.")
        return self

    def put(self, content: str | bytes) -> None:
        if self.path is None:
            print_result(str(content))
            return
        encoding = "utf-8-sig" if self.form == "csv" and not content.isascii() else "utf-8"  # Excel needs the mark
        try:
            atomic.write(self.path, content.encode(encoding, "replace") if isinstance(content, str) else content)
        except OSError as error:
            raise InputError(f"{self.path} cannot be written: {atomic.cause(error)}.") from None

    def put_forecast(self, result: Forecast, author: str = "", contact: str = "") -> None:
        if self.is_document:
            self.put(FORMATS[self.form].build(result, author, contact))
            return
        tables = [by_river(result)]
        if has_harvest(result):
            tables.append(harvest_by_river(result))
        lead = [run_headline(result), unadjusted_total(result), what_came(result), latest_in_season(result)]
        self.put_rows(result, result.table, lead, tables)

    def put_hindcasts(self, result: Forecast, rows: pd.DataFrame) -> None:
        years = range(rows["year"].min(), rows["year"].max() + 1)
        totals = text.rows_table("Hindcasts, in fish", rows[rows["age"] == "all"])
        self.put_rows(result, rows, [], [totals, by_place(result, years)])

    def put_listing(self, table: Table) -> None:
        """A table that belongs to no forecast."""
        if self.form == "csv":
            self.put(as_csv(table.frame, for_spreadsheet=self.path is not None))
        elif self.form == "json":
            rows = table.frame.to_dict("records")
            self.put(json.dumps({"runcast": __version__, "rows": rows}, indent=1, ensure_ascii=False) + "\n")
        else:
            self.put(text.as_text(table))

    def put_rows(self, result: Forecast, rows: pd.DataFrame, lead: Sequence[str | None], tables: list[Table]) -> None:
        if self.form == "csv":
            self.put(as_csv(rows, for_spreadsheet=self.path is not None))
        elif self.form == "json":
            self.put(text.as_json(result, rows))
        else:
            opening = "\n".join([*filter(None, lead), stamp(result)]) + "\n"
            self.put("\n".join([opening, *map(text.as_text, tables)]))
