"""Stocks that contain others, as a count at a dam contains the runs bound for the rivers above it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING

from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.notes import Kind, Note, Severity

if TYPE_CHECKING:
    from forecast_core.data.dataset import Stock


def contents(stocks: Iterable[Stock]) -> dict[str, set[str]]:
    """For each stock that contains any, the names of all the stocks inside it, directly or through another."""
    stated = {stock.name: stock.contains for stock in stocks if stock.contains}
    found: dict[str, set[str]] = {}
    for name, parts in stated.items():
        inside, waiting = found.setdefault(name, set()), list(parts)
        while waiting:
            if (part := waiting.pop()) not in inside:
                inside.add(part)
                waiting += stated.get(part, ())
    return found


def outermost(stocks: Sequence[Stock], members: Iterable[int]) -> list[int]:
    """These positions among `stocks`, less any that is inside another of them. Their sum counts no fish twice."""
    members, inside = list(members), contents(stocks)
    counted = {part for index in members for part in inside.get(stocks[index].name, ())}
    return [index for index in members if stocks[index].name not in counted]


def check(stocks: Sequence[Stock], with_returns: Collection[str], place: str) -> None:
    """Data with no returns may be facts to add to another data set, so their names cannot be checked yet."""
    inside = contents(stocks)
    for stock in stocks:
        named = (stock.name, *stock.contains) if stock.contains and with_returns else ()
        if unknown := [name for name in named if name not in with_returns]:
            raise InputError(
                f"{place}: {stock.name} is said to contain {listed(stock.contains)}, but no stock named "
                f"'{unknown[0]}' has returns."
            )
        if stock.name in inside.get(stock.name, ()):
            circle = [name for name in inside if name in inside[stock.name] and stock.name in inside[name]]
            cause = (
                f"{listed(circle)} cannot contain each other" if circle[1:] else f"{stock.name} cannot contain itself"
            )
            raise InputError(f"{place}: {cause}.")
    for first, second in combinations(inside, 2):
        if (shared := inside[first] & inside[second]) and first not in inside[second] and second not in inside[first]:
            raise InputError(
                f"{place}: {first} and {second} both contain {listed(sorted(shared))}, so their sum would count those "
                "fish twice. If one of the two contains the other, say so."
            )


def notes(stocks: Sequence[Stock]) -> Iterator[Note]:
    """What the total leaves out."""
    inside = contents(stocks)
    for index in outermost(stocks, range(len(stocks))):
        if parts := sorted(inside.get(name := stocks[index].name, ())):
            yield Note(
                f"{listed(parts)} {'are' if parts[1:] else 'is'} part of {name}, and so not added to the total again.",
                Kind.LEFT_OUT,
                Severity.WARNING,
                name,
            )
