"""The server's memory while a visitor steps `best` through the years of a 90-stock data set."""

import re
import tempfile
from pathlib import Path

import pandas as pd
from playwright.sync_api import sync_playwright

from forecast_core import load
from tests.browser import driver

COPIES, YEARS = 10, range(2025, 2001, -1)


def resident_gigabytes(pid: int) -> float:
    return int(re.findall(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1e6


if __name__ == "__main__":
    rows = load("simulated").to_long()
    own = rows[rows["stock"] != "all"]
    copies = [own.assign(stock=own["stock"] + f" {copy}") for copy in range(COPIES)]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        pd.concat([*copies, rows[rows["stock"] == "all"]]).to_csv(file := Path(folder, "many.csv"), index=False)
        with driver.running(folder, (*driver.SERVE[:-1], str(file), "--port")) as server:
            page, sizes = driver.launch(playwright).new_page(), []
            for year in YEARS:
                page.goto(f"{server.url}/?method=best&year={year}")
                driver.settle(page)
                sizes.append(resident_gigabytes(server.pid))
    print("Gigabytes after each year:", " ".join(f"{size:.2f}" for size in sizes))
    print(f"Growth over the first six years: {sizes[6] - sizes[0]:.2f}; over the last six: {sizes[-1] - sizes[-7]:.2f}")
