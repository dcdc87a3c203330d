"""The calls that a page made into the core, noted so that they can be made again for another choice.

Calls made again only fill the cache. A page never reads their results, so a wrong guess costs time and nothing else.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import streamlit as st

T = TypeVar("T")


class Step(NamedTuple):
    function: Callable[..., Any]
    args: tuple[Any, ...]
    result: Any


@dataclass
class Steps:
    made: list[Step] = field(default_factory=list)
    swaps: list[tuple[str, str]] = field(default_factory=list)  # a menu's choice, and another that it offers

    def with_swap(self, old: object, new: object) -> Iterator[None]:
        """Repeat each call that took `old`, or took what came of it. Yields before each one."""
        swapped = {_identity(old): new}
        for function, args, result in self.made:
            if not any(_identity(each) in swapped for each in args):
                continue
            yield
            args = tuple(swapped.get(_identity(each), each) for each in args)
            # The page's age or model may not exist under this choice. A visitor who makes it meets any fault.
            with suppress(Exception):
                other = function(*args)
                if not isinstance(result, int | float | None):  # these may be equal by chance
                    swapped[_identity(result)] = other


def start() -> None:
    st.session_state["steps"] = Steps()


def take() -> Steps:
    taken: Steps = st.session_state.pop("steps", Steps())
    return taken


def noted(function: Callable[..., T], *args: Any) -> T:
    """`function(*args)`. It must change nothing but the cache."""
    result = function(*args)
    st.session_state.get("steps", Steps()).made.append(Step(function, args, result))
    return result


def offer(chosen: str, options: Iterable[str]) -> None:
    """Say that the page would make the same calls for each of a menu's other options."""
    st.session_state.get("steps", Steps()).swaps += [(chosen, each) for each in options if each != chosen]


def _identity(value: object) -> Hashable:
    """A name comes back from a menu as a copy, so text is known by what it says."""
    return value if isinstance(value, str) else id(value)
