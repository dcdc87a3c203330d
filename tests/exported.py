"""Open each exported file as its own program would, with readers that did not write it."""

import io
import re
from html import unescape
from itertools import takewhile

import docx
import openpyxl

from forecast_core.reading.files import File
from forecast_core.storage.archive import unpack

_RUN_TITLE = r"\d{4} run(?: by (?:district|river|age|, | and )+)?"  # it names only what the data have
_UNITS = {"millions of fish": 1e6, "thousands of fish": 1e3, "fish": 1}


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def memo(content):
    return docx.Document(io.BytesIO(content))


def html_body(content):
    return re.sub(r"<script.*?</script>", "", content.decode(), flags=re.S)


def text(extension, content):
    """Everything that a reader sees."""
    if extension == "html":
        return unescape(re.sub(r"<[^>]+>", " ", html_body(content)))
    if extension == "docx":
        return " ".join(each.text or "" for each in memo(content).element.iterfind(".//{*}t"))
    return " ".join(str(cell) for sheet in workbook(content) for row in sheet.values for cell in row if cell)


def total(extension, content):
    """The last row of the run table, in fish, and how far rounding can have moved it."""
    if extension == "runcast":
        return unpack(File("saved.runcast", content)).issued.rows["forecast"].iloc[-1], 0
    if extension == "xlsx":
        head, *rows = list(workbook(content)["Run"].values)[4:]
        forecasts = (row[head.index("Forecast")] for row in rows)
        return list(takewhile(lambda cell: cell is not None, forecasts))[-1], 1e-6
    if extension == "docx":
        head, *rows = ([cell.text for cell in row.cells] for row in memo(content).tables[0].rows)
    else:
        table = re.search(rf"<caption>{_RUN_TITLE} <span>.*?</table>", html_body(content), re.S)[0]
        head, *rows = (
            [re.sub("<[^>]+>", "", cell) for cell in re.findall(r"<t[hd][ >].*?</t[hd]>", row)]
            for row in re.findall("<tr.*?</tr>", table)
        )
    size = _UNITS[re.search(rf"{_RUN_TITLE} +\((.*?)\)", text(extension, content))[1]]
    shown = rows[-1][head.index("Forecast")].replace(",", "")
    return float(shown) * size, 0.5 * size / 10 ** len(shown.partition(".")[2])
