"""Whether the store keeps every acknowledged revision through kills, a full disk and simultaneous writers.

    python -m benchmarks.durability [--kills 100] [--small-disk DIR]

Without `--small-disk`, a folder on a drive of about 1 MB, a limit on file size stands in for the full disk. Linux only.
"""

import argparse
import multiprocessing
import os
import random
import resource
import sqlite3
import tempfile
import time
from collections.abc import Iterable
from contextlib import closing
from itertools import count
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

import numpy as np
import pandas as pd

from forecast_core import Dataset, cache, load
from forecast_core.data import daily
from forecast_core.storage import database, store

RIVERS = [f"River {number}" for number in range(400)]  # so that one revision spans several of SQLite's pages
FIRST_DAY = pd.Timestamp("2000-01-01")
Acknowledged = dict[int, int]  # each paste's revision


def _counts(paste: int) -> pd.DataFrame:
    values = np.random.default_rng(paste).uniform(0, 1e6, len(RIVERS))
    return daily.rows(RIVERS, daily.CATCH, FIRST_DAY + pd.Timedelta(days=paste), values)


def _create() -> str:
    table = pd.DataFrame({"stock": ["Creek"], "measure": "return", "year": 2000, "age": "1.2", "value": 1.0})
    return store.create(Dataset.from_long(table)).address


def _write(address: str, pastes: Iterable[int], pipe: Connection, file_limit: int | None) -> None:
    """Every edit starts from the first revision, so all but one of them have to be merged."""
    if file_limit:
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit, file_limit))
    first = store.read(address, 1).dataset
    try:
        for paste in pastes:
            pipe.send((paste, store.edit(address, first.with_daily(_counts(paste)), 1, change=str(paste)).revision))
    except database.NotStored:
        raise SystemExit(2) from None


def _start(address: str, pastes: Iterable[int], file_limit: int | None = None) -> tuple[BaseProcess, Connection]:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_write, args=(address, pastes, sender, file_limit))
    process.start()
    sender.close()
    return process, receiver


def _finish(process: BaseProcess, receiver: Connection) -> Acknowledged:
    process.join()
    acknowledged = {}
    with receiver:
        while True:
            try:
                paste, revision = receiver.recv()
            except EOFError:
                return acknowledged
            acknowledged[paste] = revision


def verify(address: str, acknowledged: Acknowledged) -> int:
    """Raises unless the data are just the history's pastes, the acknowledged among them. Returns their number."""
    cache.clear()
    stored = {int(revision.change): revision.number for revision in store.history(address)[1:]}
    assert acknowledged.items() <= stored.items(), "an acknowledged revision is lost"
    dataset = store.read(address).dataset
    expected = dataset.with_daily(pd.concat(map(_counts, stored)) if stored else _counts(0)[:0])
    assert dataset == expected, "a revision is torn"
    with closing(sqlite3.connect(database.path())) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    return len(stored)


def kills(times: int) -> tuple[int, int]:
    """Kill a writer just after its journal appears. Returns the revisions acknowledged, and the kills in mid-commit."""
    chance, revisions, interrupted = random.Random(1), 0, 0
    journal = f"{database.path()}-journal"
    for kill in range(times):
        if kill % 10 == 0:
            address, acknowledged = _create(), Acknowledged()
        process, receiver = _start(address, count(kill * 100))
        assert receiver.poll(60), "the writer could not store after the last kill"
        while not os.path.exists(journal) and process.is_alive():
            time.sleep(0.0002)
        time.sleep(chance.uniform(0, 0.004))
        process.kill()
        new = _finish(process, receiver)
        interrupted, revisions = interrupted + os.path.exists(journal), revisions + len(new)
        acknowledged |= new
        verify(address, acknowledged)
    return revisions, interrupted


def full_disk(file_limit: int | None) -> int:
    """Write until the disk refuses. Returns the revisions acknowledged."""
    process, receiver = _start(address := _create(), count(), file_limit)
    acknowledged = _finish(process, receiver)
    assert process.exitcode == 2, "the refusal was not a message"
    assert verify(address, acknowledged) == len(acknowledged)
    return len(acknowledged)


def writers(processes: int, pastes: int) -> int:
    """Returns the revisions stored."""
    address, acknowledged = _create(), Acknowledged()
    for writer in [_start(address, range(n * pastes, (n + 1) * pastes)) for n in range(processes)]:
        acknowledged |= _finish(*writer)
    assert len(acknowledged) == processes * pastes, "a writer was refused"
    return verify(address, acknowledged)


def season_of_pastes(dataset: Dataset) -> int:
    """The bytes in the database after 45 days of daily and cumulative counts for five districts."""
    address, values = store.create(dataset).address, np.random.default_rng(1)
    series = [(f"District {number}", measure) for number in range(5) for measure in daily.FISH]
    for revision, date in enumerate(pd.date_range("2100-06-17", periods=45), 1):
        names, measures = zip(*series, strict=True)
        dataset = daily.with_days_added(
            dataset, daily.rows(names, measures, date, values.integers(0, 5e6, len(series)))
        )
        store.edit(address, dataset, revision)
    return database.path().stat().st_size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--small-disk")
    given, bay = parser.parse_args(), load("bristol-bay")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RUNCAST_HOME"] = f"{folder}/kills"
        revisions, interrupted = kills(given.kills)
        print(f"{given.kills} kills, {interrupted} in mid-commit: all {revisions} acknowledged revisions are whole")
        os.environ["RUNCAST_HOME"] = given.small_disk or f"{folder}/full"
        print(f"A full disk: all {full_disk(None if given.small_disk else 200_000)} acknowledged revisions are whole")
        os.environ["RUNCAST_HOME"] = f"{folder}/writers"
        print(f"Four writers: all {writers(4, 25)} revisions are whole")
        os.environ["RUNCAST_HOME"] = f"{folder}/season"
        print(f"Bristol Bay with 45 daily pastes: {season_of_pastes(bay) / 1000:.0f} kB")


if __name__ == "__main__":
    main()
