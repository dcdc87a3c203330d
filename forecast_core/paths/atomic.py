"""Write a file whole or not at all, and clear away what an interrupted write left behind."""

import errno
import os
import secrets
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

STALE_SECONDS = 3600  # no write takes this long, so an older partial file belongs to no running process
_PARTIAL = ".runcast-{}.partial"


def write(path: Path, content: bytes, mode: int = 0o666) -> None:
    """Replace `path` in one step. If this raises `OSError`, the earlier file is as it was.

    A link is followed. An existing file keeps its permissions, and a new one has `mode` less the umask.
    """
    with staged(path, content, mode):
        pass


@contextmanager
def staged(path: Path, content: bytes, mode: int = 0o666) -> Iterator[None]:
    """As `write`, but the file is on the disk when the block begins, and takes its name only if the block succeeds."""
    try:
        existing = path.stat()
    except FileNotFoundError:
        existing = None
    # A device, a pipe or whatever /dev/stdout stands for must be written to, not replaced.
    if existing and (not stat.S_ISREG(existing.st_mode) or path.parent in (Path("/dev"), Path("/dev/fd"))):
        yield
        path.write_bytes(content)
        return
    if existing and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    target = Path(os.path.realpath(path))
    clear_stale(target.parent, _PARTIAL.format("*"))
    partial = target.with_name(_PARTIAL.format(secrets.token_hex(8)))
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            if existing:
                with suppress(OSError):  # some drives have no permissions
                    shutil.copymode(target, partial)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        yield
        os.replace(partial, target)
    finally:
        with suppress(OSError):
            partial.unlink()


def clear_stale(folder: Path, pattern: str) -> None:
    """Remove the matching files and folders that nothing has written to for `STALE_SECONDS`."""
    for path in folder.glob(pattern):
        with suppress(OSError):  # another process may have just renamed or removed it
            status = path.lstat()
            if time.time() - status.st_mtime < STALE_SECONDS:
                continue
            if stat.S_ISDIR(status.st_mode):
                shutil.rmtree(path)
            else:
                path.unlink()


def cause(error: OSError) -> str:
    """Why a write failed, to end a sentence with."""
    reason = error.strerror or str(error)
    return f"the disk is full ({reason})" if error.errno in (errno.ENOSPC, errno.EDQUOT) else reason
