"""Bringing the real data up to date on the pages: by the download, from a season's file, and by typing."""

import functools
import re
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from tests.browser.driver import go_to, press, running, settle
from tests.storage.test_released_folders import released_download
from tests.support import bristol_bay_files


def paste(page, text, column, row):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.locator(".dvn-scroller").first.click(position={"x": 30, "y": 52 + 35 * row})
    for step in range(column):
        expect(page.locator(f"#glide-cell-{step}-{row}").first).to_have_attribute("aria-selected", "true")
        page.keyboard.press("ArrowRight")
    expect(page.locator(f"#glide-cell-{column}-{row}").first).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Control+V")


def test_an_earlier_download_takes_a_seasons_file_a_typed_goal_and_the_update(page, home):
    released_download(home / "bristol-bay")
    headline = page.locator(".rc-headline")
    files = functools.partial(SimpleHTTPRequestHandler, directory=bristol_bay_files())
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as mirror:
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        with running(home, RUNCAST_MIRROR=f"http://127.0.0.1:{mirror.server_port}", no_proxy="127.0.0.1") as server:
            page.goto(f"{server.url}/data")
            page.get_by_role("tab", name="Add a season").click()
            press(page, "What to add", "From a file or pasted cells")
            uploader = page.get_by_test_id("stFileUploader").filter(has_text="New returns")
            uploader.locator("input").set_input_files(bristol_bay_files() / "Inshore_2026.csv")
            expect(page.get_by_text("This adds 152 values and changes no existing values")).to_be_visible()
            page.get_by_role("button", name="Apply", exact=True).click()
            expect(headline).to_contain_text("to 2026")
            settle(page)

            page.get_by_role("tab", name="Goals").click()
            expect(page.locator("th", has_text="Lower goal").first).to_be_attached()
            settle(page)
            paste(page, "3\t1,800,000", column=3, row=0)
            expect(page.get_by_text("A goal of 3 fish for Egegik is far from")).to_be_visible()
            page.get_by_role("button", name="Apply", exact=True).click()
            expect(page.get_by_text("Egegik's goal was edited to 3-1,800,000 fish").first).to_be_attached()
            go_to(page, "Forecast")
            expect(headline).to_contain_text("The 2027 run")

            page.goto(f"{server.url}/?data=bristol-bay")
            expect(headline).to_contain_text("The 2026 run")
            page.get_by_role("button", name="Download the update").click()
            expect(headline).to_contain_text("The 2027 run")
            expect(page.get_by_text(re.compile("An update to"))).to_have_count(0)
        mirror.shutdown()
