"""Fetch the public Bristol Bay files, checking each hash. Nothing stored changes until all are sound."""

from __future__ import annotations

import csv
import hashlib
import os
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from forecast_core.errors import InputError
from forecast_core.paths import bundled, home
from forecast_core.progress import Listener
from forecast_core.reading.bristol_bay import COLD_BAY, cold_bay_june

TIMEOUT_SECONDS = 10


class Source(NamedTuple):
    file: str
    sha256: str | None
    url: str


# NOAA adds to this file every month, so it has no hash, and the rest loads without it.
_NOAA = Source(COLD_BAY, None, f"https://www.ncei.noaa.gov/data/global-summary-of-the-month/access/{COLD_BAY}")


def registry() -> list[Source]:
    with bundled("data", "registry.csv").open(encoding="utf-8", newline="") as lines:
        return [Source(**row) for row in csv.DictReader(lines)]


def folder() -> Path:
    return home() / "bristol-bay"


def is_stored() -> bool:
    return all((folder() / source.file).is_file() for source in registry())


def stored() -> Path:
    """The folder of the downloaded files, once they have passed their checks."""
    if not is_stored():
        raise InputError("The Bristol Bay data have not been downloaded yet. Run `runcast fetch` first.")
    for source in registry():
        if not _is_sound(folder() / source.file, source):
            raise InputError(f"The stored '{source.file}' has changed since it was fetched. Run `runcast fetch`.")
    return folder()


def fetch(origin: Path | None = None, progress: Listener = lambda done, text: None) -> list[str]:
    """Download the files, or copy them from the folder `origin`. Returns notes."""
    sources, notes = registry(), []
    if origin and not origin.is_dir():
        raise InputError(f"{origin}: there is no such folder.")
    try:
        folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=home(), prefix=".fetch-") as name:
            staging = Path(name)
            for index, source in enumerate(sources):
                progress(index / (len(sources) + 1), source.file)
                if origin or not _is_sound(folder() / source.file, source):
                    _get(source, origin, staging)
            progress(len(sources) / (len(sources) + 1), COLD_BAY)
            try:
                _get(_NOAA, origin, staging)
                cold_bay_june(staging / COLD_BAY)
            except InputError as error:
                (staging / COLD_BAY).unlink(missing_ok=True)
                serves = "The earlier copy" if (folder() / COLD_BAY).exists() else "Bering Sea temperature"
                notes.append(f"Cold Bay air temperature is not to be had. {error} {serves} is used instead.")
            for path in staging.iterdir():
                os.replace(path, folder() / path.name)
    except InputError as error:
        raise InputError(f"{error} Nothing was changed.") from None
    except OSError as error:
        raise InputError(f"{folder()} cannot be written: {error.strerror}.") from None
    progress(1.0, "Done")
    return notes


def _is_sound(path: Path, source: Source) -> bool:
    return path.is_file() and source.sha256 in (None, hashlib.sha256(path.read_bytes()).hexdigest())


def _get(source: Source, origin: Path | None, staging: Path) -> None:
    corrupt = InputError(f"'{source.file}' is corrupt, or another version: its SHA-256 hash does not match.")
    if origin:
        if not (origin / source.file).is_file():
            raise InputError(f"'{source.file}' is not in {origin}.")
        if not _is_sound(Path(shutil.copyfile(origin / source.file, staging / source.file)), source):
            raise corrupt
        return

    import pooch

    mirror = os.environ.get("RUNCAST_MIRROR", "").rstrip("/")
    url = f"{mirror}/{quote(source.file)}" if mirror else source.url
    pooch.get_logger().setLevel("WARNING")
    try:
        pooch.retrieve(
            url, source.sha256, source.file, staging, downloader=pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
        )
    except OSError as error:
        answer = getattr(error, "response", None)
        cause = "the connection failed" if answer is None else f"the server answered {answer.status_code}"
        raise InputError(f"'{source.file}' could not be downloaded from {url}: {cause}.") from None
    except ValueError:
        raise corrupt from None
