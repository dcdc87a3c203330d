"""The `.runcast` file: a ZIP of JSON and CSV that holds a data set and, perhaps, a forecast as it was issued.

docs/saved-files.md describes the format.
"""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import dataset as long_format
from forecast_core.data.dataset import ALL_STOCKS, TOTAL, Dataset
from forecast_core.engine import result
from forecast_core.errors import InputError
from forecast_core.notes import Note, Severity
from forecast_core.reading.files import File
from forecast_core.reading.recognise.limits import MAX_BYTES, MAX_SERIES, MAX_STOCKS, MAX_UNPACKED
from forecast_core.reading.supplied_series import with_supplied_temperature
from forecast_core.storage import stored_notes
from forecast_core.storage.csv_text import as_csv
from forecast_core.version import __version__

EXTENSION, VERSION = "runcast", 3
MAX_MANIFEST = 4 * 2**20
MAX_CELLS = 15_000_000  # five for each cell that the reader takes
MAX_DAILY_SERIES = 4 * MAX_STOCKS
_ISSUED_COLUMNS_V1 = [*result.COLUMNS, "harvest"]  # `harvest` is the surplus over goals
ISSUED_COLUMNS = [*_ISSUED_COLUMNS_V1, "catch", "pounds"]
_MANIFEST, _DATA, _DAILY, _ISSUED = "manifest.json", "data.csv", "daily.csv", "issued.csv"
_TEXT_COLUMNS = ("stock", "measure", "age", "name", "date")
# In version 1, every other method had a symmetric interval, which is now a setting.
_NEVER_SYMMETRIC = ("ensemble", "state-space")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError, TypeError, ValueError)


@dataclass(frozen=True, eq=False)
class Issued:
    """A forecast as it stood when it was saved."""

    settings: dict[str, Any]  # as saved, so that a setting unknown to this version does not hide the numbers
    rows: pd.DataFrame  # `ISSUED_COLUMNS`; the last row is the total
    notes: tuple[str, ...]
    stamp: str
    date: str
    version: str = __version__


class Contents(NamedTuple):
    dataset: Dataset
    issued: Issued | None = None

    def with_saved_issue(self) -> Dataset:
        return self.dataset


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
    manifest["members"] = [*tables, _ISSUED] if issued else list(tables)
    if issued:
        manifest["issued"] = {name: value for name, value in vars(issued).items() if name != "rows"}
        manifest["issued"]["notes_details"] = stored_notes.details(issued.notes, Severity.INFO)
        tables[_ISSUED] = as_csv(issued.rows)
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
    if manifest["version"] > 1 and _DAILY in _require_type(list, manifest["members"]):
        dataset = dataset.with_daily(_daily_counts(archive))
    if "issued" not in manifest:
        return Contents(dataset)
    return Contents(dataset, _issued(archive, manifest["issued"], manifest["version"]))


def _issued(archive: zipfile.ZipFile, issued: dict[str, Any], version: int) -> Issued:
    rows = _table(archive, _ISSUED, ISSUED_COLUMNS if version > 1 else _ISSUED_COLUMNS_V1)
    rows = rows.astype({"year": "int64"}).reindex(columns=ISSUED_COLUMNS)
    if rows["stock"].iloc[-1] != TOTAL or not np.isfinite(rows["forecast"].iloc[-1]):
        raise ValueError("no total")
    labels = (_require_type(str, issued[name]) for name in ("stamp", "date", "version"))
    settings = _require_type(dict, issued["settings"])
    if version == 1 and settings.get("method") not in _NEVER_SYMMETRIC:
        settings = settings | {"interval": "symmetric"}
    return Issued(settings, rows, _notes(issued, "notes", Severity.INFO), *labels)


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
