"""The one cache: shared by all threads, and bounded in bytes by `RUNCAST_CACHE_MB`.

Results share arrays: a forecast holds its models' predictions, which hold their inputs. An object is therefore counted
once, however many results hold it. When the count passes the bound, the cache counts again from the latest result
backwards, and drops the results for which there is no room.

One thread computes a result while the others that need it wait. No lock is held meanwhile, so other work goes on.
"""

from __future__ import annotations

import functools
import itertools
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from types import FunctionType, MethodType
from typing import Any, Generic, ParamSpec, TypeVar, overload

import numpy as np
import pandas as pd
from cachetools.keys import hashkey

from forecast_core import progress
from forecast_core.errors import InputError

BOUND_VARIABLE = "RUNCAST_CACHE_MB"
DEFAULT_MB = 500

_ENTRY_BYTES = 4096  # an allowance for an entry's small Python objects, which are not measured
_CELL_BYTES = 24  # for a cell of a DataFrame, which may hold a number or text
# Shares of the bound. Trimming keeps the latest results until it reaches the first, and never passes the second.
_TRIM_TARGET, _TRIM_LIMIT = 0.7, 0.9
_PROTECTED_ENTRIES = 24
_LONGEST_TEXT, _TEXTS_KEPT = 200, 4096
_OWN_PACKAGES = ("forecast_core", "pages")
_NO_SIZE = frozenset({int, float, bool, type(None), slice, range})
_MISSING: Any = object()

P = ParamSpec("P")
T = TypeVar("T")

_lock = threading.RLock()
_clock = itertools.count()


@dataclass(eq=False)
class _Entry:
    key: tuple[Hashable, ...]  # the function, then its arguments
    value: Any
    last_use: int = field(default_factory=_clock.__next__)


class _Cache:
    """The stored results and their size in bytes. Callers hold `_lock`."""

    def __init__(self, bound: int) -> None:
        self.bound, self.size = bound, 0
        self.entries: dict[Hashable, _Entry] = {}
        self.counted: dict[int, Any] = {}  # every object included in `size`, by its id
        self.protected: deque[Hashable] = deque(maxlen=_PROTECTED_ENTRIES)

    def get(self, key: Hashable) -> Any:
        if (entry := self.entries.get(key)) is None:
            return _MISSING
        entry.last_use = next(_clock)
        return entry.value

    def add(self, entry: _Entry, protected: bool) -> None:
        self._store_if_room(entry, self.bound * _TRIM_LIMIT)
        if protected and entry.key in self.entries:
            self.protected.append(entry.key)
        if self.size > self.bound:
            self._trim()

    def add_attribute(self, instance: object, value: Any) -> None:
        """Count a value that an object has gained, if a stored result holds that object."""
        if id(instance) in self.counted:
            size, objects = _measure([value], self.counted)
            self.size += size
            self.counted |= objects
            if self.size > self.bound:
                self._trim()

    def forget(self, function: Callable[..., Any]) -> None:
        self.entries = {key: entry for key, entry in self.entries.items() if entry.key[0] is not function}
        self._trim(target=1, limit=1)

    def _store_if_room(self, entry: _Entry, room: float) -> None:
        size, objects = _measure([*entry.key[1:], entry.value], self.counted)
        if size + _ENTRY_BYTES <= room:
            self.entries[entry.key] = entry
            self.size += size + _ENTRY_BYTES
            self.counted |= objects

    def _trim(self, target: float = _TRIM_TARGET, limit: float = _TRIM_LIMIT) -> None:
        protected = set(self.protected)
        ranked = sorted(self.entries.values(), key=lambda entry: (entry.key in protected, entry.last_use), reverse=True)
        self.entries, self.counted, self.size = {}, {}, 0
        for entry in ranked:
            # A result that a kept one holds stays too. Dropping it would free nothing, and later stages are keyed on
            # its identity, so they could not be found again.
            if self.size < self.bound * target or id(entry.value) in self.counted:
                self._store_if_room(entry, self.bound * limit - self.size)
        self.protected = deque((key for key in self.protected if key in self.entries), _PROTECTED_ENTRIES)


def _measure(items: list[Any], counted: dict[int, Any]) -> tuple[int, dict[int, Any]]:
    """The bytes that the items hold beyond what is already counted, and the objects that hold them, by id."""
    total, found, pending = 0, {}, list(items)
    while pending:
        item = pending.pop()
        if isinstance(item, str | bytes):
            total += sys.getsizeof(item)
        elif type(item) not in _NO_SIZE and id(item) not in counted and id(item) not in found:
            found[id(item)] = item
            size, contents = _size_and_contents(item)
            total += size
            pending.extend(contents)
    return total, found


def _size_and_contents(item: Any) -> tuple[int, Iterable[Any]]:
    """The bytes of data in the item itself, and the objects inside it that may hold more."""
    if isinstance(item, np.ndarray):
        return (0, [item.base]) if isinstance(item.base, np.ndarray) else (item.nbytes, ())
    if isinstance(item, tuple | list | set | frozenset):
        return 0, item
    if isinstance(item, dict):
        return 0, list(item.values())
    if type(item).__module__.startswith(_OWN_PACKAGES):
        return 0, list(getattr(item, "__dict__", {}).values())
    if isinstance(item, pd.DataFrame | pd.Series):
        return item.size * _CELL_BYTES, ()
    if isinstance(item, FunctionType):
        return 0, [cell.cell_contents for cell in item.__closure__ or ()]
    if isinstance(item, MethodType):
        return 0, [item.__self__]
    if isinstance(item, functools.partial):
        return 0, [item.func, item.args, item.keywords]
    if hasattr(item, "to_plotly_json"):  # a figure keeps about 200 kB of objects beside its data
        return 200_000, [getattr(item, "_data", None)]
    return 0, ()


def _bound_in_bytes() -> int:
    text = os.environ.get(BOUND_VARIABLE) or str(DEFAULT_MB)
    try:
        if 1 <= float(text) < 1e9:
            return int(float(text) * 1e6)
    except ValueError:
        pass
    raise InputError(f"{BOUND_VARIABLE} is '{text[:40]}', but it must be a number of megabytes, 1 or more.")


_current: _Cache | None = None


def _cache() -> _Cache:
    global _current
    if _current is None:
        _current = _Cache(_bound_in_bytes())
    return _current


class _Computation:
    """A result that one thread is computing, and that other threads may wait for."""

    def __init__(self) -> None:
        self.thread = threading.get_ident()
        self.changed = threading.Condition(_lock)
        self.latest_report: tuple[float, str] | None = None
        self.ended = False
        self.value = _MISSING

    def report(self, done: float, text: str) -> None:
        with self.changed:
            self.latest_report = (done, text)
            self.changed.notify_all()

    def wait(self) -> Any:
        """The result, or `_MISSING` if the computing thread failed or was stopped.

        The work's progress goes to the waiting thread's listener too. That moves its progress bar, or, under
        `progress.refuse`, ends the wait as soon as the work proves to be slow.
        """
        relayed = None
        while True:
            with self.changed:
                while not self.ended and self.latest_report is relayed:
                    self.changed.wait()
                if self.ended:
                    return self.value
                relayed = self.latest_report
            if relayed:
                progress.report(*relayed)


_computations: dict[Hashable, _Computation] = {}


def _compute_once(key: Hashable, look_up: Callable[[], T], compute: Callable[[], T], store: Callable[[T], None]) -> T:
    """The stored result, or else the one that another thread is computing, or else a new one.

    An exception stays in the thread that met it, since it may be that visitor's own refusal or rerun. A waiting thread
    then takes over. Waits cannot form a cycle unless a result needs itself.
    """
    while True:
        with _lock:
            if (value := look_up()) is not _MISSING:
                return value
            if (computation := _computations.get(key)) is None:
                computation = _computations[key] = _Computation()
                break
        if computation.thread == threading.get_ident():
            raise RecursionError("A cached result needs itself.")
        if (value := computation.wait()) is not _MISSING:
            return value
    try:
        with progress.also_reporting(computation.report):
            computation.value = value = compute()
        with _lock:
            store(value)
        return value
    finally:
        with computation.changed:
            del _computations[key]
            computation.ended = True
            computation.changed.notify_all()


def clear() -> None:
    """Forget every result, and read the bound again at the next use."""
    global _current
    with _lock:
        _current = None


def forget(function: Callable[..., Any]) -> None:
    """Drop one cached function's results, when what it read has changed on disk."""
    with _lock:
        _cache().forget(function)


def bytes_held() -> int:
    with _lock:
        return _cache().size


def cached(function: Callable[P, T], protected: bool = False) -> Callable[P, T]:
    """Remember a pure function's results by its arguments, which must be hashable.

    The latest `protected` results, which someone waited for, are the last to be dropped.
    """

    @functools.wraps(function)
    def remembering(*args: P.args, **keywords: P.kwargs) -> T:
        key = hashkey(remembering, *args, *sorted(keywords.items()))
        hash(key)  # computed once and kept by the key; for a data set it takes too long to do under the lock
        return _compute_once(
            key,
            look_up=lambda: _cache().get(key),
            compute=lambda: function(*args, **keywords),
            store=lambda value: _cache().add(_Entry(key, value), protected),
        )

    return remembering


def cached_by_text(function: Callable[[str], T]) -> Callable[[str], T]:
    """For a small answer about a cell or header, asked for so often that `cached` would cost more than it saves.

    Only short texts are kept, and only so many, which bounds each such function at about a megabyte.
    """
    remembering = functools.lru_cache(maxsize=_TEXTS_KEPT)(function)

    @functools.wraps(function)
    def by_length(text: str) -> T:
        return remembering(text) if len(text) <= _LONGEST_TEXT else function(text)

    return by_length


class cached_attribute(Generic[T]):
    """An attribute computed once, on first use, and counted in the cache's size if a stored result holds its object.

    Python 3.11's `cached_property` would hold one lock for every instance of the class while it computes.
    """

    def __init__(self, function: Callable[[Any], T]) -> None:
        self.function, self.name, self.__doc__ = function, function.__name__, function.__doc__

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> cached_attribute[T]: ...

    @overload
    def __get__(self, instance: object, owner: type | None = None) -> T: ...

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self

        def store(value: T) -> None:
            vars(instance)[self.name] = value
            if _current is not None:
                _current.add_attribute(instance, value)

        return _compute_once(
            (self, id(instance)),
            look_up=lambda: vars(instance).get(self.name, _MISSING),
            compute=lambda: self.function(instance),
            store=store,
        )
