"""Age labels: European (`1.2`), total (`4`), ocean (`.2`), or `all` where there is none."""

import re
from collections.abc import Collection

from forecast_core.formatting import listed

ALL = "all"
PINK = "2"  # the age at which every pink salmon returns
_LABEL = re.compile(r"\d\.\d|\.\d|[1-9]\d?|all")


def is_age(label: str) -> bool:
    return _LABEL.fullmatch(label) is not None


def freshwater(age: str) -> int | None:
    """Winters in fresh water, where the label says."""
    before, dot, _ = age.partition(".")
    return int(before) if dot and before else None


def ocean(age: str) -> int | None:
    """Winters at sea, where the label says."""
    _, dot, after = age.partition(".")
    return int(after) if dot else None


def total(age: str) -> int | None:
    """Years from brood to return, where the label says."""
    if age.isdigit():
        return int(age)
    fresh, sea = freshwater(age), ocean(age)
    return None if fresh is None or sea is None else fresh + sea + 1


def younger_sibling(age: str) -> str | None:
    """The age at which fish of the same brood came back one year earlier."""
    if age.isdigit():
        return str(int(age) - 1) if int(age) > 1 else None
    sea = ocean(age)
    return f"{age.partition('.')[0]}.{sea - 1}" if sea else None


def is_younger(age: str, than: str) -> bool:
    """By winters at sea, or by total age where a label does not give them."""
    measure = total if ocean(age) is None or ocean(than) is None else ocean
    return (measure(age) or 0) < (measure(than) or 0)


def may_be_two(age: str) -> bool:
    """Whether fish of this label may be pink salmon, which all return at two years."""
    return age in (ALL, ".1") or total(age) == total(PINK)


def in_words(labels: Collection[str]) -> str:
    """ages 1.2 and 1.3."""
    return f"{'age' if len(labels) == 1 else 'ages'} {listed(sorted(labels, key=order))}"


def of_stock(stock: str, age: str) -> str:
    """Egegik, age 1.3; or the stock alone, where it is forecast as a whole."""
    return stock if age == ALL else f"{stock}, age {age}"


def order(age: str) -> tuple[bool, int, int, str]:
    """Sort key giving the reports' order: 1.2, 2.2, 1.3, 2.3, with `all` last."""
    return age == ALL, ocean(age) or 0, total(age) or 0, age
