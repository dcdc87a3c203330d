from playwright.sync_api import expect

from tests.browser.driver import go_to, press, settle


def paste(page, text):
    """Into the first row of the first editable table."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    grid = page.locator(".dvn-scroller").first
    grid.click(position={"x": 70, "y": 52})
    expect(page.locator("td[aria-selected=true]")).to_be_attached()
    page.keyboard.press("Control+V")
    expect(page.locator("td[aria-selected=true]")).to_have_text(text.split()[0])
    page.wait_for_timeout(500)  # the table hands its edits to the form after a pause
    page.get_by_role("button", name="Recompute").click()


def test_every_report_opens_and_one_opens_as_a_data_set(page, url):
    page.goto(f"{url}/reports")
    for report, answer in {
        "Bristol Bay 1991": "31.9 million",
        "Egegik 1982": "5.70 million",
        "Kenai 2013": "29,019",
        "Southeast pink 1976": "5.52 million",
        "Chignik 1968": "1.19 million",
    }.items():
        press(page, "Report", report)
        expect(page.locator(".rc-headline")).to_contain_text(answer)
        settle(page)
    page.get_by_role("button", name="Open this data set").click()
    expect(page.locator(".rc-headline")).to_contain_text("The 1968 run is forecast at 1.19 million")


def test_pasted_rows_give_an_answer_that_outlasts_a_change_of_page(page, url):
    page.goto(f"{url}/reports?report=chignik")
    page.get_by_text("Juvenile-biomass check", exact=True).click()
    paste(page, "1960\t1\t150000\n1961\t2\t200000\n1962\t4\t300000\n1963\t6\t400000\n1964\t5\t")
    expect(page.get_by_text("From 4 year classes, the check gives 350,000")).to_be_visible()
    go_to(page, "Data")
    expect(page.locator(".rc-headline")).to_contain_text("stocks")
    go_to(page, "Reports")
    page.get_by_text("Juvenile-biomass check", exact=True).click()
    expect(page.get_by_text("the check gives 350,000")).to_be_visible()
    page.get_by_role("button", name="Clear", exact=True).first.click()
    expect(page.get_by_text("Enter your numbers above")).to_be_visible()
    page.get_by_role("button", name="Reset", exact=True).click()
    expect(page.get_by_text("Enter your own above")).to_be_visible()
