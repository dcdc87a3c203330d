"""Uploads kept in the data folder, each under the hash of its content. Nothing here lists them."""

import hashlib
import math
import os
import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from forecast_core.errors import InputError
from forecast_core.paths import atomic, home
from forecast_core.reading.files import File
from forecast_core.storage import archive

CAP_VARIABLE, DEFAULT_CAP_MB = "RUNCAST_STORAGE_MB", 500
MISSING = "The data in this link are not on this server."
_KEY_LENGTH = 32  # 128 bits: the key is all that keeps one visitor's upload from another
_writing = threading.Lock()  # so that two visitors cannot both take the last of the room


def cap_mb() -> float:
    """0 if storage is off. A setting that is not a size turns it off too, which is the safe way to fail."""
    try:
        cap = float(os.environ.get(CAP_VARIABLE) or DEFAULT_CAP_MB)
    except ValueError:
        return 0
    return cap if 0 < cap < math.inf else 0


def key_of(packed: bytes) -> str:
    return hashlib.sha256(packed).hexdigest()[:_KEY_LENGTH]


def save(packed: bytes) -> None:
    """Store a `.runcast` file under its key: all of it, or none of it."""
    if not (cap := cap_mb()):
        raise InputError("This server does not store uploads.")
    path = _path(key_of(packed))
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with _only_writer(path.parent):
            atomic.clear_stale(path.parent, "*.partial")
            with suppress(FileNotFoundError):
                if path.read_bytes() == packed:
                    return
            if _bytes_used(path.parent, path) + len(packed) > cap * 2**20:
                raise InputError(f"This server's {cap:g} MB for uploads is full. Nothing was deleted to make room.")
            atomic.write(path, packed, mode=0o600)
    except OSError as error:
        raise InputError(f"The data folder cannot be written: {atomic.cause(error)}.") from None


def modified_time(key: str) -> int | None:
    """When the upload was last written, in nanoseconds; `None` if there is none to open."""
    try:
        return _path(key).stat().st_mtime_ns if cap_mb() else None
    except (InputError, OSError):
        return None


def load(key: str) -> archive.Contents:
    if modified_time(key) is None:
        raise InputError(MISSING)
    try:
        packed = _path(key).read_bytes()
    except OSError as error:
        raise InputError(f"The stored copy of the data in this link cannot be read: {error.strerror}.") from None
    if key_of(packed) != key:
        raise InputError("The stored copy of the data in this link is damaged. Upload the files again.")
    return archive.unpack(File("The stored copy of the data in this link", packed))


def delete(key: str) -> None:
    try:
        _path(key).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"The upload cannot be deleted: {error.strerror}.") from None


def _path(key: str) -> Path:
    """The only place where a key, which comes from an address, becomes a path."""
    if not re.fullmatch(f"[0-9a-f]{{{_KEY_LENGTH}}}", key):
        raise InputError(MISSING)
    return home() / "uploads" / f"{key}.{archive.EXTENSION}"


@contextmanager
def _only_writer(folder: Path) -> Iterator[None]:
    """Keep out other threads and, where the system can lock a folder, other processes."""
    with _writing, ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield


def _bytes_used(folder: Path, apart_from: Path) -> int:
    used = 0
    for path in folder.glob(f"*.{archive.EXTENSION}"):
        with suppress(FileNotFoundError):  # another process has just deleted it
            used += path.stat().st_size if path != apart_from else 0
    return used
