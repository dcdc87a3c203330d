"""The server's processor time when visitors open the Forecast page of `bristol-bay` at the same moment.

An argument names another checkout to serve, for comparison.
"""

import sys
from contextlib import ExitStack
from subprocess import Popen

from benchmarks.client import processor_seconds, resident_gigabytes, visiting
from forecast_core import Settings, forecast, load
from forecast_core.paths import home
from tests.browser import driver

VISITORS = 20
METHODS = ("adfg", "ensemble", "best", "weighted")


def arrive_together(server: Popen, queries: list[str]) -> tuple[float, list[str]]:
    """The server's processor seconds until every visitor has its page, and the visitors' headlines."""
    with ExitStack() as stack:
        visitors = [stack.enter_context(visiting(server.url)) for _ in queries]
        before = processor_seconds(server.pid)
        for visitor, query in zip(visitors, queries, strict=True):
            visitor.ask(query)
        headlines = [visitor.headline() for visitor in visitors]
        return processor_seconds(server.pid) - before, headlines


def main() -> None:
    checkout = sys.argv[1] if len(sys.argv) > 1 else driver.ROOT
    choices = [(2026 - index // len(METHODS), METHODS[index % len(METHODS)]) for index in range(VISITORS)]
    with driver.running(home(), cwd=checkout) as server:
        alone, _ = arrive_together(server, [""])
    with driver.running(home(), cwd=checkout) as server:
        cold, first = arrive_together(server, [""] * VISITORS)
        warm, second = arrive_together(server, [""] * VISITORS)
        varied, headlines = arrive_together(server, [f"year={year}&method={method}" for year, method in choices])
        memory = resident_gigabytes(server.pid)
    assert len({*first, *second}) == 1
    bay = load("bristol-bay")
    for (year, method), headline in zip(choices, headlines, strict=True):
        assert f"{forecast(bay, Settings(year=year, method=method)).total / 1e6:.1f} million" in headline, headline
    print(f"One visitor, cold server: {alone:.1f} processor seconds")
    print(f"{VISITORS} visitors, cold server: {cold:.1f} ({cold / alone:.1f} times one); warm server: {warm:.1f}")
    print(f"{VISITORS} visitors with a different year or method: {varied:.1f}, and every one saw its own forecast")
    print(f"The server then holds {memory:.2f} GB")


if __name__ == "__main__":
    main()
