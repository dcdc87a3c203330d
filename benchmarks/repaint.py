"""Start-up and repaint times in real Chromium on `bristol-bay`, beside a bare Streamlit page."""

import statistics
import sys
import time

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.timing import report
from forecast_core.paths import home
from tests.browser import driver

# Run from its own folder, the bare page has Streamlit's defaults.
FOLDER = driver.ROOT / "benchmarks"
_FLAGS = ("--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port")
BARE = (sys.executable, "-m", "streamlit", "run", str(FOLDER / "bare_page.py"), *_FLAGS)
ROUNDS = 5
WINDOWS = ["All", "Recent", "Mixed"]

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
_WATCH_RIVER = _WATCH.replace("charts.every", "charts.some")


def change(page: Page, control: str, option: str) -> float:
    """Seconds to repaint after choosing `option`."""
    if control in ("Method", "River"):
        page.get_by_role("combobox", name=control).click()
        target = page.get_by_role("option", name=option, exact=True)
    else:
        target = page.get_by_role("radiogroup", name=control).get_by_role("radio", name=option, exact=True)
    target.hover()
    shown = f"{option}:" if control == "River" else f"{'no' if option == 'None' else option} {control.lower()}"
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


def cycle(page: Page, control: str, options: list[str], rounds: int = ROUNDS) -> tuple[list[float], list[float]]:
    """Times for options not seen before, and for those seen. The last option is the one in force at the start."""
    driver.settle(page)
    times = []
    for option in options * rounds:
        time.sleep(0.3)
        times.append(change(page, control, option))
    return times[: len(options) - 1], times[len(options) :]


def compare(bare_page: Page, page: Page, control: str, options: list[str]) -> tuple[float, float, float]:
    """The bare page's median time, and over it the median time for options seen before and the longest for new ones.

    A shared machine's speed drifts from minute to minute, so the bare page is timed just before and just after.
    """
    bare_page.bring_to_front()
    before = cycle(bare_page, "Window", WINDOWS, rounds=3)[1]
    page.bring_to_front()
    new, seen = cycle(page, control, options)
    bare_page.bring_to_front()
    bare = statistics.median(before + cycle(bare_page, "Window", WINDOWS, rounds=3)[1])
    return bare, statistics.median(seen) / bare, max(new) / bare


def main() -> None:
    methods = ["Ensemble", "Best recent model", "Weighted 1982", "ADF&G 1991"]
    cases = [
        ("", "Window", ["Recent", "Mixed", "All"]),
        ("", "Correction", ["Average", "Linear", "Quadratic", "AR(1)", "None"]),
        ("?method=adfg", "Window", WINDOWS),
        ("?method=adfg", "Method", methods),
        ("?year=2022", "Method", methods),
        ("?year=2021&method=best", "Window", ["Recent", "Mixed", "All"]),
        ("harvest?year=2020&view=record", "Window", WINDOWS),
        ("rivers", "River", ["Kvichak", "Wood", "Naknek", "Egegik"]),
        ("rivers?year=2025", "Window", WINDOWS),
        ("hindcasts?year=2024", "Window", WINDOWS),
        ("briefing?year=2023", "Window", WINDOWS),
    ]
    with sync_playwright() as playwright:
        browser = driver.launch(playwright)
        starts = [[start_up(browser, command) for command in (BARE, driver.SERVE)] for _ in range(ROUNDS)]
        bare_start, our_start = map(statistics.median, zip(*starts, strict=True))
        print(f"To the first chart: bare page {bare_start:.2f} s, Runcast {our_start:.2f} s")
        report("Start-up", our_start / bare_start, 1.3, at_least=False)
        with driver.running(home(), BARE, FOLDER) as bare_server, driver.running(home()) as server:
            bare_page = opened(browser, bare_server.url)
            for path, control, options in cases:
                with opened(browser, f"{server.url}/{path}") as page:
                    bare, seen, new = compare(bare_page, page, control, options)
                where = f"/{path}, {control.lower()}"
                print(f"{where}: the bare page repaints in {bare:.3f} s")
                report("    Seen before, median", seen, 1.5, at_least=False)
                # In a past year, `best` must first fit all of its models.
                fits_many = "year=" in path and (control == "Method" or "method=best" in path)
                report("    New, slowest", new, 2 if fits_many else 1.5, at_least=False)


if __name__ == "__main__":
    main()
