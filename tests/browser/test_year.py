"""An office's year with one data set, in two browsers, and two editors at once."""

import re

import pytest
from playwright.sync_api import expect

from forecast_core import Settings, forecast
from forecast_core.formatting import fish
from forecast_core.storage import archive, store
from tests.browser.driver import go_to, press, running, settle
from tests.browser.test_in_season import button
from tests.browser.test_updating import paste
from tests.browser.test_upload import LONG, headline, open_with, tab, upload

COUNTS = {2: ("800,000", "6,900,000"), 3: ("900,000", "7,800,000"), 4: ("1,000,000", "8,800,000")}


@pytest.fixture
def colleague(browser):
    context = browser.new_context(viewport={"width": 1400, "height": 1000})
    yield context.new_page()
    context.close()


def status_line(page):
    return page.locator(".st-key-status_line")


def add_counts(page, day):
    press(page, "Show", "Add counts")
    rows = ["District\tCatch Daily\tCatch Cumulative", "\t".join(["Headland", *COUNTS[day]])]
    page.get_by_role("textbox", name="run summary").fill("\n".join([f"Run summary through 2026-07-0{day}", "", *rows]))
    button(page, "See what changes").click()
    expect(button(page, "Apply")).to_be_visible()
    settle(page)
    button(page, "Apply").click()
    expect(headline(page)).to_contain_text(f"On {day} July 2026")
    settle(page)


def test_a_whole_year(page, colleague, home, simulated):
    issued = fish(forecast(simulated, Settings(method="adfg", window="recent")).total)
    with running(home) as server:
        page.goto(f"{server.url}/data?method=adfg&window=recent")
        settle(page)
        upload(page, "bay.runcast", archive.pack(archive.Contents(simulated)))
        expect(status_line(page)).to_contain_text("revision 1")
        tab(page, "Name, save or delete")
        page.get_by_role("textbox", name="Title").fill("Headland sockeye")
        button(page, "Save the title and name").click()
        expect(headline(page)).to_contain_text("Headland sockeye holds")
        bare = re.search(r"\?data=\w+", page.get_by_test_id("stCode").text_content())[0]

        tab(page, "Issue")
        expect(page.get_by_text("Issuing freezes")).to_contain_text(issued)
        page.get_by_role("textbox", name="Issuer").fill("Headland office")
        button(page, "Issue the 2026 forecast").click()
        expect(page.get_by_text("To supersede it")).to_be_visible()

        go_to(page, "In season")
        add_counts(page, 2)
        colleague.goto(page.url)
        expect(headline(colleague)).to_contain_text("On 2 July 2026")
        for day in (3, 4):
            add_counts(page, day)
        expect(headline(colleague)).to_contain_text("On 4 July 2026")
        expect(status_line(colleague)).to_contain_text("Added 4 July")

        go_to(colleague, "Briefing")
        expect(colleague.get_by_text("1 of ")).to_contain_text("Headland sockeye")
        button(page, "Undo").click()
        expect(headline(page)).to_contain_text("On 3 July 2026")
        expect(status_line(colleague)).to_contain_text("This is revision 4. A newer one exists")

    with running(home) as server:
        page.goto(f"{server.url}/in_season{bare}&revision=4")
        expect(headline(page)).to_contain_text("On 4 July 2026")
        button(page, "Show the latest").click()
        expect(headline(page)).to_contain_text("On 3 July 2026")
        go_to(page, "Forecast")
        expect(headline(page)).to_contain_text(issued)
        press(page, "Window", "All")
        expect(status_line(page)).to_contain_text("Exploring")
        button(page, "Back to the issued forecast").click()
        expect(page.get_by_text("Issued by Headland office").first).to_be_visible()

        go_to(page, "Data")
        tab(page, "Add a season")
        press(page, "What to add", "From a file or pasted cells")
        rows = "".join(f"{stock.name},return,2026,all,3000000\n" for stock in simulated.stocks)
        upload(page, "2026.csv", (LONG + rows).encode(), "New returns")
        button(page, "Apply").click()
        expect(headline(page)).to_contain_text("to 2026")
        go_to(page, "Hindcasts")
        expect(headline(page)).to_contain_text(issued)
        expect(headline(page)).to_contain_text(fish(3e6 * len(simulated.stocks)))
        settle(page)
    changes = [revision.change for revision in store.history(bare.removeprefix("?data="))]
    assert [change.split()[0] for change in changes] == ["Created", "Added", "Added", "Added", "Undid", "Added"]


def test_two_editors_of_one_cell_see_the_conflict_and_lose_nothing(page, colleague, url):
    key = open_with(page, url)
    colleague.goto(f"{url}/data?data={key}")
    for editor, cells in ((page, "Creek\t50\t\t700"), (colleague, "Creek\t\t\t800")):
        tab(editor, "Add a season")
        expect(editor.locator("th", has_text="Escapement")).to_be_attached()
        settle(editor)
        paste(editor, cells, column=0, row=0)
        expect(button(editor, "Apply")).to_be_visible()
    button(colleague, "Apply").click()
    expect(page.get_by_text("Someone else has changed Creek, Age 1.2 to 800 since you typed 700")).to_be_visible()
    settle(page)
    button(page, "Apply").click()
    tab(colleague, "History")
    expect(colleague.get_by_role("row", name=re.compile("Added 2022 for Creek.*from 800 to 700"))).to_be_visible()
