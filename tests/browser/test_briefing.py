import re

import pytest
from playwright.sync_api import expect

from forecast_core import Settings, forecast
from forecast_core.export import briefing
from tests.browser import legibility
from tests.browser.driver import go_to, pick, press, running, settle

OVERFLOW = """() => {
    const main = document.querySelector('[data-testid=stMain]');
    const bar = document.querySelector('.st-key-briefing_bar').getBoundingClientRect();
    const chart = document.querySelector('.js-plotly-plot').getBoundingClientRect();
    return [main.scrollHeight > main.clientHeight, main.scrollWidth > main.clientWidth,
            bar.bottom > innerHeight, chart.bottom > bar.top + 2, chart.height < 0.45 * innerHeight];
}"""


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (1920, 1080), (390, 800)])
def test_the_briefing_steps_by_keyboard_and_every_slide_is_legible(page, url, simulated, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.goto(f"{url}/briefing?method=ensemble")
    result = forecast(simulated, Settings(method="ensemble"))
    screens = briefing.slides(result)
    for screen in screens:
        expect(page.locator(".rc-headline")).to_have_text(screen.sentence())
        expect(page.locator(".js-plotly-plot .gtitle")).to_have_text([screen.chart.build().layout.title.text])
        settle(page)
        expect(page.locator(".js-plotly-plot")).to_contain_text("SIMULATED")
        if width > height:
            page.wait_for_function(f"() => !({OVERFLOW})().includes(true)")
        assert legibility.faults(page) == [], screen.key
        page.keyboard.press("ArrowRight")
    page.get_by_role("button", name="Back").click()
    expect(page.locator(".rc-headline")).to_have_text(screens[-2].sentence())


def test_a_goal_is_changed_on_the_slide_with_nothing_pinned(page, url, simulated):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{url}/?screen=rivers")
    settle(page)
    go_to(page, "Briefing")
    expect(page.get_by_text("By district and river")).to_be_visible()
    expect(page.locator("[data-testid=stSidebar]")).to_be_hidden()
    page.locator(".st-key-briefing_bar").get_by_text("What if").click()
    river = simulated.stocks[0]
    slider = page.get_by_role("slider", name=f"its range: {river.goal_lower / 1e6:g} to {river.goal_upper / 1e6:g}")
    slider.press("End")
    expect(page.get_by_text("The change moves the surplus from")).to_be_visible()
    words = f"What if: {river.name} goal".split()  # the stamp may break its line between any two
    expect(page.locator(".js-plotly-plot")).to_contain_text([re.compile(" ?".join(map(re.escape, words)))])
    assert legibility.faults(page) == []
    page.get_by_role("button", name="Reset changes").click()
    expect(page.get_by_text("The change moves")).to_have_count(0)


def test_the_real_bays_map_and_districts_are_legible(page, real_home):
    page.set_viewport_size({"width": 1280, "height": 720})
    with running(real_home) as server:
        page.goto(f"{server.url}/briefing?screen=map")
        for title in ("run by district ■", "run by district$"):
            expect(page.locator(".js-plotly-plot .gtitle")).to_have_text([re.compile(title)])
            settle(page)
            assert legibility.faults(page) == []
            page.keyboard.press("ArrowRight")


def test_a_shared_link_shows_another_visitor_the_same_view(page, browser, url, simulated):
    page.goto(f"{url}/briefing?screen=harvest&method=adfg")
    settle(page)
    pick(page, "Method", "Ensemble")
    expect(page).to_have_url(re.compile("method=ensemble"))
    press(page, "Window", "Recent")
    result = forecast(simulated, Settings(method="ensemble", window="recent"))
    (sentence,) = (screen.sentence() for screen in briefing.slides(result) if screen.key == "harvest")
    expect(page.locator(".rc-headline")).to_have_text(sentence)
    with browser.new_context() as other:
        visitor = other.new_page()
        visitor.goto(page.url)
        expect(visitor.locator(".rc-headline")).to_have_text(sentence)
