"""Small invented files, and what the reader makes of them."""

import io

import pandas as pd
import xlsxwriter

from forecast_core.reading.files import File, read


def from_text(text, name="Alder.csv", **answers):
    return read([File(name, text.encode())], answers)


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"strings_to_formulas": False, "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return stream.getvalue()


def contents(dataset):
    """One line for each value, such as `Alder return 2014 1.2 = 5`."""
    return {
        f"{stock} {measure}{'' if pd.isna(year) else f' {year}'}{'' if age == 'all' else f' {age}'} = {value:.10g}"
        for stock, measure, year, age, value in dataset.to_long().itertuples(index=False)
    }


def lines(text):
    return set(text.split("; "))


def said(dataset):
    return "\n".join([*dataset.notes, *dataset.warnings])
