"""Start-up and repaint times in real Chromium on `bristol-bay`, beside a bare Streamlit page.

The argument is the number of new servers over which each median is taken: five by default.
"""

import itertools
import sys
import time

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.timing import report
from forecast_core.paths import home
from tests.browser import driver

# Run from its own folder, the bare page has Streamlit's defaults.
FOLDER = driver.ROOT / "benchmarks"
_FLAGS = ("--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port")
BARE = (sys.executable, "-m", "streamlit", "run", str(FOLDER / "bare_page.py"), *_FLAGS)
READING_SECONDS = 2  # before the first click, since the browser is still finishing the page when its chart appears
_FROM_MIXED, _FROM_ALL = ["All", "Recent", "Mixed"], ["Recent", "Mixed", "All"]
_BARE_CHOICES = itertools.cycle(_FROM_MIXED)
_METHODS = ["Ensemble", "Best recent model", "Weighted 1982", "ADF&G 1991"]
_TO_ENSEMBLE = [*_METHODS[1:], _METHODS[0]]
_RIVERS = ["Kvichak", "Wood", "Naknek"]
_PROPOSAL, _MILLIONS = "Upper goal", ["2.50", "3.50", "4.50", "4.00"]
_PROPOSED = 'method=ensemble&river=Wood&proposal=[["Wood",700000,4000000]]'
CASES = [
    ("", "Window", _FROM_ALL),
    ("", "Correction", ["Average", "Linear", "Quadratic", "AR(1)", "None", "Steady bias"]),
    ("?method=ensemble&chart=map", "Window", _FROM_ALL),
    ("?method=adfg", "Window", _FROM_MIXED),
    ("?method=adfg", "Method", _METHODS),
    ("?year=2022", "Method", _METHODS),
    ("?year=2021&method=best", "Window", _FROM_ALL),
    ("harvest?year=2020&view=record", "Window", _FROM_MIXED),
    ("harvest", "Method", _TO_ENSEMBLE),
    ("rivers", "River", [*_RIVERS, "Egegik"]),
    ("rivers?year=2025", "Window", _FROM_MIXED),
    ("hindcasts?year=2024", "Window", _FROM_MIXED),
    ("briefing?year=2023", "Window", _FROM_MIXED),
    ("in_season?season=2024", "Method", _TO_ENSEMBLE),
    ("productivity", "Window", _FROM_ALL),
    ("productivity?river=Egegik", "River", [*_RIVERS, "Egegik"]),
    ("models", "Window", _FROM_ALL),
    ("models", "River", [*_RIVERS, "Egegik"]),
    ("what_if?year=2019&pin={}", "Window", _FROM_MIXED),
    (f"goals?show=proposal&{_PROPOSED}", _PROPOSAL, _MILLIONS),
    (f"briefing?screen=long-run&changing=yes&{_PROPOSED}", _PROPOSAL, _MILLIONS),
]

# From the visitor's click until the script has ended, every chart shows the new choice, and a frame is painted.
_WATCH = """text => { window.repaint = new Promise(done => addEventListener('click', () => {
    const start = performance.now();
    const check = () => {
        const charts = [...document.querySelectorAll('.js-plotly-plot')];
        const ready = charts.length && charts.every(chart => chart.textContent.includes(text))
            && document.querySelector('[data-test-script-state=notRunning]');
        requestAnimationFrame(ready ? () => done(performance.now() - start) : check);
    };
    check();
}, {once: true, capture: true})); }"""
_WATCH_TYPING = _WATCH.replace("'click'", "'keydown'")
_WATCH_RIVER = _WATCH.replace("charts.every", "charts.some")


def change(page: Page, control: str, option: str) -> float:
    """Seconds to repaint after choosing `option`."""
    if control == _PROPOSAL:
        (box := page.get_by_role("textbox", name=control)).fill(f"{option}M")
        page.evaluate(_WATCH_TYPING, option)
        box.press("Enter")
        return float(page.evaluate("window.repaint")) / 1000
    if control in ("Method", "River"):
        page.get_by_role("combobox", name=control).click()
        target = page.get_by_role("option", name=option, exact=True)
    else:
        target = page.get_by_role("radiogroup", name=control).get_by_role("radio", name=option, exact=True)
    target.hover()
    shown = option if control == "River" else f"{'no' if option == 'None' else option} {control.lower()}"
    page.evaluate(_WATCH_RIVER if control == "River" else _WATCH, shown)
    target.click()
    return float(page.evaluate("window.repaint")) / 1000


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.goto(url)
    page.wait_for_selector(".js-plotly-plot .main-svg", timeout=120_000)
    return page


def start_up(browser: Browser, command: tuple[str, ...]) -> float:
    start = time.perf_counter()
    with driver.running(home(), command, FOLDER if command == BARE else driver.ROOT) as server:
        page = opened(browser, server.url)
        seconds = time.perf_counter() - start
        page.close()
    return seconds


def cycle(bare_page: Page, page: Page, control: str, options: list[str]) -> list[tuple[float, float]]:
    """Runcast's time and the bare page's for each option, twice over. The last option is in force at the start.

    A shared machine's speed drifts from second to second, so the two pages take turns.
    """
    driver.settle(page)
    time.sleep(READING_SECONDS)
    times = []
    for option in options * 2:
        time.sleep(0.3)
        ours = change(page, control, option)
        time.sleep(0.3)
        times.append((ours, change(bare_page, "Window", next(_BARE_CHOICES))))
    return times


def every_case(browser: Browser, bare_page: Page) -> list[list[tuple[float, float]]]:
    """On a new server, to which every choice is new."""
    found = []
    with driver.running(home()) as server:
        for path, control, options in CASES:
            with opened(browser, f"{server.url}/{path}") as page:
                found.append(cycle(bare_page, page, control, options))
    return found


def main(servers: int) -> None:
    with sync_playwright() as playwright:
        browser = driver.launch(playwright)
        starts = [[start_up(browser, command) for command in (BARE, driver.SERVE)] for _ in range(servers)]
        bare_start, our_start = np.median(starts, axis=0)
        print(f"To the first chart: bare page {bare_start:.2f} s, Runcast {our_start:.2f} s")
        report("Start-up", our_start / bare_start, 1.3, at_least=False)
        with driver.running(home(), BARE, FOLDER) as server, opened(browser, server.url) as bare_page:
            rounds = [every_case(browser, bare_page) for _ in range(servers)]
    for (path, control, options), times in zip(CASES, zip(*rounds, strict=True), strict=True):
        ours, bare = np.moveaxis(times, -1, 0)  # each is [round, click]
        bare = bare[:, len(options) :]  # before that, Runcast's work in the background could have slowed it
        ratios = ours / np.median(bare, axis=1, keepdims=True)
        new = np.median(ratios[:, : len(options) - 1], axis=0)
        print(f"/{path}, {control.lower()}: the bare page repaints in {np.median(bare):.3f} s")
        report("    Seen before", np.median(ratios[:, len(options) - 1 :]), 1.3, at_least=False)
        for option, ratio in zip(options, new, strict=False):
            report(f"    New: {option}", ratio, 2, at_least=False)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
