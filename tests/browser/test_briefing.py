import re

import pytest
from playwright.sync_api import expect

from forecast_core import Settings, forecast
from forecast_core.formatting import fish
from forecast_core.present import briefing
from forecast_core.present.sentences.odds import chance_above
from tests.browser.driver import pick, press, settle

OVERFLOW = """() => {
    const main = document.querySelector('[data-testid=stMain]');
    const bar = document.querySelector('.st-key-briefing_bar').getBoundingClientRect();
    const chart = document.querySelector('.js-plotly-plot').getBoundingClientRect();
    return [main.scrollHeight > main.clientHeight, main.scrollWidth > main.clientWidth,
            bar.bottom > innerHeight, chart.bottom > bar.top + 2, chart.height < 0.45 * innerHeight];
}"""


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (1920, 1080)])
def test_the_briefing_steps_by_keyboard_and_never_scrolls(page, url, simulated, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.goto(f"{url}/briefing")
    screens = briefing.screens(forecast(simulated))
    for screen in screens:
        expect(page.locator(".rc-headline")).to_have_text(screen.sentence)
        settle(page)
        expect(page.locator(".js-plotly-plot")).to_have_count(1)
        expect(page.locator(".js-plotly-plot")).to_contain_text("SIMULATED")
        page.wait_for_function(f"() => !({OVERFLOW})().includes(true)")
        page.keyboard.press("ArrowRight")
    page.get_by_role("button", name="Back").click()
    expect(page.locator(".rc-headline")).to_have_text(screens[-2].sentence)


def test_a_shared_link_shows_another_visitor_the_same_view(page, browser, url, simulated):
    page.goto(f"{url}/briefing?screen=harvest")
    settle(page)
    pick(page, "Method", "Ensemble")
    expect(page).to_have_url(re.compile("method=ensemble"))
    press(page, "Window", "Recent")
    sentence = briefing.screens(forecast(simulated, Settings(method="ensemble", window="recent")))[2].sentence
    expect(page.locator(".rc-headline")).to_have_text(sentence)
    with browser.new_context() as other:
        visitor = other.new_page()
        visitor.goto(page.url)
        expect(visitor.locator(".rc-headline")).to_have_text(sentence)


def test_what_if(page, url, simulated):
    page.goto(f"{url}/what_if")
    page.get_by_role("button", name="Pin this forecast").click()
    expect(page.locator(".rc-headline")).to_contain_text("the same as pinned")
    settle(page)
    page.get_by_role("spinbutton", name="were (fish)").fill("3000000")
    page.keyboard.press("Enter")
    expect(page.locator(".rc-headline")).to_contain_text("1.00 million more than pinned")
    press(page, "Correction", "None")
    change = forecast(simulated, Settings(correction="none")).total - forecast(simulated).total
    expect(page.locator(".rc-headline")).to_contain_text(fish(abs(change)))


def test_odds_for_a_number_typed_in_and_a_harvest_level_added_live(page, url, simulated):
    page.goto(f"{url}/?show=odds&levels=[[&threshold=x")
    settle(page)
    page.get_by_role("spinbutton", name="Chance of more than").fill("33.5")
    page.keyboard.press("Enter")
    expect(page.get_by_text(chance_above(forecast(simulated), 33.5e6))).to_be_visible()
    page.get_by_role("spinbutton", name="Add a harvest level").fill("12.34")
    page.keyboard.press("Enter")
    expect(page.get_by_role("rowheader", name="12.34")).to_be_visible()
