"""The Data page: uploads, what keeps them, and adding a season."""

import re
from urllib.parse import parse_qs, urlparse

from playwright.sync_api import expect

from tests.browser.driver import go_to, pick, press, running, settle

BROOD_TABLE = "Brood year,1.2\n2015,100\n2016,200\n2017,600\n"
LONG = "stock,measure,year,age,value\n"
NAMES = ["=1+1", "<b>x</b>", "![a](b)"]


def headline(page):
    return page.locator(".rc-headline")


def upload(page, name, content, box="Upload your own data"):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.get_by_test_id("stFileUploader").filter(has_text=box).locator("input").set_input_files(file)


def open_with(page, url, name="Creek.csv", text=BROOD_TABLE):
    """Upload at the Data page. Returns the key in the address."""
    page.goto(f"{url}/data?method=adfg")  # whose forecast from so few years is their mean
    settle(page)
    upload(page, name, text.encode())
    expect(headline(page)).to_contain_text(name.removesuffix(".csv"))
    expect(page).to_have_url(re.compile("data=[0-9a-f]{32}"))
    settle(page)
    return parse_qs(urlparse(page.url).query)["data"][0]


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def test_an_upload_is_forecast_and_survives_a_refresh(page, url):
    key = open_with(page, url)
    expect(headline(page)).to_contain_text("1 stock, with returns from 2019 to 2021")
    page.reload()
    expect(page.get_by_text("What each column holds")).to_be_visible()
    go_to(page, "Forecast")
    expect(headline(page)).to_contain_text("The 2022 run is forecast at 300 fish")
    expect(page).to_have_url(re.compile(key))
    page.reload()
    expect(headline(page)).to_contain_text("The 2022 run is forecast at 300 fish")


def test_another_visitor_sees_an_upload_only_by_its_link_and_not_once_it_is_deleted(page, url):
    key = open_with(page, url, "Secret.csv")
    other = page.context.new_page()
    other.goto(f"{url}/data")
    settle(other)
    other.get_by_role("combobox", name="Data set").click()
    expect(other.get_by_role("option", name="Simulated bay")).to_be_visible()
    expect(other.get_by_text("Secret")).to_have_count(0)
    other.goto(f"{url}/data?data={key}")
    expect(headline(other)).to_contain_text("Secret")

    tab(page, "Save or delete")
    page.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_text("was deleted")).to_be_visible()
    expect(other.get_by_text("not on this server")).to_be_visible()


def test_a_failed_upload_leaves_the_data_in_place(page, url):
    key = open_with(page, url)
    upload(page, "junk.xlsx", bytes(range(256)))
    expect(page.get_by_text("Your current data are unchanged")).to_contain_text("junk.xlsx")
    expect(headline(page)).to_contain_text("Creek")
    assert key in page.url
    upload(page, "Brook.csv", BROOD_TABLE.encode())
    expect(headline(page)).to_contain_text("Brook")
    expect(page.get_by_text("junk.xlsx")).to_have_count(0)


def test_pasted_cells_are_asked_about_and_can_be_read_another_way(page, url):
    page.goto(f"{url}/data")
    page.get_by_role("button", name="Paste cells").click()
    page.get_by_role("textbox").fill("Year\t1.2\t1.3\n2015\t1000\t3000\n2016\t2000\t4000\n2017\t6000\t5000\n")
    page.get_by_role("button", name="Read the cells").click()
    pick(page, "brood years or return years", "return")
    page.get_by_role("button", name="Read with these answers").click()
    expect(headline(page)).to_contain_text("returns from 2015 to 2017")
    settle(page)  # until then, the earlier form is still on the page
    page.get_by_text("Read it another way").click()
    first = parse_qs(urlparse(page.url).query)["data"][0]
    pick(page, "brood years or return years", "brood")
    page.get_by_role("button", name="Read again").click()
    expect(headline(page)).to_contain_text("returns from 2019 to 2022")
    assert first in page.url


def test_a_refused_table_is_read_once_its_columns_have_roles(page, url):
    page.goto(f"{url}/data")
    settle(page)
    upload(page, "Weir.csv", b"When,Big,Esc\n'15,1000,300\n'16,2000,400\n'17,6000,500\n")
    expect(page.get_by_text("no table was found")).to_be_visible()
    expect(page).to_have_url(re.compile("upload_files="))
    page.reload()
    pick(page, "Column A", "return year")
    pick(page, "Column B", "run")
    page.get_by_role("button", name="Read with these roles").click()
    expect(headline(page)).to_contain_text("returns from 2015 to 2017")
    expect(page.get_by_role("row").filter(has_text="2017").first).to_contain_text(re.compile(r"6,000\s*500"))
    expect(page.get_by_text(re.compile("--[a-z]"))).to_have_count(0)


def test_with_storage_off_an_upload_lasts_for_the_visit(page, home):
    with running(home, RUNCAST_STORAGE_MB="0") as server:
        open_with(page, server.url)
        expect(page.get_by_text("These data are unsaved")).to_be_visible()
        go_to(page, "Forecast")
        expect(headline(page)).to_contain_text("300 fish")
        expect(page.get_by_text("These data are unsaved")).to_be_visible()
        page.reload()
        expect(page.get_by_text("not on this server")).to_be_visible()
    assert not list(home.glob("*"))


def test_names_stay_text(page, url):
    rows = "".join(f"{name},return,{year},1.2,{year}\n" for name in NAMES for year in range(2010, 2020))
    open_with(page, url, "Names.csv", LONG + rows)
    for title in ("Data", "Forecast"):
        go_to(page, title)
        expect(headline(page)).to_contain_text("holds" if title == "Data" else "is forecast")
        for name in NAMES:
            expect(page.locator(".rc-table", has_text=name).first).to_be_visible()
            if title == "Data":
                expect(page.locator(".js-plotly-plot")).to_contain_text(name)
        expect(page.locator("img[src=b], b:text-is('x')")).to_have_count(0)


def test_a_season_is_typed_in(page, url):
    open_with(page, url)
    tab(page, "Add a season")
    expect(page.get_by_role("spinbutton", name="Season")).to_have_value("2022")
    settle(page)
    grid = page.get_by_test_id("stDataFrame")
    grid.click(position={"x": grid.bounding_box()["width"] - 40, "y": 52})
    expect(grid.locator("td[aria-selected=true]")).to_be_attached()
    page.keyboard.press("Enter")
    page.locator("#portal textarea").fill("700")
    page.locator("#portal textarea").press("Enter", delay=100)
    expect(page.get_by_text("This adds 1 value and changes no existing values")).to_be_visible()
    tab(page, "History")
    expect(page.get_by_text("Your name")).to_be_visible()
    tab(page, "Add a season")
    page.get_by_role("button", name="Apply").click()
    expect(headline(page)).to_contain_text("Creek holds 1 stock, with returns from 2019 to 2022")


def test_a_season_is_uploaded_with_a_preview(page, url):
    open_with(page, url)
    tab(page, "Add a season")
    press(page, "What to add", "From a file or pasted cells")
    rows = f"{NAMES[2]},return,2021,1.2,500\n{NAMES[2]},return,2022,1.2,800\n"
    upload(page, "New.csv", (LONG + rows).encode(), "New returns")
    expect(page.get_by_text(f"Which stock is “{NAMES[2]}”?")).to_be_visible()
    expect(page.get_by_role("button", name="Apply")).to_have_count(0)
    pick(page, "Which stock is", "Creek")
    expect(page.get_by_role("row", name="Creek Returns 2021 1.2 600 500")).to_be_visible()
    page.get_by_role("button", name="Apply").click()
    expect(headline(page)).to_contain_text("2019 to 2022")
    go_to(page, "Forecast")
    expect(headline(page)).to_contain_text("The 2023 run is forecast at 400 fish")


def test_a_saved_forecast_reopens_with_its_settings(page, url):
    page.goto(f"{url}/data?window=recent&year=2020")
    tab(page, "Save or delete")
    with page.expect_download() as download:
        page.get_by_text("Saved forecast", exact=True).click()
    content = download.value.path().read_bytes()
    page.goto(f"{url}/data?correction=linear")
    settle(page)
    upload(page, download.value.suggested_filename, content)
    expect(page).to_have_url(re.compile("^(?=.*window=recent)(?=.*year=2020)(?!.*correction=)"))
    expect(page.get_by_text("Simulated data: these rivers")).to_be_visible()
    go_to(page, "Forecast")
    expect(page.get_by_text("Issued by an unnamed forecaster").first).to_be_visible()
    press(page, "Window", "All")
    page.get_by_role("button", name="Back to the issued forecast").click()
    expect(page.get_by_role("button", name="Back to the issued forecast")).to_have_count(0)
    expect(page).to_have_url(re.compile("window=recent"))
