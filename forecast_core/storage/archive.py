"""The `.runcast` file: a ZIP of JSON and CSV that holds a data set, its issues and, perhaps, a saved forecast.

docs/saved-files.md describes the format.
"""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data import dataset as long_format
from forecast_core.data.dataset import ALL_STOCKS, TOTAL, Dataset
from forecast_core.data.issues import Issue
from forecast_core.errors import InputError
from forecast_core.notes import Note, Severity
from forecast_core.reading.files import File
from forecast_core.reading.recognise.limits import MAX_BYTES, MAX_SERIES, MAX_STOCKS, MAX_UNPACKED
from forecast_core.reading.supplied_series import with_supplied_temperature
from forecast_core.storage import stored_notes
from forecast_core.storage.csv_text import as_csv
from forecast_core.version import __version__

EXTENSION, VERSION = "runcast", 3
MAX_MANIFEST, MAX_ISSUES = 4 * 2**20, 50 * 2**20
UNNAMED_ISSUER = "an unnamed forecaster (unofficial)"
MAX_CELLS = 15_000_000  # five for each cell that the reader takes
MAX_DAILY_SERIES = 4 * MAX_STOCKS
_MANIFEST, _DATA, _DAILY, _ISSUES, _SAVED = "manifest.json", "data.csv", "daily.csv", "issues.json", "saved.json"
# Versions 1 and 2 held a saved forecast in this table, where `harvest` is the surplus over goals.
_ISSUED = "issued.csv"
_ISSUED_COLUMNS_V1 = ["stock", "age", "year", "unadjusted", "forecast", "lower", "upper", "actual", "harvest"]
_ISSUED_COLUMNS_V2 = [*_ISSUED_COLUMNS_V1, "catch", "pounds"]
_TEXT_COLUMNS = ("stock", "measure", "age", "name", "date")
# In version 1, every other method had a symmetric interval, which is now a setting.
_NEVER_SYMMETRIC = ("ensemble", "state-space")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError, TypeError, ValueError)


class Contents(NamedTuple):
    dataset: Dataset
    issued: Issue | None = None  # a saved forecast, which has no issuer and is not among the data set's issues

    def with_saved_issue(self) -> Dataset:
        """The data set with the saved forecast among its issues, to be reviewed. It never supersedes a real issue."""
        dataset, saved = self
        if not saved or dataset.issue_for(saved.season) or saved.settings.keys() & {"what_if", "proposal"}:
            return dataset
        return dataset.with_issue(replace(saved, issuer=UNNAMED_ISSUER))


def is_archive(name: object) -> bool:
    return str(name).lower().endswith(f".{EXTENSION}")


def pack(contents: Contents) -> bytes:
    """The same contents always give the same bytes."""
    dataset, issued = contents
    manifest: dict[str, Any] = {"format": EXTENSION, "version": VERSION}
    manifest["data"] = {"name": dataset.name, "notes": dataset.notes, "warnings": dataset.warnings}
    manifest["data"]["notes_details"] = stored_notes.details(dataset.notes, Severity.INFO)
    manifest["data"]["warnings_details"] = stored_notes.details(dataset.warnings, Severity.WARNING)
    tables = {_DATA: as_csv(dataset.to_long())}
    if len(dataset.daily):
        tables[_DAILY] = as_csv(dataset.daily.assign(date=dataset.daily["date"].to_numpy("datetime64[D]").astype(str)))
    if dataset.issues:
        tables[_ISSUES] = json.dumps([issue.to_json() for issue in dataset.issues])
    if issued:
        tables[_SAVED] = json.dumps(issued.to_json())
    manifest["members"] = list(tables)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in ({_MANIFEST: json.dumps(manifest, indent=1)} | tables).items():
            archive.writestr(zipfile.ZipInfo(name), text.encode(errors="replace"), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def unpack(file: File) -> Contents:
    if len(file.content) > MAX_BYTES:
        raise InputError(f"{file.name} is larger than {MAX_BYTES >> 20} MB.")
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            return _contents(archive)
    except InputError as error:
        raise InputError(f"{file.name} cannot be opened. {error}") from None
    except (*_DAMAGE, OverflowError):
        raise InputError(f"{file.name} is damaged, or was not saved by Runcast.") from None


def _contents(archive: zipfile.ZipFile) -> Contents:
    manifest = json.loads(_member(archive, _MANIFEST, MAX_MANIFEST))
    if manifest["format"] != EXTENSION or _require_type(int, manifest["version"]) < 1:
        raise ValueError("not this format")
    if manifest["version"] > VERSION:
        raise InputError(
            f"It was saved by a newer Runcast, in format {manifest['version']}. Runcast {__version__} reads "
            f"format {VERSION}: upgrade to open it."
        )
    data, table = manifest["data"], _table(archive, _DATA, long_format.COLUMNS)
    if len(set(table["stock"]) - {ALL_STOCKS}) > MAX_STOCKS or table.dropna()["measure"].nunique() > MAX_SERIES:
        raise InputError(f"It has more than {MAX_STOCKS} stocks, or more than {MAX_SERIES} series.")
    notes, warnings = _notes(data, "notes", Severity.INFO), _notes(data, "warnings", Severity.WARNING)
    dataset = Dataset.from_long(table, _require_type(str, data["name"]), notes, warnings)
    if manifest["version"] < 3:
        dataset = with_supplied_temperature(dataset)
    # The manifest is asked, not the ZIP, so that a member whose name is damaged is missed.
    members = _require_type(list, manifest["members"]) if manifest["version"] > 1 else []
    if _DAILY in members:
        dataset = dataset.with_daily(_daily_counts(archive))
    if _ISSUES in members:
        issues = _require_type(list, json.loads(_member(archive, _ISSUES, MAX_ISSUES)))
        dataset = replace(dataset, issues=tuple(map(Issue.from_json, issues)))
    if _SAVED in members:
        return Contents(dataset, Issue.from_json(json.loads(_member(archive, _SAVED, MAX_ISSUES))))
    if "issued" in manifest:
        return Contents(dataset, _earlier_forecast(archive, manifest["issued"], manifest["version"], dataset))
    return Contents(dataset)


def _earlier_forecast(archive: zipfile.ZipFile, issued: dict[str, Any], version: int, dataset: Dataset) -> Issue:
    """A forecast saved in version 1 or 2. It had no districts, so they are the sums of their rivers, with no range."""
    rows = _table(archive, _ISSUED, _ISSUED_COLUMNS_V2 if version > 1 else _ISSUED_COLUMNS_V1)
    rows = rows.rename(columns={"stock": "name", "harvest": "surplus", "actual": "actual_when_issued"})
    rows["level"] = np.select([rows["name"] == TOTAL, rows["age"] == ages.ALL], ["total", "river"], "age")
    rivers = rows[rows["level"] == "river"]
    by_district = rivers.groupby(rivers["name"].map({s.name: s.district for s in dataset.stocks}), sort=False)
    districts = by_district[["unadjusted", "forecast"]].sum().reset_index().assign(level="district", age=ages.ALL)
    settings = _require_type(dict, issued["settings"])
    if version == 1 and settings.get("method") not in _NEVER_SYMMETRIC:
        settings = settings | {"interval": "symmetric"}
    return Issue(
        season=int(rows["year"].iloc[-1]),
        issuer="",
        settings=settings,
        rows=pd.concat([rows[:-1], districts, rows[-1:]]),
        notes=_notes(issued, "notes", Severity.INFO),
        after_season=bool(rows["actual_when_issued"].notna().any()),
        members={str(name): list(group["name"]) for name, group in by_district} | {TOTAL: list(rivers["name"])},
        **{name: _require_type(str, issued[name]) for name in ("stamp", "date", "version")},
    )


def _daily_counts(archive: zipfile.ZipFile) -> pd.DataFrame:
    table = _table(archive, _DAILY, long_format.DAILY_COLUMNS)
    table["date"] = pd.to_datetime(table["date"], format="%Y-%m-%d")
    if not (table["date"].dt.year.between(1800, 2200).all() and np.isfinite(table["value"]).all()):
        raise ValueError("not a day's count")
    if len(table[["name", "measure"]].drop_duplicates()) > MAX_DAILY_SERIES:
        raise InputError(f"It has more than {MAX_DAILY_SERIES:,} series of daily counts.")
    return table


def _member(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    # The size that a ZIP states can be false, and only these two methods can be unpacked a part at a time.
    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("unknown compression")
    with archive.open(name) as stream:
        content = stream.read(limit + 1)
    if len(content) > limit:
        raise InputError(f"Its {name} unpacks to more than {limit >> 20} MB.")
    return content


def _table(archive: zipfile.ZipFile, name: str, columns: list[str]) -> pd.DataFrame:
    content = _member(archive, name, MAX_UNPACKED)
    if sum(map(content.count, (b",", b"\n", b"\r"))) > MAX_CELLS:
        raise InputError(f"Its {name} has more than {MAX_CELLS:,} cells.")
    if content.partition(b"\n")[0].strip() != ",".join(columns).encode():
        raise ValueError("other columns")
    numbers = [column for column in columns if column not in _TEXT_COLUMNS]
    # Read as text first, since pandas' own parser can be off in a number's last digit.
    table = pd.read_csv(io.BytesIO(content), dtype=object, keep_default_na=False, na_values=dict.fromkeys(numbers, ""))
    return table.astype(dict.fromkeys(numbers, float))


def _require_type(kind: type, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(kind)
    return value


def _notes(section: dict[str, Any], key: str, severity: Severity) -> tuple[Note, ...]:
    texts = [_require_type(str, text) for text in _require_type(list, section[key])]
    return stored_notes.restore(texts, section.get(f"{key}_details"), severity)
