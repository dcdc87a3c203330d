"""The `inseason` command."""

import json
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from forecast_core.cli.notices import print_update_offer
from forecast_core.cli.options import (
    Answers,
    Correction,
    Data,
    Set,
    Style,
    Window,
    asks_for_years,
    chosen,
    load_data,
    print_messages,
    print_notes,
    with_reader_flags,
)
from forecast_core.cli.output import Destination
from forecast_core.display.blocks import TableBlock
from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.export import text
from forecast_core.inseason.caveats import doubt
from forecast_core.inseason.season import DEFAULT_METHOD
from forecast_core.inseason.table import COLUMNS, QUANTITIES, Update, as_date, update
from forecast_core.reading.files import File, divided_answers
from forecast_core.reading.recognise.limits import FIRST_YEAR, LAST_YEAR
from forecast_core.settings import Settings, changed
from forecast_core.storage.archive import is_archive
from forecast_core.storage.csv_text import as_csv
from forecast_core.topics.in_season import catch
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
    quantity: Annotated[str, typer.Option(help="run, catch (by district) or escapement (by river).")] = "run",
    method: Annotated[str | None, typer.Option(help=f"The preseason method. Default: {DEFAULT_METHOD}.")] = None,
    window: Window = None,
    correction: Correction = None,
    assignments: Set = None,
    style: Style = None,
    output: Annotated[Path | None, typer.Option(help="Write to this file: csv, json or text.")] = None,
) -> None:
    """Update the forecast of the inshore run, the catch or the escapement from daily counts."""
    destination = Destination(style, output).for_rows()
    choices = chosen(assignments, year=year, method=method, window=window, correction=correction)
    seasons: range | None
    if asks_for_years(first, last, choices):
        seasons = range(FIRST_YEAR if first is None else first, (LAST_YEAR if last is None else last) + 1)
    else:
        year = choices.pop("year", None)
        seasons = None if year is None else range(year, year + 1)
    day = as_date(date)
    if day and seasons is not None:
        raise InputError("Give either --date, or --from and --to, or --year.")
    files = [File.at(path) for path in counts or ()]
    tables = [File.at(path) for path in map(Path, data) if files and path.is_file() and not is_archive(path.name)]
    for_data, for_counts = divided_answers(answers, tables, files) if files else (answers, {})
    dataset, _, settings = load_data(data, for_data, choices, DEFAULT_METHOD)
    print_update_offer(data)
    made = update(dataset, settings, day, seasons, files, quantity, for_counts)
    print_notes(dataset, made.notes)
    if not destination.is_text and (warning := _doubt(made)):  # the text gives this in place of its numbers
        print_messages([f"Alert: {warning}"])
    destination.put(_written(made, quantity, settings, destination))


def _doubt(made: Update) -> str | None:
    return doubt(made.season, made.season.days[-1] if made.day is None else made.day)


def _written(made: Update, quantity: str, settings: Settings, destination: Destination) -> str:
    season, rows = made.season, made.rows.assign(date=made.rows["date"].dt.strftime("%Y-%m-%d"))
    if destination.form == "csv":
        return as_csv(rows, for_spreadsheet=destination.path is not None)
    if destination.form == "json":
        document = {
            "runcast": __version__,
            "data": season.dataset.name,
            "simulated": season.dataset.simulated,
            "settings": {"method": settings.method, "level": settings.level} | changed(settings),
            "quantity": quantity,
            "trusted": not _doubt(made),
            "notes": made.notes,
            "rows": rows.astype(object).where(rows.notna(), None).to_dict("records"),
        }
        return json.dumps(document, indent=1, ensure_ascii=False) + "\n"
    if made.day is None:
        title = f"The {QUANTITIES[quantity]} as forecast each day, in fish"
        every_day = Table(title, rows, dict.fromkeys(COLUMNS[2:], "whole"))
        return f"{stamp(season, with_year=False)}\n\n{text.as_text(every_day)}"
    day = made.day if season.has_counts(made.day) else 0
    if warning := doubt(season, day):
        return f"{warning}\n{stamp(season, day)}\n"
    if quantity == "catch":
        lead = [catch.sentences.headline(season, day)]
        sections = (section(season, day) for section in (catch.by_district, catch.in_pounds, catch.next_days))
        shown = [block.build() for block in chain(*sections) if isinstance(block, TableBlock)]
    else:
        lead = list(filter(None, [headline(season, made.day), *details(season, made.day), what_came(season)]))
        shown = [escapement(season, day)]
        if quantity == "run":
            shown.insert(0, districts(season, day) if day else arrival(season))
    return "\n".join(["\n".join([*lead, stamp(season, day)]) + "\n", *map(text.as_text, shown)])
