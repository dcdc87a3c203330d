"""The SQLite file in the data folder: its schema, its size cap, and the one way to read it or to write to it."""

import math
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from forecast_core import access
from forecast_core.errors import InputError
from forecast_core.paths import atomic, home
from forecast_core.storage import uploads
from forecast_core.version import __version__

FILE_NAME, VERSION = "runcast.sqlite", 1
CAP_VARIABLE, DEFAULT_CAP_MB = "RUNCAST_STORAGE_MB", 500
WAIT_SECONDS = 60  # for another process to finish writing
_SCHEMA = (
    """CREATE TABLE data_sets (
        address TEXT PRIMARY KEY, name TEXT UNIQUE COLLATE NOCASE, title TEXT NOT NULL)""",
    """CREATE TABLE revisions (
        address TEXT NOT NULL REFERENCES data_sets ON DELETE CASCADE, number INTEGER NOT NULL,
        time TEXT NOT NULL, author TEXT NOT NULL, change TEXT NOT NULL, undoes INTEGER, delta BLOB NOT NULL,
        PRIMARY KEY (address, number))""",
    """CREATE TABLE issues (
        address TEXT NOT NULL REFERENCES data_sets ON DELETE CASCADE, number INTEGER NOT NULL, record BLOB NOT NULL,
        PRIMARY KEY (address, number))""",
    f"PRAGMA user_version = {VERSION}",
)


class NotStored(InputError):
    """Storage is off, full or failing. Nothing was written, and what was stored before is as it was."""


def path() -> Path:
    return home() / FILE_NAME


def cap_mb() -> float:
    """0 if storage is off. A setting that is not a size turns it off too, which is the safe way to fail."""
    try:
        cap = float(os.environ.get(CAP_VARIABLE) or DEFAULT_CAP_MB)
    except ValueError:
        return 0
    return cap if 0 < cap < math.inf else 0


@contextmanager
def reading() -> Iterator[sqlite3.Connection]:
    """One consistent view of the database. It is empty if storage is off or nothing has been stored."""
    try:
        if cap_mb() and os.path.exists(path()):
            with closing(_connect()) as connection:
                connection.execute("BEGIN")
                if _has_schema(connection):
                    yield connection
                    return
        with closing(sqlite3.connect(":memory:")) as connection:
            _make_schema(connection)
            yield connection
    except sqlite3.Error as error:
        raise InputError(f"The stored data sets cannot be read: {_cause(error)}.") from None


@contextmanager
def writing() -> Iterator[sqlite3.Connection]:
    """Every change to stored data is made in here, one at a time. It reaches the disk whole, or not at all."""
    access.require_editor("change stored data")
    if not (cap := cap_mb()):
        raise NotStored(f"This server does not store data: {CAP_VARIABLE} turns storage off.")
    try:
        home().mkdir(parents=True, exist_ok=True)
        with closing(_connect()) as connection:
            if not _has_schema(connection):
                os.chmod(path(), 0o600)  # the addresses in it are all that keeps one visitor's data from another
                connection.execute("PRAGMA auto_vacuum = FULL")  # deleting gives the room back
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA secure_delete = ON")
            connection.execute("PRAGMA synchronous = EXTRA")  # a commit outlasts a power cut
            connection.execute("BEGIN IMMEDIATE")
            if not _has_schema(connection):
                _make_schema(connection)
            before = _size(connection)
            yield connection
            if (after := _size(connection)) > before and after + uploads.bytes_used() > cap * 2**20:
                raise NotStored(f"This server's {cap:g} MB for data is full. Nothing was deleted to make room.")
            connection.execute("COMMIT")  # closing without this rolls back
    except (OSError, sqlite3.Error) as error:
        raise NotStored(f"The data folder cannot be written: {_cause(error)}.") from None


def _connect() -> sqlite3.Connection:
    return sqlite3.connect(path(), timeout=WAIT_SECONDS, isolation_level=None)


def _has_schema(connection: sqlite3.Connection) -> bool:
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        raise NotStored(
            f"The data folder was written by a newer Runcast, in format {version}. Runcast {__version__} reads "
            f"format {VERSION}: upgrade to open it."
        )
    return bool(version)


def _make_schema(connection: sqlite3.Connection) -> None:
    for statement in _SCHEMA:
        connection.execute(statement)


def _size(connection: sqlite3.Connection) -> int:
    return int(
        connection.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()[0]
    )


def _cause(error: OSError | sqlite3.Error) -> str:
    if isinstance(error, OSError):
        return atomic.cause(error)
    damaged = f"{FILE_NAME} is damaged, so restore it from a backup"
    causes = {
        "SQLITE_FULL": "the disk is full",
        "SQLITE_BUSY": f"another program has held {FILE_NAME} for over {WAIT_SECONDS} seconds",
        "SQLITE_CORRUPT": damaged,
        "SQLITE_NOTADB": damaged,
    }
    return causes.get(getattr(error, "sqlite_errorname", ""), str(error))
