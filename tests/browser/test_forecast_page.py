import re

from playwright.sync_api import expect

from forecast_core import Settings, forecast
from forecast_core.formatting import fish
from forecast_core.topics.harvest.sentences import chance_above
from forecast_core.topics.run.map import sites
from tests.browser.driver import go_to, press, settle


def test_the_first_screen_holds_both_methods_and_the_map_opens_a_river(page, real_url, bay):
    """The `page` fixture fails the test if the map asks anything of the network."""
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(real_url)
    expect(page.locator(".rc-subject")).to_contain_text(re.compile(r"Bristol Bay sockeye, \d{4} · Unofficial"))
    settle(page)
    for card, method in zip(page.locator(".rc-key").all(), ("ensemble", "adfg"), strict=False):
        expect(card).to_contain_text(fish(forecast(bay, Settings(method=method)).total))
        expect(card).to_be_in_viewport(ratio=1)
    for group in ("Window", "Correction"):
        expect(page.get_by_role("radiogroup", name=group)).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Use ADF&G 1991").click()
    expect(page.locator(".js-plotly-plot", has_text="ADF&G 1991 method")).to_be_visible()
    expect(page.get_by_role("radiogroup", name="Chart")).to_be_in_viewport(ratio=1)
    press(page, "Chart", "Map")
    places = page.locator(".js-plotly-plot", has_text="Kvichak")
    expect(places).to_contain_text("ADF&G 1991 method")
    settle(page)

    index = [site.aggregate.name for site in sites(forecast(bay))].index("Wood")
    marker = places.locator(".trace:has(.textpoint) .point").nth(index)
    marker.hover(force=True)
    expect(places.locator(".hovertext")).to_contain_text("Wood")
    marker.click(force=True)
    expect(page).to_have_url(re.compile(r"/rivers\?.*method=adfg.*river=Wood"))
    expect(page.locator(".rc-headline")).to_contain_text("Wood run")
    go_to(page, "Forecast")
    expect(page.locator(".rc-subject")).to_be_visible()
    settle(page)
    expect(page).not_to_have_url(re.compile("/rivers"))


def test_what_if(page, url, simulated):
    page.goto(f"{url}/?method=adfg")
    settle(page)
    go_to(page, "What if")
    page.get_by_role("button", name="Pin this forecast").click()
    expect(page.locator(".rc-headline")).to_contain_text("the same as pinned")
    settle(page)
    page.get_by_role("textbox", name="Lower goal").fill("1k")
    page.keyboard.press("Enter")
    expect(page.locator(".rc-headline")).to_contain_text(re.compile("catch is now .* more than pinned"))
    press(page, "Correction", "None")
    change = forecast(simulated, Settings(correction="none")).total - forecast(simulated).total
    expect(page.locator(".rc-headline")).to_contain_text(fish(abs(change)))
    page.get_by_role("button", name="Unpin").click()
    expect(page.locator(".rc-headline")).to_contain_text("than without the changes")
    expect(page.get_by_role("button", name="Unpin")).to_have_count(0)


def test_odds_for_a_number_typed_in_and_a_catch_level_added_live(page, url, simulated):
    page.goto(f"{url}/?method=adfg&show=odds&levels=[[&threshold=x")
    settle(page)
    page.get_by_role("textbox", name="Chance of more than").fill("33,500,000")
    page.keyboard.press("Enter")
    expect(page.get_by_text(chance_above(forecast(simulated), 33.5e6))).to_be_visible()
    page.get_by_role("textbox", name="Add a catch level").fill("12.34M")
    page.keyboard.press("Enter")
    expect(page.get_by_role("rowheader", name="12.34")).to_be_visible()
