"""Results as CSV, JSON and plain text."""

import json
import math
from collections.abc import Iterable

import pandas as pd

from forecast_core.display.table import Table
from forecast_core.engine.issued import standing
from forecast_core.engine.result import COLUMNS, Forecast
from forecast_core.settings import changed
from forecast_core.storage.csv_text import as_csv
from forecast_core.version import __version__


def table_csv(table: Table, stamp: str) -> bytes:
    """Counts are in fish, whatever unit the page shows. The last column says where they came from."""
    return as_csv(table.frame.assign(Source=stamp), for_spreadsheet=True).encode("utf-8-sig")


def as_json(result: Forecast, rows: pd.DataFrame, more_notes: Iterable[str] = ()) -> str:
    document = {
        "runcast": __version__,
        "data": result.dataset.name,
        "simulated": result.dataset.simulated,
        "settings": {"method": result.settings.method, "level": result.settings.level} | changed(result.settings),
        "notes": list(dict.fromkeys([*result.notes, *more_notes])),
        **({"standing": standing(result).label} if standing(result).issue else {}),
        "rows": [
            {name: None if isinstance(value, float) and math.isnan(value) else value for name, value in row.items()}
            for row in rows.to_dict("records")
        ],
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def rows_table(title: str, rows: pd.DataFrame) -> Table:
    return Table(title, rows, dict.fromkeys(COLUMNS[3:], "whole") | {"year": "year"})


def as_text(table: Table) -> str:
    """Aligned columns for a terminal."""
    lines = [[str(name) for name in table.frame], *map(list, table.text)]
    for position in table.indented:
        lines[position + 1][0] = f"  {lines[position + 1][0]}"
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    justifiers = [str.rjust if name in table.kinds else str.ljust for name in table.frame]
    body = [
        "  ".join(justify(c, w) for c, w, justify in zip(line, widths, justifiers, strict=True)).rstrip()
        for line in lines
    ]
    title = f"{table.title} ({table.unit[1]})" if table.unit else table.title
    return "\n".join([title, *body, *filter(None, [table.note])]) + "\n"
