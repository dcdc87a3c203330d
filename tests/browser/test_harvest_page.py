"""The Harvest page on a phone."""

from playwright.sync_api import expect

from tests.browser import driver, legibility

_CROWDED_CARDS = """() => [...document.querySelectorAll('.rc-card')].filter(card =>
    card.scrollWidth > card.clientWidth + 1 || card.getBoundingClientRect().right > innerWidth
    || [...card.querySelectorAll('dt')].some(name =>
        name.getBoundingClientRect().right > name.nextElementSibling.getBoundingClientRect().left)
).length"""


def assert_fits(page):
    driver.settle(page)
    assert legibility.faults(page) == []
    assert page.evaluate(_CROWDED_CARDS) == 0


def visit_on_a_phone(page, address):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(address)
    expect(page.locator(".js-plotly-plot .gtitle")).to_contain_text("chance")
    assert_fits(page)
    driver.press(page, "Show", "By river")
    expect(page.get_by_role("table", name="surplus over goals")).to_be_visible()
    assert_fits(page)
    driver.press(page, "Show", "Past forecasts")
    page.get_by_text("Year by year", exact=True).click()
    expect(page.get_by_role("table", name="The inshore catch, year by year")).to_be_visible()
    expect(page.locator(".js-plotly-plot .gtitle")).to_contain_text("Hindcasts")
    assert_fits(page)


def test_simulated_data_fit_a_phone_and_crowded_cards_are_noticed(page, url):
    visit_on_a_phone(page, f"{url}/harvest?data=simulated")
    page.add_style_tag(content=".rc-card dd { transform: translateX(-200px); }")
    assert page.evaluate(_CROWDED_CARDS) > 0


def test_bristol_bay_fits_a_phone_with_every_fact_on_each_card(page, real_home):
    with driver.running(real_home) as server:
        visit_on_a_phone(page, f"{server.url}/harvest?data=bristol-bay&method=ensemble")
        cards = page.locator(".rc-card").all_inner_texts()
        page.get_by_role("textbox", name="Your price").fill("$1.25")
        page.keyboard.press("Enter")
        expect(page.get_by_text("At your assumed price of $1.25 a pound, the catch")).to_be_visible()
    assert len(cards) == 6
    for fact in ("inshore catch", "80% range", "Pounds", "Mean weight", "Usual peak", "Inshore catch in 20"):
        assert all(fact in card for card in cards)
