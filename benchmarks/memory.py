"""The server's memory while a visitor steps `best` through the years of a 90-stock data set."""

import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.client import processor_seconds, resident_gigabytes, visiting
from forecast_core import load
from tests.browser import driver

COPIES, YEARS = 10, range(2025, 2001, -1)


if __name__ == "__main__":
    rows = load("simulated").to_long()
    own = rows[rows["stock"] != "all"]
    copies = [own.assign(stock=own["stock"] + f" {copy}") for copy in range(COPIES)]
    with tempfile.TemporaryDirectory() as folder:
        pd.concat([*copies, rows[rows["stock"] == "all"]]).to_csv(file := Path(folder, "many.csv"), index=False)
        with driver.running(folder, (*driver.SERVE[:-1], str(file), "--port")) as server:
            sizes = []
            for year in YEARS:
                with visiting(server.url) as visitor:
                    visitor.ask(f"method=best&year={year}")
                    visitor.headline()
                sizes.append(resident_gigabytes(server.pid))
            print(f"Processor seconds: {processor_seconds(server.pid):.0f}")
    print("Gigabytes after each year:", " ".join(f"{size:.2f}" for size in sizes))
    print(f"Growth over the first six years: {sizes[6] - sizes[0]:.2f}; over the last six: {sizes[-1] - sizes[-7]:.2f}")
