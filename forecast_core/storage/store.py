"""Stored data sets. Each has one address for life, a title, perhaps a name, numbered revisions and issued forecasts.

A `key` is an address or a name. Every look-up goes through `_status`, and every change through `database.writing`.
To a visitor on a public server, only the latest revisions of the data sets that it serves exist.
"""

from __future__ import annotations

import datetime
import json
import re
import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple

import pandas as pd

from forecast_core import access
from forecast_core.cache import cached, forget
from forecast_core.data import adding_up
from forecast_core.data.dataset import Dataset
from forecast_core.data.issues import Issue
from forecast_core.errors import InputError
from forecast_core.formatting import counted, listed
from forecast_core.notes import Kind
from forecast_core.reading.report_data import DATASETS
from forecast_core.storage import archive, database, snapshot, uploads, wording
from forecast_core.storage.snapshot import Side, Snapshot

MISSING = "The data in this link are not on this server."
MAX_TITLE = 120
NAME = re.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,59}")
_RESERVED = (
    "simulated",
    "bristol-bay",
    *DATASETS,
    "served",
)  # the last is the key for the files named to `runcast serve`
_STATUS = """
    SELECT address, name, title, number, time, author, change,
        (SELECT count(*) FROM issues WHERE issues.address = data_sets.address)
    FROM data_sets JOIN revisions USING (address)
    WHERE number = (SELECT max(number) FROM revisions WHERE revisions.address = data_sets.address)"""


class Status(NamedTuple):
    """A data set as it is now. It differs after any change, so an open page has only to compare it."""

    address: str
    name: str | None
    title: str
    revision: int  # the latest, to which the next three belong
    time: datetime.datetime
    author: str
    change: str
    issues: int


class Revision(NamedTuple):
    number: int
    time: datetime.datetime  # in this machine's time zone
    author: str
    change: str
    undoes: int | None  # the revision that this one took back


class Stored(NamedTuple):
    dataset: Dataset  # named by the title, and with every issue, whichever the revision
    revision: int
    status: Status


class Conflict(InputError):
    """Two edits give different values to the same cells. `cells` has the columns cell, before, theirs and mine."""

    def __init__(self, cells: pd.DataFrame) -> None:
        self.cells = cells
        cases = (f"{cell} is now {theirs}, not {mine}" for cell, _, theirs, mine in cells.itertuples(index=False))
        super().__init__(
            f"Nothing was saved, because a later revision changed {counted(len(cells), 'value')} that this would "
            f"change too: {listed(cases, 5)}."
        )


def status(key: str) -> Status | None:
    """`None` if there is no such data set. No data are read, so this is cheap enough to poll."""
    with database.reading() as connection:
        return _status(connection, key)


def named() -> list[Status]:
    """The data sets that have names. Nothing lists the others."""
    with database.reading() as connection:
        found = [_as_status(row) for row in connection.execute(f"{_STATUS} AND name IS NOT NULL ORDER BY name")]
    return [now for now in found if access.may_open(now.name, now.address)]


def history(key: str) -> list[Revision]:
    """Oldest first."""
    access.require_editor("see the history")
    with database.reading() as connection:
        return _history(connection, _existing(connection, key))


def read(key: str, revision: int | None = None) -> Stored:
    """A revision, by default the latest."""
    with database.reading() as connection:
        now = _existing(connection, key)
    revision = now.revision if revision is None else revision
    if revision != now.revision:
        access.require_editor("open an earlier revision")
    return Stored(_dataset(now, revision), revision, now)


def issued_from(now: Status, issue: Issue) -> Dataset | None:
    """The revision that an issue names. Whoever may see the issue may see it made again."""
    return _dataset(now, issue.revision) if issue.revision else None


def earlier_upload(address: str) -> archive.Contents | None:
    """What an earlier release stored at this address, if anything. To edit it, `create` a data set."""
    path = uploads.find(address) if database.cap_mb() and access.may_open(address) else None
    return _earlier_upload(path, path.stat().st_mtime_ns) if path else None


def create(dataset: Dataset, *, title: str = "", name: str | None = None, author: str = "", change: str = "") -> Status:
    """Start a data set at a new address, with any issues that `dataset` carries."""
    address, first = secrets.token_hex(16), Snapshot.of(dataset)
    title = _title(title or re.sub(r" \(saved [-\d]+\)", "", dataset.name)[:MAX_TITLE])
    with database.writing() as connection:
        name = _free_name(connection, name, address)
        connection.execute("INSERT INTO data_sets VALUES (?, ?, ?)", (address, name, title))
        _append(connection, address, Snapshot({}), first, author, change or f"Created from {dataset.name}")
        for issue in dataset.issues:
            _append_issue(connection, address, replace(issue, revision=None))  # it was another data set's revision
        return _existing(connection, address)


def edit(
    key: str, dataset: Dataset, base: int, *, author: str = "", change: str = "", keep: Side | None = None
) -> Status:
    """Store `dataset`, an edit of revision `base`, as a new revision. An edit that changes nothing adds none.

    What others have changed since `base` is kept. Where both changed a cell, this raises `Conflict`, unless `keep`
    says whose value stands. The title and the issues are not taken from `dataset`.
    """
    mine = Snapshot.of(dataset)
    with database.writing() as connection:
        now = _existing(connection, key)
        start, latest = _snapshots(connection, now, base, now.revision)
        merged = mine if base == now.revision else _merged(start, mine, latest, keep, now.title)
        if _substance(merged) != _substance(latest):
            _append(connection, now.address, latest, merged, author, change or wording.change(latest, merged))
        return _existing(connection, key)


def undoable(revisions: list[Revision]) -> Revision | None:
    """The latest edit that has not been taken back, so that each undo goes one step further."""
    undone = {revision.undoes for revision in revisions}
    return next((edit for edit in reversed(revisions[1:]) if not edit.undoes and edit.number not in undone), None)


def undo(key: str, revision: int, *, author: str = "", keep: Side | None = None) -> Status:
    """Take back one revision's changes, and keep those made since. It can conflict, as an edit can."""
    with database.writing() as connection:
        now = _existing(connection, key)
        if revision == 1:
            raise InputError("The first revision cannot be undone. Delete the data set instead.")
        after, before, latest = _snapshots(connection, now, revision, revision - 1, now.revision)
        merged = before if revision == now.revision else _merged(after, before, latest, keep, now.title)
        if _substance(merged) == _substance(latest):
            raise InputError(f"The changes of revision {revision} have already been taken back.")
        change = f"Undid revision {revision} ({_history(connection, now)[revision - 1].change})"
        _append(connection, now.address, latest, merged, author, change, undoes=int(revision))
        return _existing(connection, key)


def restore(key: str, revision: int, *, author: str = "") -> Status:
    """Add a revision whose data are those of an earlier one."""
    with database.writing() as connection:
        now = _existing(connection, key)
        earlier, latest = _snapshots(connection, now, revision, now.revision)
        _append(connection, now.address, latest, earlier, author, f"Restored revision {revision}")
        return _existing(connection, key)


def add_issue(key: str, issue: Issue, revision: int) -> Status:
    """Keep a forecast that was made from `revision`. No revision is added, and no earlier issue is changed."""
    with database.writing() as connection:
        now = _existing(connection, key)
        _require_revision(now, revision)
        _append_issue(connection, now.address, replace(issue, revision=int(revision)))
        return _existing(connection, key)


def set_title(key: str, title: str) -> Status:
    with database.writing() as connection:
        address = _existing(connection, key).address
        connection.execute("UPDATE data_sets SET title = ? WHERE address = ?", (_title(title), address))
        return _existing(connection, address)


def set_name(key: str, name: str | None) -> Status:
    """A name lists the data set, and opens it as its address does. `None` takes the name away."""
    with database.writing() as connection:
        address = _existing(connection, key).address
        name = _free_name(connection, name, address)
        connection.execute("UPDATE data_sets SET name = ? WHERE address = ?", (name, address))
        return _existing(connection, address)


def delete(key: str) -> None:
    """Remove a data set with all its revisions and issues, or an earlier release's upload."""
    with database.writing() as connection:
        if now := _status(connection, key):
            connection.execute("DELETE FROM data_sets WHERE address = ?", (now.address,))
        elif path := uploads.find(key):
            path.unlink(missing_ok=True)
    forget(_dataset)
    forget(_earlier_upload)


@cached
def _earlier_upload(path: Path, written: int) -> archive.Contents:
    """`written` makes a file that has since been changed miss the cache."""
    return uploads.read(path)


@cached
def _dataset(now: Status, revision: int) -> Dataset:
    with database.reading() as connection:
        _existing(connection, now.address)
        (found,) = _snapshots(connection, now, revision)
        query = "SELECT record FROM issues WHERE address = ? AND number <= ? ORDER BY number"
        records = connection.execute(query, (now.address, now.issues)).fetchall()
    with _checked_for_damage(now):
        issues = tuple(Issue.from_json(json.loads(zlib.decompress(record))) for (record,) in records)
    return replace(found.dataset(now.title), issues=issues)


def _status(connection: Connection, key: str) -> Status | None:
    if not NAME.fullmatch(key):
        return None
    row = connection.execute(f"{_STATUS} AND (address = :key OR name = :key)", {"key": key}).fetchone()
    now = _as_status(row) if row else None
    return now if now and access.may_open(now.name, now.address) else None


def _as_status(row: tuple[Any, ...]) -> Status:
    return Status(*row)._replace(time=_local_time(row[4]))


def _existing(connection: Connection, key: str) -> Status:
    if now := _status(connection, key):
        return now
    if uploads.ADDRESS.fullmatch(key):
        raise InputError(MISSING)
    hint = "`runcast data create` stores one." if database.cap_mb() else f"{database.CAP_VARIABLE} turns storage off."
    raise InputError(f"There is no data set named '{key[:60]}'. {hint}")


def _history(connection: Connection, now: Status) -> list[Revision]:
    query = "SELECT number, time, author, change, undoes FROM revisions WHERE address = ? ORDER BY number"
    return [Revision(number, _local_time(time), *rest) for number, time, *rest in connection.execute(query, now[:1])]


def _local_time(stored: str) -> datetime.datetime:
    return datetime.datetime.fromisoformat(stored).astimezone()


def _require_revision(now: Status, revision: int) -> None:
    if not 1 <= revision <= now.revision:
        raise InputError(f"{now.title} has no revision {revision}. Its latest is {now.revision}.")


def _snapshots(connection: Connection, now: Status, *revisions: int) -> list[Snapshot]:
    for revision in revisions:
        _require_revision(now, revision)
    query = "SELECT delta FROM revisions WHERE address = ? AND number > ? AND number <= ? ORDER BY number"
    found = {0: Snapshot({})}
    # SQLite would take a NumPy integer for bytes, which it ranks above every number.
    for revision in sorted(set(revisions)):
        deltas = connection.execute(query, (now.address, int(previous := max(found)), int(revision))).fetchall()
        with _checked_for_damage(now):
            found[revision] = snapshot.replay((delta for (delta,) in deltas), found[previous])
    return [found[revision] for revision in revisions]


@contextmanager
def _checked_for_damage(now: Status) -> Iterator[None]:
    """Every record is compressed, and so carries a checksum."""
    try:
        yield
    except (zlib.error, LookupError):
        raise InputError(f"The stored copy of {now.title} is damaged. Restore the data folder from a backup.") from None


def _merged(base: Snapshot, mine: Snapshot, theirs: Snapshot, keep: Side | None, title: str) -> Snapshot:
    merged, disputed = snapshot.merge(base, mine, theirs, keep)
    if disputed and not keep:
        sides = (base, theirs, mine)
        rows = [(wording.cell_label(cell), *(wording.value(side, cell) for side in sides)) for cell in disputed]
        raise Conflict(pd.DataFrame(rows, columns=["cell", "before", "theirs", "mine"]))
    # Two edits that each add up may not do so together.
    return merged._replace(warnings=adding_up.checked(merged.dataset(title)).warnings)


def _substance(state: Snapshot) -> tuple[object, ...]:
    """A note that the data were edited is no change in itself."""
    return state.cells, {note for note in (*state.notes, *state.warnings) if note.kind != Kind.EDITED}


def _append(
    connection: Connection,
    address: str,
    before: Snapshot,
    after: Snapshot,
    author: str,
    change: str,
    undoes: int | None = None,
) -> None:
    delta = snapshot.delta(before, after)
    snapshot.replay([delta], before).dataset("These data")  # so that nothing is stored that would fail to open
    time = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    connection.execute(
        "INSERT INTO revisions SELECT ?1, count(*) + 1, ?2, ?3, ?4, ?5, ?6 FROM revisions WHERE address = ?1",
        (address, time, _one_line(author)[:MAX_TITLE], _one_line(change), undoes, delta),
    )


def _append_issue(connection: Connection, address: str, issue: Issue) -> None:
    record = zlib.compress(json.dumps(issue.to_json()).encode())
    connection.execute(
        "INSERT INTO issues SELECT ?1, count(*) + 1, ?2 FROM issues WHERE address = ?1", (address, record)
    )


def _one_line(text: str) -> str:
    return " ".join(re.sub("[\x00-\x1f\x7f\ud800-\udfff]", " ", text).split())


def _title(text: str) -> str:
    if not 0 < len(title := _one_line(text)) <= MAX_TITLE:
        raise InputError(f"A title needs from 1 to {MAX_TITLE} characters, and this one has {len(title)}.")
    return title


def _free_name(connection: Connection, name: str | None, address: str) -> str | None:
    if name is None:
        return None
    if not NAME.fullmatch(name) or uploads.ADDRESS.fullmatch(name.lower()):
        raise InputError(
            f"'{name[:60]}' cannot be a name. Use up to 60 letters, digits, hyphens or underscores, as in kenai-late."
        )
    if name.lower() in _RESERVED:
        raise InputError(f"The name {name} is reserved for Runcast's own data. Choose another.")
    if (holder := _status(connection, name)) and holder.address != address:
        raise InputError(f"There is already a data set named {holder.name}. Choose another name.")
    return name
