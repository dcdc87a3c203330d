"""Ten visitors at once on `bristol-bay`, each with other settings and one with an upload, for 200 changes."""

import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.repaint import opened
from forecast_core import Dataset, Settings, forecast, load
from forecast_core.reading import download
from forecast_core.reading.templates import template
from forecast_core.settings import CORRECTIONS, WINDOWS
from forecast_core.topics.run.sentences import run_headline
from tests.browser import driver

VISITORS, ROUNDS = 10, 20
METHODS = ("adfg", "ensemble", "best", "weighted")

_CLICK = """([group, option, expected]) => { window.repaint = new Promise(done => {
    const start = performance.now();
    [...document.querySelectorAll(`[aria-label="${group}"] button`)].find(b => b.innerText.trim() == option).click();
    const timer = setInterval(() => {
        const charts = [...document.querySelectorAll('.js-plotly-plot')];
        const ready = charts.some(chart => chart.textContent.replace(/ /g, '').includes(expected))
            && document.querySelector('[data-test-script-state=notRunning]');
        if (ready || performance.now() - start > 30000) { clearInterval(timer); done(performance.now() - start); }
    }, 20);
}); }"""


class Visitor:
    def __init__(self, page: Page, dataset: Dataset, **settings: object) -> None:
        self.page, self.dataset, self.settings = page, dataset, settings
        self.just_turned = False

    def click(self) -> None:
        """Go on to the next correction, or after the last of them to the next window."""
        now = forecast(self.dataset, Settings(**self.settings)).settings
        name, options = (
            ("window", WINDOWS) if now.correction == "ar1" and not self.just_turned else ("correction", CORRECTIONS)
        )
        self.just_turned = name == "window"
        keys = list(options)
        self.settings[name] = chosen = keys[(keys.index(getattr(now, name)) + 1) % len(keys)]
        shown = f"{'no' if chosen == 'none' else options[chosen]} {name}"  # the stamp may break a line in it
        self.page.evaluate(_CLICK, [name.capitalize(), options[chosen], shown.replace(" ", "")])

    def seconds(self) -> float:
        return float(self.page.evaluate("window.repaint")) / 1000

    def check(self) -> None:
        """The visitor sees its own number, and no error."""
        result = forecast(self.dataset, Settings(**self.settings))
        expect(self.page.locator(".rc-headline")).to_have_text(run_headline(result))
        driver.settle(self.page)


def megabytes(pid: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) / 1024


def main() -> None:
    bay = load("bristol-bay")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        shutil.copytree(download.folder(), Path(folder) / download.folder().name)
        (upload := Path(folder) / "private-creek.csv").write_bytes(template("brood-table", "csv"))
        browser = driver.launch(playwright)
        with driver.running(folder) as server:
            page = browser.new_page()
            page.goto(f"{server.url}/data")
            page.locator("input[type=file]").first.set_input_files(upload)
            expect(page.locator(".rc-headline")).to_contain_text("1 stock")
            driver.go_to(page, "Forecast")
            expect(page.get_by_role("radiogroup", name="Correction")).to_be_visible()
            visitors = [Visitor(page, load(upload), method="ensemble")]
            alone = []
            for _ in range(7):
                visitors[0].check()
                visitors[0].click()
                alone.append(visitors[0].seconds())
            for index in range(1, VISITORS):
                year, method = 2027 - index, METHODS[index % len(METHODS)]
                visitors.append(
                    Visitor(
                        opened(browser, f"{server.url}/?year={year}&method={method}"), bay, year=year, method=method
                    )
                )

            together, memory = [], []
            for _ in range(ROUNDS):
                time.sleep(0.3)
                for visitor in visitors:
                    visitor.click()
                together += [visitor.seconds() for visitor in visitors]
                for visitor in visitors:
                    visitor.check()
                memory.append(megabytes(server.pid))
            for visitor in visitors[1:]:
                visitor.page.get_by_role("combobox", name="Data set").click()
                expect(visitor.page.get_by_role("option", name="Simulated bay")).to_be_visible()
                expect(visitor.page.get_by_role("option", name="private-creek")).to_have_count(0)
    one, ten = statistics.median(alone), statistics.median(together)
    print(f"{len(together)} changes with no error; every visitor saw its own numbers, and only one saw the upload")
    print(f"Median repaint: alone {one:.2f} s, ten at once {ten:.2f} s ({ten / one:.1f} times)")
    print("Server memory after every 20 changes, MB:", *(f"{each:.0f}" for each in memory[1::2]))


if __name__ == "__main__":
    main()
