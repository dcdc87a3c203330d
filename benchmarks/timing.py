"""Timing for the benchmarks. Only ratios measured in one run mean anything."""

import time
from collections.abc import Callable

from forecast_core import cache


def cold_seconds(work: Callable[[], object], repeats: int = 7) -> float:
    """The best of several runs, each with every cache empty."""
    times = []
    for _ in range(repeats):
        cache.clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(what: str, ratio: float, target: float, at_least: bool = True) -> None:
    met = ratio >= target if at_least else ratio <= target
    print(
        f"{what}: {ratio:,.2f} times ({'at least' if at_least else 'at most'} {target:g}: {'met' if met else 'MISSED'})"
    )
