import re

import pytest
from playwright.sync_api import expect

from forecast_core import Settings, forecast
from forecast_core.export import briefing
from tests.browser import legibility
from tests.browser.driver import go_to, pick, press, settle

OVERFLOW = """() => {
    const main = document.querySelector('[data-testid=stMain]');
    const bar = document.querySelector('.st-key-briefing_bar').getBoundingClientRect();
    const chart = document.querySelector('.js-plotly-plot').getBoundingClientRect();
    return [bar.height > 0.12 * innerHeight, main.scrollHeight > main.clientHeight,
            main.scrollWidth > main.clientWidth, bar.bottom > innerHeight,
            chart.bottom > bar.top + 2, chart.height < 0.45 * innerHeight];
}"""


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (390, 800)])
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
    page.get_by_label("Upper goal").fill(f"{2 * river.goal_upper:,.0f}")
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"The change moves the {river.name} escapement from")).to_be_visible()
    words = f"Proposal: {river.name}".split()  # the stamp may break its line between any two
    expect(page.locator(".js-plotly-plot")).to_contain_text([re.compile(" ?".join(map(re.escape, words)))])
    assert legibility.faults(page) == []
    page.get_by_role("button", name="Reset changes").click()
    expect(page.get_by_text("The change moves")).to_have_count(0)


def test_the_keyboard_reaches_what_if_at_once_and_the_arrows_outlast_it(page, url):
    page.goto(f"{url}/briefing")
    expect(page.get_by_role("button", name="Next")).to_be_focused()
    page.keyboard.press("Tab")
    for key, sliders in (("Enter", 3), ("w", 0)):  # the goal has a handle at each end
        page.keyboard.press(key)
        expect(page.get_by_role("slider")).to_have_count(sliders)
    page.keyboard.press("ArrowRight")
    expect(page.get_by_text(re.compile("^2 of"))).to_be_visible()
    page.go_back()
    expect(page.get_by_text(re.compile("^1 of"))).to_be_visible()


def test_a_slow_server_loses_no_press_of_a_slider_and_a_reset_is_final(page, url):
    held, browser_ends = None, []

    def relay(browser_end):
        browser_ends.append(browser_end)
        browser_end.connect_to_server().on_message(
            lambda text: (browser_end.send if held is None else held.append)(text)
        )

    def while_the_answers_wait(*actions):
        nonlocal held
        held = []
        for action in actions:
            action()
            page.wait_for_timeout(500)  # long enough for each to be sent by itself
        waiting, held = held, None
        for message in waiting:
            browser_ends[0].send(message)

    page.route_web_socket(re.compile("stream"), relay)
    page.goto(f"{url}/briefing?changing=yes")
    settle(page)
    goal = page.get_by_role("slider").first
    start, step = float(goal.input_value()), float(goal.get_attribute("step"))
    while_the_answers_wait(*[lambda: goal.press("ArrowRight")] * 3)
    expect(page).to_have_url(re.compile(f"proposal=.*{round((start + 3 * step) * 1e6)}"))
    settle(page)
    reset = page.get_by_role("button", name="Reset changes")
    while_the_answers_wait(reset.click, page.get_by_role("button", name="Next").click)
    expect(page.get_by_text(re.compile("^2 of"))).to_be_visible()
    expect(reset).to_be_disabled()
    assert "proposal" not in page.url and float(goal.input_value()) == start


def test_choosing_a_page_closes_the_phones_menu(page, url):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{url}/briefing")
    page.wait_for_function("window.rcPhoneMenu")
    for title in ("Glossary", "Briefing"):
        settle(page)
        page.get_by_test_id("stExpandSidebarButton").click()
        page.get_by_role("link", name=title, exact=True).click()
        expect(page).to_have_url(re.compile(title.lower()))
        expect(page.get_by_test_id("stSidebar")).not_to_be_in_viewport(ratio=0.1)


def test_the_real_bays_map_and_districts_are_legible(page, real_url):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{real_url}/briefing?screen=map")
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
