"""A forecast as a `.runcast` file, and a saved forecast as text."""

from __future__ import annotations

import json
import re
from dataclasses import replace

from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.engine import caveats
from forecast_core.engine.result import Forecast
from forecast_core.export import text
from forecast_core.notes import Kind, Note, Severity
from forecast_core.storage.archive import Contents, pack
from forecast_core.storage.csv_text import as_csv
from forecast_core.topics.review.exhibits import as_issued
from forecast_core.topics.review.issuing import freeze


def write(result: Forecast) -> bytes:
    dataset = result.dataset
    name = re.sub(r" \(saved [-\d]+\)", "", dataset.name)
    # A forecast holds its data with the what-if values already in place, so they must never pass for counts.
    if supposed := [caveats.what_if(change) for change in result.settings.what_if if change.measure != "goal"]:
        name = f"{name.replace(' with what-if values', '')} with what-if values"
    what_ifs = [Note(f"Saved into these data: {said}", Kind.WHAT_IF, Severity.WARNING, name) for said in supposed]
    warnings = tuple(dict.fromkeys([*dataset.warnings, *what_ifs]))
    return pack(Contents(replace(dataset, name=name, warnings=warnings), freeze(result)))


def issued_text(dataset: Dataset, issued: Issue, form: str, for_spreadsheet: bool = False) -> str:
    """The numbers as issued, as `csv`, `json` or a table, for a forecast that this version does not reproduce."""
    table = issued.forecast_rows()
    if form == "csv":
        return as_csv(table, for_spreadsheet)
    if form == "json":
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        about = {"runcast": issued.version, "data": dataset.name, "simulated": dataset.simulated}
        return json.dumps(about | {"settings": issued.settings, "notes": issued.notes, "rows": rows}, indent=1) + "\n"
    return text.as_text(as_issued(issued))
