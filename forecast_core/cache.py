"""The one cache: shared by all threads, and bounded in bytes by `RUNCAST_CACHE_MB`.

Results share arrays: a forecast holds its models' predictions, which hold their inputs. Each array is charged
to the first entry that held it, and later entries are said to depend on that one. Using an entry also marks
what it depends on as used, so an array is never dropped from the count while another entry keeps it alive.
No lock is held while a result is computed, so one visitor's slow work never holds up another.
"""

from __future__ import annotations

import functools
import os
import sys
import threading
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from types import FunctionType, MethodType
from typing import Any, Generic, ParamSpec, TypeVar, overload

import numpy as np
import pandas as pd
from cachetools import Cache
from cachetools.keys import hashkey

from forecast_core.errors import InputError

BOUND_VARIABLE = "RUNCAST_CACHE_MB"
DEFAULT_MB = 500

_ENTRY_BYTES = 4096  # an allowance for an entry's small Python objects, which are not measured
_CELL_BYTES = 24  # for a cell of a DataFrame, which may hold a number or text
_PROTECTED_ENTRIES = 24
_LONGEST_TEXT, _TEXTS_KEPT = 200, 4096
_OWN_PACKAGES = ("forecast_core", "pages")
_NO_SIZE = frozenset({int, float, bool, type(None), slice, range})

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(eq=False)
class _Entry:
    key: Hashable
    value: Any
    size: int = _ENTRY_BYTES
    owned: list[Any] = field(default_factory=list)
    depends_on: dict[_Entry, None] = field(default_factory=dict)  # in order: each comes before what it depends on


class _Cache(Cache[Hashable, _Entry]):
    """Callers hold `_lock`. A page touches thousands of entries, so they are ordered by identity and not by key."""

    def __init__(self, most_bytes: int) -> None:
        super().__init__(most_bytes, getsizeof=lambda entry: entry.size)
        self.by_last_use: OrderedDict[_Entry, None] = OrderedDict()
        self.owners: dict[int, _Entry] = {}  # by the id of an object
        self.protected: deque[_Entry] = deque(maxlen=_PROTECTED_ENTRIES)

    def popitem(self) -> tuple[Hashable, _Entry]:
        key = next(iter(self.by_last_use)).key
        self.release(entry := self.pop(key))
        return key, entry

    def __setitem__(self, key: Hashable, entry: _Entry) -> None:
        super().__setitem__(key, entry)
        self.by_last_use[entry] = None

    def __delitem__(self, key: Hashable) -> None:
        del self.by_last_use[self[key]]
        super().__delitem__(key)

    def touch(self, entry: _Entry) -> None:
        for each in (entry, *entry.depends_on):
            if each in self.by_last_use:
                self.by_last_use.move_to_end(each)

    def charge(self, entry: _Entry, *objects: Any) -> None:
        """Add to an entry whatever these objects hold that no entry owns yet, and store it at its new size."""
        self.pop(entry.key, None)
        seen: set[int] = set()
        for each in objects:
            self._measure(entry, each, seen)
        if entry.size > self.maxsize:
            self.release(entry)
            return
        for each in (*self.protected, entry):
            self.touch(each)
        self[entry.key] = entry
        self.touch(entry)

    def _measure(self, entry: _Entry, item: Any, seen: set[int]) -> bool:
        """Whether the item holds any array or table. Only those that do are given an owner."""
        if type(item) in _NO_SIZE:
            return False
        if isinstance(item, str | bytes):
            entry.size += sys.getsizeof(item)
            return False
        if owner := self.owners.get(id(item)):
            if owner is not entry and owner not in entry.depends_on:
                for each in (owner, *owner.depends_on):
                    entry.depends_on.pop(each, None)
                    entry.depends_on[each] = None
            return True
        if id(item) in seen:
            return False
        seen.add(id(item))
        size, contents = _size_and_contents(item)
        entry.size += size
        holds_data = size > 0
        for each in contents:
            holds_data |= self._measure(entry, each, seen)
        if holds_data:
            self.owners[id(item)] = entry
            entry.owned.append(item)
        return holds_data

    def release(self, entry: _Entry) -> None:
        for item in entry.owned:
            del self.owners[id(item)]
        if entry in self.protected:
            self.protected.remove(entry)
        # Other entries may still list this one among those that they depend on.
        entry.key, entry.value, entry.owned, entry.depends_on = None, None, [], {}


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


_lock = threading.RLock()
_current: _Cache | None = None


def _cache() -> _Cache:
    global _current
    if _current is None:
        _current = _Cache(_bound_in_bytes())
    return _current


def clear() -> None:
    """Forget every result, and read the bound again at the next use."""
    global _current
    with _lock:
        _current = None


def forget(function: Callable[..., Any]) -> None:
    """Drop one cached function's results, when what it read has changed on disk."""
    with _lock:
        for key in [key for key in _cache() if isinstance(key, tuple) and key[0] is function]:
            _cache().release(_cache().pop(key))


def bytes_held() -> int:
    with _lock:
        return int(_cache().currsize)


def cached(function: Callable[P, T], protected: bool = False) -> Callable[P, T]:
    """Remember a pure function's results by its arguments, which must be hashable.

    The latest `protected` results, which someone waited for, are the last to be dropped.
    """

    @functools.wraps(function)
    def remembering(*args: P.args, **keywords: P.kwargs) -> T:
        key = hashkey(remembering, *args, *sorted(keywords.items()))
        hash(key)  # computed once and kept by the key; for a data set it takes too long to do under the lock
        with _lock:
            if entry := _cache().get(key):
                _cache().touch(entry)
                return entry.value
        value = function(*args, **keywords)
        with _lock:
            if entry := _cache().get(key):  # another thread finished first; later stages compare by identity
                return entry.value
            entry = _Entry(key, value)
            if protected:
                _cache().protected.append(entry)
            _cache().charge(entry, args, keywords, value)
        return value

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
    """An attribute computed on first use, and charged to the entry that holds its object.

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
        value = vars(instance).setdefault(self.name, self.function(instance))
        with _lock:
            if _current is not None and (entry := _current.owners.get(id(instance))):
                _current.charge(entry, value)
        return value
