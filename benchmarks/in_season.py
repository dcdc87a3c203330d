"""The in-season forecast on `bristol-bay`: its record, the time to hindcast it, and the slider beside a bare page."""

import itertools
import statistics
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.repaint import BARE, FOLDER, change, opened
from benchmarks.timing import cold_seconds, report
from forecast_core import Settings, forecast, load
from forecast_core.data.daily import day_and_month
from forecast_core.inseason.season import DEFAULT_METHOD
from forecast_core.inseason.table import forecast_in_season
from forecast_core.paths import home
from forecast_core.topics.in_season.numbers import season_record
from tests.browser import driver

SEASONS = range(2005, 2026)
DAYS = (171, 176, 181, 185, 189, 193, 197)
FIRST_DAY, STEPS = 1, 12  # of July

# From the key press until the script has ended, every chart shows the new day, and a frame is painted.
_WATCH = """text => { window.repaint = new Promise(done => addEventListener('keydown', () => {
    const start = performance.now();
    const check = () => {
        const titles = [...document.querySelectorAll('.js-plotly-plot .gtitle')];
        const ready = titles.length && titles.every(title => title.textContent.endsWith(text))
            && document.querySelector('[data-test-script-state=notRunning]');
        requestAnimationFrame(ready ? () => done(performance.now() - start) : check);
    };
    check();
}, {once: true, capture: true})); }"""


def step(page: Page, key: str, day: int) -> float:
    """Seconds to repaint after moving the slider one day."""
    time.sleep(0.3)
    page.evaluate(_WATCH, f" {day} July")
    page.keyboard.press(key)
    return float(page.evaluate("window.repaint")) / 1000


def main() -> None:
    dataset, settings = load("bristol-bay"), Settings(method=DEFAULT_METHOD)
    found = season_record(dataset, settings)
    assert found is not None
    print(f"{found.years[0]}-{found.years[-1]}: the bay's MAPE and bias, the districts' MAPE, and ranges that held")
    for day in (0, *DAYS):
        label = day_and_month(found.seasons[0].date(day)) if day else "Preseason"
        print(
            f"{label:>10} {found.mape[day]:5.1f} {found.mpe[day]:+5.1f} {found.district_mape[day]:5.1f} "
            f"{found.coverage[day]:4.0f}%"
        )
    every_day = cold_seconds(lambda: forecast_in_season(dataset, seasons=SEASONS), repeats=3)
    preseason = cold_seconds(lambda: forecast(dataset, settings).lower, repeats=3)
    print(f"Every day of {len(SEASONS)} seasons: {every_day:.2f} s, {every_day / preseason:.1f} preseason forecasts")

    with (
        sync_playwright() as playwright,
        driver.running(home(), BARE, FOLDER) as bare_server,
        driver.running(home()) as server,
    ):
        browser = driver.launch(playwright)
        bare = opened(browser, bare_server.url)
        page = opened(browser, f"{server.url}/in_season?season=2019&day=07-{FIRST_DAY:02}")
        driver.settle(page)
        time.sleep(5)  # the server is still fitting the other methods
        page.get_by_role("slider").focus()
        days, windows = range(FIRST_DAY, FIRST_DAY + STEPS + 1), itertools.cycle(["All", "Recent", "Mixed"])
        moves = {"new day": ("ArrowRight", days[1:]), "day seen before": ("ArrowLeft", days[-2::-1])}
        for what, (key, visited) in moves.items():
            # In turns, so that whatever else the machine is doing slows both alike.
            times = [(step(page, key, day), change(bare, "Window", next(windows))) for day in visited]
            ours, yardstick = map(statistics.median, zip(*times, strict=True))
            report(f"Slider, {what} (bare page {yardstick:.2f} s)", ours / yardstick, 1.5, at_least=False)


if __name__ == "__main__":
    main()
