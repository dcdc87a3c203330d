"""The folder of public Bristol Bay files. Each file is checked before it is stored, and again when it is opened."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from forecast_core import access
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.paths import atomic, bundled, home
from forecast_core.progress import Listener
from forecast_core.reading import bristol_bay, transfer
from forecast_core.reading.bristol_bay import COLD_BAY
from forecast_core.reading.files import File

FORMAT, VERSION = "bristol-bay", 2
MANIFEST = "manifest.json"  # a folder without one is in version 1


class Source(NamedTuple):
    file: str
    sha256: str | None
    url: str
    since: int = 1  # the version of the folder that added it. The data open with the files of version 1 alone


# NOAA adds to this file every month, so it has no hash, and the rest loads without it.
_NOAA = Source(COLD_BAY, None, f"https://www.ncei.noaa.gov/data/global-summary-of-the-month/access/{COLD_BAY}")


def registry() -> list[Source]:
    with bundled("data", "registry.csv").open(encoding="utf-8", newline="") as lines:
        rows = list(csv.DictReader(lines))
    return [Source(row["file"], row["sha256"] or None, row["url"], int(row["since"])) for row in rows]


def folder() -> Path:
    return home() / "bristol-bay"


def is_stored() -> bool:
    return all(source.since > 1 for source in _missing())


def modified_time() -> int | None:
    """When a file was last added to the folder or replaced, in nanoseconds."""
    return folder().stat().st_mtime_ns if folder().is_dir() else None


def update_adds() -> str:
    """What another download would add to the stored data, as a phrase. Empty if it would add nothing."""
    missing = {source.file for source in _missing()}
    return listed(part for file, part in bristol_bay.ADDS.items() if file in missing) if is_stored() else ""


def stored() -> Path:
    """The folder of the downloaded files, once they have passed their checks."""
    if not is_stored():
        raise InputError("The Bristol Bay data have not been downloaded yet. Run `runcast fetch` first.")
    _refuse_newer_version()
    for source in registry():
        if (folder() / source.file).exists() and not _is_sound(source):
            raise InputError(f"The stored '{source.file}' has changed since it was fetched. Run `runcast fetch`.")
    return folder()


def fetch(origin: Path | None = None, progress: Listener = lambda done, text: None) -> list[str]:
    """Download the files, or copy them from the folder `origin`. Returns notes.

    Each file is stored as soon as it is checked, so a second try asks only for the rest.
    """
    access.require_editor("download data")
    if origin and not origin.is_dir():
        raise InputError(f"{origin}: there is no such folder.")
    _refuse_newer_version()
    try:
        folder().mkdir(parents=True, exist_ok=True)
        atomic.clear_stale(home(), ".fetch-*")  # where release 0.1 gathered the files
        atomic.clear_stale(folder(), "*.partial")
        notes = [*_fetch_registry(origin, progress), *_fetch_cold_bay(origin, progress)]
        atomic.write(folder() / MANIFEST, json.dumps({"format": FORMAT, "version": VERSION}).encode())
    except OSError as error:
        raise InputError(f"{folder()} cannot be written: {atomic.cause(error)}. {_what_is_kept()}") from None
    progress(1.0, "Done")
    return notes


def _fetch_registry(origin: Path | None, progress: Listener) -> list[str]:
    sources, failures = registry(), []
    for index, source in enumerate(sources):
        report = partial(progress, index / (len(sources) + 1))
        report(source.file)
        if _is_sound(source) and not (origin and (origin / source.file).exists()):
            continue
        try:
            _check(file := _get(source, origin, report), source)
        except InputError as error:
            # A folder or a mirror may hold the earlier set of files.
            if source.since == 1 or not isinstance(error, transfer.Absent) or (folder() / source.file).exists():
                failures.append(error)
            if isinstance(error, transfer.Unreachable):
                break
        else:
            atomic.write(folder() / source.file, file.content)
    if failures:
        others = f" {len(failures) - 1} more failed too." if len(failures) > 1 else ""
        raise InputError(f"{failures[0]}{others} {_what_is_kept()}")
    if absent := [f"'{source.file}'" for source in _missing()]:
        return [f"{listed(absent)} could not be found, so the data lack {update_adds()}."]
    return []


def _fetch_cold_bay(origin: Path | None, progress: Listener) -> list[str]:
    report = partial(progress, len(registry()) / (len(registry()) + 1))
    report(COLD_BAY)
    earlier = _cold_bay_years()
    try:
        file = _get(_NOAA, origin, report)
        # A server need not state a reply's length, so a cut shows only in what the reply holds.
        if not earlier <= set(bristol_bay.cold_bay_june(file)["year"]) or _is_cut(file):
            raise InputError(f"'{COLD_BAY}' is cut short.")
    except InputError as error:
        serves = "the earlier copy" if earlier else "Bering Sea temperature"
        return [f"Cold Bay air temperature is not available. {error} The temperature index uses {serves} instead."]
    atomic.write(folder() / COLD_BAY, file.content)
    return []


def _cold_bay_years() -> set[int]:
    try:
        return set(bristol_bay.cold_bay_june(File.at(folder() / COLD_BAY))["year"])
    except InputError:
        return set()


def _is_cut(file: File) -> bool:
    """Whether a CSV file ends inside a row."""
    try:
        rows = [row for row in csv.reader(io.StringIO(file.content.decode(errors="replace")), strict=True) if row]
    except csv.Error:
        return True
    return len(rows[-1]) < len(rows[0]) or file.content.endswith(b",")


def _get(source: Source, origin: Path | None, report: Callable[[str], object]) -> File:
    if origin:
        if not (origin / source.file).is_file():
            raise transfer.Absent(f"'{source.file}' is not in {origin}.")
        return File.at(origin / source.file)
    mirror = os.environ.get("RUNCAST_MIRROR", "").rstrip("/")
    url = f"{mirror}/{quote(source.file)}" if mirror else source.url
    return File(source.file, transfer.get(url, source.file, report))


def _check(file: File, source: Source) -> None:
    if source.file == bristol_bay.LATEST_SEASON:
        bristol_bay.latest_season(file)
    elif hashlib.sha256(file.content).hexdigest() != source.sha256:
        raise InputError(f"'{source.file}' is corrupt, or another version: its SHA-256 hash does not match.")


def _is_sound(source: Source) -> bool:
    try:
        _check(File.at(folder() / source.file), source)
    except InputError:
        return False
    return True


def _missing() -> list[Source]:
    present = {entry.name for entry in os.scandir(folder()) if entry.is_file()} if folder().is_dir() else set()
    return [source for source in registry() if source.file not in present]


def _what_is_kept() -> str:
    if kept := sum(map(_is_sound, registry())):
        return f"{kept} of the {len(registry())} files are checked and kept, so another try gets only the rest."
    return "Nothing was changed."


def _refuse_newer_version() -> None:
    try:
        version = int(json.loads((folder() / MANIFEST).read_bytes())["version"])
    except (OSError, ValueError, LookupError, TypeError):
        return  # each file is still checked
    if version > VERSION:
        raise InputError(f"{folder()} was downloaded by a newer Runcast, in format {version}. Upgrade to open it.")
