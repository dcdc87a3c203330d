"""Every table as one Excel workbook. Numbers are numbers, in fish; text is never a formula or a link."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd
import xlsxwriter

from forecast_core.display.blocks import ChartBlock, Heading, Headline, Paragraph, for_paper
from forecast_core.display.stamp import stamp
from forecast_core.display.table import Table
from forecast_core.engine.result import Forecast
from forecast_core.export import contents, pictures
from forecast_core.export.text import rows_table
from forecast_core.topics.run.sentences import run_headline

# Excel's format for each kind of column. A percentage is stored as a fraction, as Excel expects.
_FORMATS = {
    **dict.fromkeys(("fish", "whole"), "#,##0"),
    "change": "+#,##0;-#,##0;0",
    "year": "0",
    "percent": "0%",
    "score": "0.0%",
    "signed": "+0.0%;-0.0%;0.0%",
    "chance": '[<0.01]"<1%";[>0.99]">99%";0%',
    "number": "#,##0.00",
    "precise": "General",
    "p": '[<0.001]"<0.001";0.000',
}
_PERCENT_KINDS = ("percent", "score", "signed", "chance")
_MAX_COLUMN_WIDTH = 70  # characters; longer text wraps
_NUMBER_WIDTH, _LEAST_SHEET_WIDTH = 11, 100  # characters
_LINE_POINTS, _MOST_ROW_POINTS = 15, 409
_HEADER_ROWS = 3

Style = Callable[..., Any]
Item = Headline | Heading | Paragraph | Table | ChartBlock


def write(result: Forecast) -> bytes:
    every_year = pd.concat([result.hindcasts, result.table])
    sheets: dict[str, list[Item]] = {
        "About": [replace(contents.about(result), note=contents.standing_in_full(result))],
        **{heading: list(for_paper(contents.blocks(result, heading))) for heading in contents.SECTIONS},
        "Every year": [rows_table("The forecast and every hindcast, in fish", every_year)],
    }
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": contents.title(result), "author": "Runcast"})
        style = _styles(book)
        for name, items in sheets.items():
            if items:
                subtitle = run_headline(result, with_range=True) if name == "About" else stamp(result)
                _sheet(book.add_worksheet(name), style, result, subtitle, items)
    return stream.getvalue()


def _sheet(sheet: Any, style: Style, result: Forecast, subtitle: str, items: list[Item]) -> None:
    widths = _column_widths([item for item in items if isinstance(item, Table)])
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    colour = "#9A3400" if result.dataset.simulated else "#00629B"
    sheet.write_string(0, 0, contents.banner(result), style(bold=True, font_size=13, font_color=colour))
    _paragraph(sheet, 1, subtitle, widths, style(font_color="#555555", text_wrap=True))
    row = _HEADER_ROWS
    for item in items:
        row = _item(sheet, style, item, row, widths) + 1
    single = len(items) == 1 and isinstance(items[0], Table)
    sheet.freeze_panes(_HEADER_ROWS + 2 if single else 1, 0)
    sheet.repeat_rows(0, _HEADER_ROWS + 1 if single else 1)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _item(sheet: Any, style: Style, item: Item, top: int, widths: list[int]) -> int:
    """Write the item from row `top`, and return the first empty row below it."""
    match item:
        case Table():
            return _table(sheet, style, item, top, widths)
        case ChartBlock():
            chart = item.build()
            title, picture = pictures.title_of(chart), pictures.png(chart, item.stamp)
            sheet.write_string(top, 0, title, style(bold=True, font_size=12))
            sheet.insert_image(top + 1, 0, "chart.png", {"image_data": io.BytesIO(picture), "description": title})
            return top + 1 + math.ceil(72 * pictures.height_inches(chart, item.stamp) / _LINE_POINTS)
        case Paragraph():
            _paragraph(sheet, top, f"{item.lead} {item.text}".strip(), widths, style(text_wrap=True))
        case _:
            _paragraph(sheet, top, item.text, widths, style(bold=True, text_wrap=True))
    return top + 1


def _column_widths(tables: list[Table]) -> list[int]:
    """In characters: room for every number and for each word of a heading, and in all for a sentence across them."""
    widths = [0] * max([2, *(len(table.frame.columns) for table in tables)])
    for table in tables:
        for column, name in enumerate(table.frame):
            longest = _NUMBER_WIDTH if name in table.kinds else max(len(str(value)) for value in table.frame[name])
            heading = max(len(str(name)) // 2, *map(len, str(name).split()))
            widths[column] = max(widths[column], min(max(longest, heading) + 3, _MAX_COLUMN_WIDTH))
    widths[-1] += max(_LEAST_SHEET_WIDTH - sum(widths), 0)
    return widths


def _fit_row(sheet: Any, row: int, texts: Iterable[tuple[str, int]]) -> None:
    """Make the row tall enough for each text at its width. Only Excel does so by itself, and not for merged cells."""
    lines = max((len(textwrap.wrap(text, width)) for text, width in texts if len(text) > width), default=1)
    if lines > 1:
        sheet.set_row(row, min(_LINE_POINTS * lines, _MOST_ROW_POINTS))


def _paragraph(sheet: Any, row: int, text: str, widths: list[int], cell_style: Any) -> None:
    sheet.merge_range(row, 0, row, len(widths) - 1, "", cell_style)
    sheet.write_string(row, 0, text, cell_style)
    _fit_row(sheet, row, [(text, sum(widths))])


def _table(sheet: Any, style: Style, table: Table, top: int, widths: list[int]) -> int:
    """Write the table from row `top`, and return the first empty row below it."""
    title = f"{table.title} (fish)" if table.unit else table.title
    sheet.write_string(top, 0, title, style(bold=True, font_size=12))
    kinds = [table.kinds.get(name) for name in table.frame]
    for column, (name, kind) in enumerate(zip(table.frame, kinds, strict=True)):
        heading_style = style(
            bold=True, bg_color="#E3E8ED", bottom=1, text_wrap=True, align="right" if kind else "left"
        )
        sheet.write_string(top + 1, column, str(name), heading_style)
    _fit_row(sheet, top + 1, ((str(name), width - 2) for name, width in zip(table.frame, widths, strict=False)))
    for position, values in enumerate(table.frame.to_numpy(object)):
        row, bold = top + 2 + position, position in table.strong
        _fit_row(sheet, row, (cell for cell in zip(values, widths, strict=False) if isinstance(cell[0], str)))
        for column, (value, kind) in enumerate(zip(values, kinds, strict=True)):
            if pd.isna(value):
                continue
            if kind is None:
                indent = int(column == 0 and position in table.indented)
                sheet.write_string(row, column, str(value), style(bold=bold, indent=indent, text_wrap=True))
            elif math.isfinite(value):
                number_format = _FORMATS.get(kind, "General")
                number = value / 100 if kind in _PERCENT_KINDS else value
                sheet.write_number(row, column, float(number), style(bold=bold, num_format=number_format))
    next_row = top + 2 + len(table.frame)
    if table.note:
        _paragraph(sheet, next_row, table.note, widths, style(italic=True, font_color="#555555", text_wrap=True))
    return next_row + bool(table.note)


def _styles(book: xlsxwriter.Workbook) -> Callable[..., Any]:
    """A function from properties to a cell format, which adds each distinct format to the workbook once."""
    formats: dict[frozenset[tuple[str, Any]], Any] = {}

    def style(**properties: Any) -> Any:
        if (key := frozenset(properties.items())) not in formats:
            formats[key] = book.add_format({"valign": "top", **properties})
        return formats[key]

    return style
