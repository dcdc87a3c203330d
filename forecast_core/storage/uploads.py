"""Uploads that earlier releases stored, each under the hash of its content. None is written now."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from forecast_core.errors import InputError
from forecast_core.paths import home
from forecast_core.reading.files import File
from forecast_core.storage import archive

ADDRESS = re.compile("[0-9a-f]{32}")  # 128 bits: the address is all that keeps one visitor's data from another
_COPY = "The stored copy of the data in this link"


def find(address: str) -> Path | None:
    """The only place where an address becomes a path."""
    path = home() / "uploads" / f"{address}.{archive.EXTENSION}"
    with suppress(OSError):
        return path if ADDRESS.fullmatch(address) and path.is_file() else None
    return None


def read(path: Path) -> archive.Contents:
    try:
        packed = path.read_bytes()
    except OSError as error:
        raise InputError(f"{_COPY} cannot be read: {error.strerror}.") from None
    if not hashlib.sha256(packed).hexdigest().startswith(path.stem):
        raise InputError(f"{_COPY} is damaged. Upload the files again.")
    return archive.unpack(File(_COPY, packed))


def bytes_used() -> int:
    used = 0
    for path in (home() / "uploads").glob(f"*.{archive.EXTENSION}"):
        with suppress(FileNotFoundError):  # another process has just deleted it
            used += path.stat().st_size
    return used
