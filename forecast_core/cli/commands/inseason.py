"""The `inseason` command."""

import json
from pathlib import Path
from typing import Annotated

import typer

from forecast_core.cli.notices import print_update_offer
from forecast_core.cli.options import (
    Answers,
    Correction,
    Data,
    Style,
    Window,
    load_data,
    print_messages,
    settings_from_flags,
    with_reader_flags,
)
from forecast_core.cli.output import Destination
from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.export import text
from forecast_core.inseason.season import DEFAULT_METHOD
from forecast_core.inseason.table import COLUMNS, Update, as_date, update
from forecast_core.reading.files import File
from forecast_core.reading.recognise.limits import FIRST_YEAR, LAST_YEAR
from forecast_core.settings import Settings, changed
from forecast_core.storage.csv_text import as_csv
from forecast_core.topics.in_season.exhibits import arrival, districts, escapement
from forecast_core.topics.in_season.sentences import details, headline, stamp, what_came
from forecast_core.version import __version__


@with_reader_flags
def inseason(
    answers: Answers,
    data: Data,
    date: Annotated[str | None, typer.Option(help="YYYY-MM-DD. Default: the latest day counted.")] = None,
    first: Annotated[int | None, typer.Option("--from", help="The first season to print every day of.")] = None,
    last: Annotated[int | None, typer.Option("--to", help="The last such season.")] = None,
    year: Annotated[int | None, typer.Option(help="One season to print every day of.")] = None,
    counts: Annotated[
        list[Path] | None, typer.Option(help="Daily counts, which replace the data's own in their season. Repeatable.")
    ] = None,
    method: Annotated[str | None, typer.Option(help=f"The preseason method. Default: {DEFAULT_METHOD}.")] = None,
    window: Window = None,
    correction: Correction = None,
    style: Style = None,
    output: Annotated[Path | None, typer.Option(help="Write to this file: csv, json or text.")] = None,
) -> None:
    """Update the forecast of the inshore run from daily counts."""
    if (destination := Destination(style, output)).is_document:
        raise InputError(f"A .{destination.form} file holds a forecast: write it with `runcast forecast`.")
    day, seasons = as_date(date), _seasons(first, last, year)
    if day and seasons is not None:
        raise InputError("Give either --date, or --from and --to, or --year.")
    dataset, issued = load_data(data, answers)
    print_update_offer(data)
    method = method or (None if issued else DEFAULT_METHOD)
    settings = settings_from_flags(issued, method=method, window=window, correction=correction)
    made = update(dataset, settings, day, seasons, [File.at(path) for path in counts or ()])
    print_messages(made.notes)
    destination.put(_written(made, settings, destination))


def _seasons(first: int | None, last: int | None, year: int | None) -> range | None:
    if year is not None:
        if first is not None or last is not None:
            raise InputError("Give either --year, or --from and --to.")
        return range(year, year + 1)
    if first is None and last is None:
        return None
    if first is not None and last is not None and first > last:
        raise InputError(f"The first year, {first}, is after the last, {last}.")
    return range(FIRST_YEAR if first is None else first, (LAST_YEAR if last is None else last) + 1)


def _written(made: Update, settings: Settings, destination: Destination) -> str:
    season, rows = made.season, made.rows.assign(date=made.rows["date"].dt.strftime("%Y-%m-%d"))
    if destination.form == "csv":
        return as_csv(rows, for_spreadsheet=destination.path is not None)
    if destination.form == "json":
        document = {
            "runcast": __version__,
            "data": season.dataset.name,
            "simulated": season.dataset.simulated,
            "settings": {"method": settings.method, "level": settings.level} | changed(settings),
            "notes": made.notes,
            "rows": rows.astype(object).where(rows.notna(), None).to_dict("records"),
        }
        return json.dumps(document, indent=1, ensure_ascii=False) + "\n"
    if made.day is None:
        every_day = Table("The inshore run as forecast each day, in fish", rows, dict.fromkeys(COLUMNS[2:], "whole"))
        return f"{stamp(season, with_year=False)}\n\n{text.as_text(every_day)}"
    lead = [headline(season, made.day), *details(season, made.day), what_came(season)]
    opening = "\n".join([*filter(None, lead), stamp(season)]) + "\n"
    day = made.day if season.has_counts(made.day) else 0
    shown = (districts(season, day) if day else arrival(season), escapement(season, day))
    return "\n".join([opening, *map(text.as_text, shown)])
