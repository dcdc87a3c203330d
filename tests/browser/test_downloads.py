import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from forecast_core import Settings, forecast
from forecast_core.export import briefing
from forecast_core.export.formats import FORMATS
from forecast_core.formatting import fish
from tests import exported
from tests.browser.driver import settle


def download(page, button):
    with page.expect_download(timeout=90_000) as started:
        button.click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def test_each_file_downloads_with_the_total_on_the_page(page, url, simulated):
    total = forecast(simulated, Settings(window="recent")).total
    page.goto(f"{url}/data?window=recent")
    page.get_by_role("tab", name="Save or delete").click()
    for extension, kind in FORMATS.items():
        name, content = download(page, page.get_by_text(kind.label, exact=True))
        assert name.startswith("simulated") and name.endswith(extension)
        found, rounding = exported.total(extension, content)
        assert found == pytest.approx(total, abs=rounding)


def test_a_table_downloads_as_csv_a_chart_as_png_and_the_memo_with_its_author(page, url, simulated):
    page.goto(f"{url}/?method=adfg")
    settle(page)
    _, content = download(page, page.locator("[class*=by_river]").get_by_role("button", name="CSV"))
    last = pd.read_csv(io.BytesIO(content)).iloc[-1]
    assert last["Forecast"] == pytest.approx(forecast(simulated).total) and "SIMULATED" in last["Source"]
    chart = page.locator(".js-plotly-plot").first
    chart.hover()
    name, content = download(page, chart.locator(".modebar-btn[data-title^=Download]"))
    assert name.endswith(".png") and content.startswith(b"\x89PNG") and len(content) > 20_000

    page.get_by_text("Name an author and a contact").click()
    for field, text, line in (("Author", "The Office", "Prepared by: The Office"), ("Contact", "4", "Contact: 4")):
        page.get_by_role("textbox", name=field).fill(text)  # with no Enter, and no pause before the click
        name, content = download(page, page.get_by_text(FORMATS["docx"].label, exact=True))
        assert name.endswith(".docx") and line in [paragraph.text for paragraph in exported.memo(content).paragraphs]


def test_the_briefing_opens_offline_and_fits_the_paper(page, tmp_path, simulated):
    result, requests, errors = forecast(simulated), [], []
    (file := tmp_path / "briefing.html").write_bytes(FORMATS["html"].build(result))
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(file.as_uri())
    expect(page.locator(".lead").first).to_contain_text(fish(result.total))
    expect(page.locator(".js-plotly-plot", has_text="SIMULATED")).to_have_count(len(briefing.slides(result)))
    assert (requests, errors) == ([file.as_uri()], [])
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
