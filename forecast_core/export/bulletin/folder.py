"""Putting the bulletin in a folder that readers are using, and that may hold other people's files."""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import ExitStack, suppress
from pathlib import Path

from forecast_core.errors import InputError
from forecast_core.export.bulletin import data_files, files, page
from forecast_core.export.bulletin.data_files import CSV, JSON
from forecast_core.export.bulletin.edition import Edition
from forecast_core.formatting import listed
from forecast_core.paths import atomic


def publish(edition: Edition, folder: Path) -> None:
    """Every file is on the disk before any takes its name, and the page takes its name last."""
    site = files(edition)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if strangers := [name for name in site if os.path.lexists(folder / name) and not _ours(folder / name, edition)]:
            raise InputError(
                f"Nothing was published, because {folder} holds {listed(strangers)}, which `runcast publish` did not "
                "write. Choose another folder, or move what is in the way."
            )
        with ExitStack() as staging:
            for name, content in reversed(site.items()):
                staging.enter_context(atomic.staged(folder / name, content))
    except FileExistsError:
        raise InputError(f"{folder} is a file. The bulletin needs a folder.") from None
    except OSError as error:
        raise InputError(f"The bulletin cannot be written to {folder}: {atomic.cause(error)}.") from None


def _ours(path: Path, edition: Edition) -> bool:
    """The page and the JSON name their maker. The CSV cannot, so the JSON beside it holds its checksum."""
    if not path.is_file():
        return False
    if path.name == JSON:
        return _csv_checksum(path) is not None
    content = path.read_bytes()
    if path.name != CSV:
        return content.replace(b"\r\n", b"\n").startswith(page.OPENING.encode())
    # After a kill between the two renames, the CSV is newer than the checksum, but it is that of an issue.
    as_issued = map(data_files.forecast_csv, reversed(edition.dataset.issues))
    return hashlib.sha256(content).hexdigest() == _csv_checksum(path.with_name(JSON)) or content in as_issued


def _csv_checksum(path: Path) -> str | None:
    """None unless the file is a bulletin's JSON."""
    with suppress(ValueError, LookupError, TypeError):
        if path.is_file() and (document := json.loads(path.read_bytes()))["format"] == data_files.FORMAT:
            return str(document["csv_sha256"])
    return None
