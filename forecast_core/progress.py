"""Slow work says how far it has got, and can be held back until someone asks for it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from forecast_core import access
from forecast_core.errors import InputError

Listener = Callable[[float, str], object]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class NotPrepared(InputError):
    """Slow work is needed that nobody has asked for."""


def report(done: float, text: str) -> None:
    """Call before and during slow work that no cache can spare. `done` runs from 0 to 1.

    A visitor to a public server is stopped here, whatever the listener.
    """
    if access.is_visitor():
        raise NotPrepared(f"This takes a while, and only an editor can start it. Still to do: {text}.")
    if listener := _listener.get():
        listener(done, text)


@contextmanager
def reporting(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def also_reporting(listener: Listener) -> AbstractContextManager[None]:
    """Add a listener after the present one, which may still refuse the work before the new one hears of it."""
    present = _listener.get()

    def both(done: float, text: str) -> None:
        if present:
            present(done, text)
        listener(done, text)

    return reporting(both)


def refuse(done: float, text: str) -> None:
    """A listener under which slow work does not start."""
    raise NotPrepared(f"This takes a while, so it runs only when you ask. Still to do: {text}.")
