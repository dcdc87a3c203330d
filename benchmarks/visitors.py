"""A public server's processor time and memory when visitors open the issued Bristol Bay forecast at the same moment."""

import os
import shutil
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from subprocess import Popen, run

from benchmarks.client import peak_gigabytes, processor_seconds, visiting
from benchmarks.timing import report
from forecast_core import Settings, forecast, load
from forecast_core.reading import download
from tests.browser import driver

VISITORS = 50
METHODS = ("adfg", "ensemble", "best", "weighted")
RUNCAST = (sys.executable, "-m", "forecast_core")


def arrive_together(server: Popen, queries: list[str]) -> tuple[float, list[str]]:
    """The server's processor seconds until every visitor has its page, and the visitors' headlines."""
    with ExitStack() as stack:
        before = processor_seconds(server.pid)
        visitors = [stack.enter_context(visiting(server.url)) for _ in queries]
        for visitor, query in zip(visitors, queries, strict=True):
            visitor.ask(query)
        headlines = [visitor.headline() for visitor in visitors]
        return processor_seconds(server.pid) - before, headlines


def wait_until_idle(server: Popen) -> None:
    """After its first pages the server fits other methods' models, which must not be counted against later visitors."""
    before = -1.0
    while (now := processor_seconds(server.pid)) - before > 0.05:
        before = now
        time.sleep(3)


def main() -> None:
    choices = [(2026 - index // len(METHODS), METHODS[index % len(METHODS)]) for index in range(VISITORS)]
    with tempfile.TemporaryDirectory() as home:
        shutil.copytree(download.stored(), Path(home, download.folder().name))
        for command in ("data create bay bristol-bay", "issue bay"):
            run([*RUNCAST, *command.split()], env=os.environ | {"RUNCAST_HOME": home}, check=True, capture_output=True)
        with driver.running(home, (*RUNCAST, "serve", "bay", "--public", "--port")) as server:
            print(f"Starting the server: {processor_seconds(server.pid):.1f} processor seconds")
            cold, first = arrive_together(server, [""] * VISITORS)
            wait_until_idle(server)
            warm, second = arrive_together(server, [""] * VISITORS)
            print(f"{VISITORS} visitors, cold: {cold:.1f}; warm: {warm:.1f}; {peak_gigabytes(server.pid):.2f} GB")
            report("Cold against warm", cold / warm, 2, at_least=False)
            varied, headlines = arrive_together(server, [f"year={year}&method={method}" for year, method in choices])
            print(f"Each with another year or method: {varied:.1f}; {peak_gigabytes(server.pid):.2f} GB")
    bay = load("bristol-bay")
    expected = [(None, "ensemble")] * 2 * VISITORS + choices
    for (year, method), headline in zip(expected, [*first, *second, *headlines], strict=True):
        assert f"{forecast(bay, Settings(year=year, method=method)).total / 1e6:.1f} million" in headline, headline
    print("Every visitor saw its own forecast, and no error")


if __name__ == "__main__":
    main()
