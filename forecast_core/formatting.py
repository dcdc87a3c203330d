"""Numbers and lists as people write them."""

import math
from collections.abc import Iterable
from itertools import groupby

UNKNOWN = "–"


def fish(value: float) -> str:
    """Three significant figures: 31.9 million, 465,000, 87."""
    if not math.isfinite(value):
        return UNKNOWN
    rounded = float(f"{value:.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(rounded) >= size:
            scaled = abs(rounded) / size
            return f"{rounded / size:,.{2 if scaled < 10 else 1 if scaled < 100 else 0}f} {word}".replace("-", "−")
    return f"{round(rounded):,}".replace("-", "−")


def span(lower: float, upper: float) -> str:
    """24.0 to 39.8 million."""
    if not math.isfinite(lower + upper):
        return UNKNOWN
    low, high = fish(lower), fish(upper)
    return f"{low.removesuffix(' million') if high.endswith(' million') else low} to {high}"


def unit(largest: float) -> tuple[float, str]:
    """The divisor and name of the unit that suits counts up to `largest`."""
    if largest >= 2e6:
        return 1e6, "millions of fish"
    return (1e3, "thousands of fish") if largest >= 1e5 else (1.0, "fish")


def against(value: float, base: float) -> str:
    """12% above."""
    change = round(100 * (value / base - 1)) if base > 0 else None
    if change is None:
        return "above" if value > 0 else "level with"
    return f"{abs(change)}% {'above' if change > 0 else 'below'}" if change else "level with"


def listed(names: Iterable[object], most: int = 9) -> str:
    """Wood, Igushik and Togiak."""
    items = [str(name) for name in names]
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def chance(percent: float) -> str:
    """Never 0% or 100%: no forecast is that sure."""
    return "<1%" if percent < 1 else ">99%" if percent > 99 else f"{percent:.0f}%"


def signed_fish(value: float) -> str:
    return f"+{fish(value)}" if value > 0 else fish(value)


def level_label(level: float) -> str:
    return f"{100 * level:g}% range"


def period(years: Iterable[int]) -> str:
    """2006-2025, from the first year to the last."""
    first, *later = sorted(years)
    return f"{first}-{later[-1]}" if later else str(first)


def spans(numbers: Iterable[int]) -> str:
    """1986, 1990-1994 and 2001."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(set(numbers))), lambda p: p[1] - p[0])]
    return listed(map(period, runs))


def lean(bias: float) -> str:
    """A mean percent error in words: ran 12% low on average."""
    return f"ran {abs(bias):.0f}% {'low' if bias < 0 else 'high'} on average" if abs(bias) >= 0.5 else "had no bias"


def counted(count: int, noun: str) -> str:
    """1 year, or 12 years."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
