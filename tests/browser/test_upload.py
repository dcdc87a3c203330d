from playwright.sync_api import expect

from tests.browser.driver import go_to, settle

BROOD_TABLE = "Brood year,1.2\n2015,100\n2016,200\n2017,600\n"


def test_an_upload_is_forecast(page, url):
    page.goto(f"{url}/data")
    settle(page)
    file = {"name": "Creek.csv", "mimeType": "text/csv", "buffer": BROOD_TABLE.encode()}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.locator(".rc-headline")).to_contain_text("1 stock, with returns from 2019 to 2021")
    go_to(page, "Forecast")
    expect(page.locator(".rc-headline")).to_contain_text("The 2022 run is forecast at 300 fish")
    expect(page.get_by_text("goals would unlock")).to_be_visible()
