"""Who may do what. On a public server every thread is a visitor's, unless it is known to act for an editor.

Anywhere else, which includes the command line and the Python API, everything is allowed.
"""

import os
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from forecast_core.errors import InputError

_PUBLIC_VARIABLE = "RUNCAST_PUBLIC"  # what visitors may open, one name to a line

T = TypeVar("T")


class NotAllowed(InputError):
    """A visitor to a public server asked for something that only an editor may do."""


class Editor(NamedTuple):
    name: str  # as the history gives it
    expires: float  # in seconds since 1970

    @property
    def expired(self) -> bool:
        return time.time() >= self.expires


def _nobody() -> Editor | None:
    return None


identify: Callable[[], Editor | None] = _nobody  # the dashboard puts here a function that says whose thread this is
_acting_for: ContextVar[Editor | None] = ContextVar("acting_for", default=None)


def make_public(names: Sequence[str]) -> None:
    """From now on, this process serves visitors, who may open only these data."""
    os.environ[_PUBLIC_VARIABLE] = "\n".join(names)


def is_public() -> bool:
    return _PUBLIC_VARIABLE in os.environ


def editor_from(claims: Mapping[str, Any], addresses: Collection[str]) -> Editor | None:
    """The editor that an OpenID Connect ID token's claims describe, if the provider has verified a listed address."""
    email, expires = claims.get("email"), claims.get("exp")
    verified = claims.get("email_verified") in (True, "true")  # Apple and Amazon send it as text
    if not (verified and isinstance(email, str) and isinstance(expires, int | float)):
        return None
    if email.lower() not in {address.strip().lower() for address in addresses}:
        return None
    # People choose their own names, so the address is always there.
    return Editor(f"{str(name)[:50]} ({email})" if (name := claims.get("name")) else email, expires)


def editor() -> Editor | None:
    """The editor for whom this thread acts, while the sign-in lasts."""
    found = _acting_for.get() or identify()
    return found if found and not found.expired else None


def is_visitor() -> bool:
    return is_public() and not editor()


def require_editor(action: str) -> None:
    """`action` completes "Only an editor can"."""
    if is_visitor():
        raise NotAllowed(f"Only an editor who is signed in can {action} on this server.")


def may_open(*keys: str | None) -> bool:
    """Whether this thread may open the data that go by these keys, such as a name and an address."""
    public = os.environ.get(_PUBLIC_VARIABLE, "").lower().splitlines()
    return any(key and key.lower() in public for key in keys) or not is_visitor()


def with_present_rights(work: Callable[[], T]) -> Callable[[], T]:
    """`work`, to be run later by another thread with this one's rights. They still end when the sign-in does."""
    present = editor()

    def run() -> T:
        token = _acting_for.set(present)
        try:
            return work()
        finally:
            _acting_for.reset(token)

    return run
