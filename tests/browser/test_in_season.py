"""The In season page on a phone: the daily routine, a replay, and one weir's counts."""

import re

from playwright.sync_api import expect

from tests.browser import driver, legibility
from tests.support import ROOT

SUMMARY = (ROOT / "tests" / "fixtures" / "daily" / "summary.txt").read_text()


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def open_on_a_phone(page, address):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(address)
    driver.settle(page)
    return page.locator(".rc-headline")


def test_the_daily_routine(page, url):
    headline = open_on_a_phone(page, f"{url}/in_season")
    expect(headline).to_contain_text("The 2026 run should peak about")
    driver.press(page, "Show", "Add counts")
    page.get_by_role("textbox", name="run summary").fill(SUMMARY.replace("Headland", "Hedland"))
    button(page, "See what changes").click()
    expect(page.get_by_text("is not in the data")).to_be_visible()
    page.get_by_role("textbox", name="run summary").fill(SUMMARY)
    button(page, "See what changes").click()
    expect(page.get_by_text("Counts: 28 new, 0 revised")).to_be_visible()
    button(page, "Apply").click()
    expect(headline).to_contain_text("On 4 July 2026 the run is about")
    expect(page.locator(".rc-cards")).to_contain_text("17.3 million")

    driver.press(page, "Show", "Add counts")
    driver.press(page, "How", "Type")
    page.get_by_role("textbox", name="Headland district catch").fill("1.2M")
    button(page, "See what changes").click()
    expect(page.get_by_text("the forecast on 5 July 2026")).to_be_visible()
    button(page, "Apply").click()
    expect(headline).to_contain_text("On 5 July 2026")
    page.reload()
    expect(page.locator(".rc-cards")).to_contain_text("18.5 million")
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    driver.settle(page)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")

    page.goto(page.url.replace("/in_season", "/harvest"))
    expect(headline).to_contain_text("15.1 million caught by 5 July")
    for typed, shown in [("plenty", "is not a number above zero"), ("1", "exceeds 1 fish after 5 July is >99%")]:
        page.get_by_role("textbox", name="Daily capacity").fill(typed)
        page.keyboard.press("Enter")
        expect(page.get_by_text(shown)).to_be_visible()
    driver.settle(page)
    assert legibility.faults(page) == []


def test_a_slip_is_fixed_and_a_day_edited_and_removed(page, url):
    headline = open_on_a_phone(page, f"{url}/in_season?section=add")
    summary = page.get_by_role("textbox", name="run summary")
    summary.fill(SUMMARY)
    button(page, "See what changes").click()
    expect(page.get_by_text("Counts: 28 new")).to_be_visible()
    driver.settle(page)
    summary.fill(SUMMARY.replace("9,142,595", "91,425,950"))
    button(page, "Apply").click()
    expect(page.get_by_text("The likely slip is a digit too many")).to_be_visible()
    driver.settle(page)
    expect(headline).to_contain_text("Add the day's")  # text that was not previewed is not saved
    button(page, "Change it to 9,142,595").click()
    expect(page.get_by_text("With these counts")).to_be_visible()
    page.get_by_role("button", name="Take back").click()
    expect(button(page, "Change it to 9,142,595")).to_be_visible()
    driver.settle(page)
    button(page, "Apply").click()
    expect(headline).to_contain_text("cannot be trusted")
    page.reload()
    expect(headline).to_contain_text("cannot be trusted")

    driver.press(page, "Show", "Add counts")
    button(page, "Confirm it as it stands").first.click()
    expect(page.get_by_text("An editor has confirmed")).to_be_visible()
    driver.settle(page)
    button(page, "Withdraw the confirmation").click()
    expect(button(page, "Confirm it as it stands")).to_have_count(3)  # the count, and two totals that disagree
    driver.settle(page)
    summary.fill("half typed")
    button(page, "See what changes").click()
    driver.settle(page)
    button(page, "Change it to 9,142,595").click()
    expect(button(page, "Confirm it as it stands")).to_have_count(0)
    driver.press(page, "How", "Edit a day")
    page.get_by_role("textbox", name="Far Cape district cumulative catch").fill("120,500")
    button(page, "See what changes").click()
    expect(page.get_by_text("Counts: 0 new, 1 revised")).to_be_visible()
    driver.press(page, "How", "Paste")
    expect(summary).to_have_value("half typed")
    driver.press(page, "How", "Edit a day")
    page.get_by_text("Remove this day").click()
    expect(page.get_by_text("28 removed")).to_be_visible()
    driver.settle(page)
    button(page, "Apply").click()
    expect(headline).to_contain_text("The 2026 run should peak about")


def test_a_past_season_is_replayed_and_the_record_shown(page, url):
    headline = open_on_a_phone(page, f"{url}/in_season?day=07-08")
    page.get_by_role("button", name="Replay 2025").click()
    expect(headline).to_contain_text("On 8 July 2025")
    driver.settle(page)
    page.get_by_role("slider").press("ArrowRight")
    expect(headline).to_contain_text("On 9 July 2025")
    expect(page).to_have_url(re.compile("day=07-09"))
    driver.settle(page)
    assert [fault for fault in legibility.faults(page) if "table" in fault] == []
    driver.pick(page, "Cards and charts", "Alder (simulated) escapement")
    expect(page.locator(".rc-card").first).to_contain_text("Alder (simulated) escapement, to date")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("escaped by 9 July")
    driver.press(page, "Show", "Record")
    expect(headline).to_contain_text("the counts added little before")
    driver.settle(page)


def test_an_upload_is_asked_about_and_its_roles_can_be_changed(page, url):
    open_on_a_phone(page, f"{url}/in_season")
    driver.press(page, "Show", "Add counts")
    driver.press(page, "How", "Upload")
    text = b"Date,River,Sockeye,Chum\n2026-07-14,Alder,700,30\n"
    page.locator("input[type=file]").set_input_files({"name": "weir.csv", "mimeType": "text/csv", "buffer": text})
    driver.pick(page, "Which species", "Chum")
    expect(page.get_by_role("cell", name="30", exact=True)).to_be_visible()
    page.get_by_text("What each column holds").click()
    driver.pick(page, "Column C", "daily escapement")
    button(page, "Read with these roles").click()
    expect(page.get_by_role("cell", name="700", exact=True)).to_be_visible()
    button(page, "Reset the roles and answers").click()
    expect(page.get_by_text("a column for each of several species")).to_be_visible()
