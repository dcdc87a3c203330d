import json
from urllib.parse import quote

from playwright.sync_api import expect

from tests.browser.driver import go_to, settle


def test_an_override_needs_a_reason_and_is_marked_until_removed(page, url):
    page.goto(f"{url}/models")
    expect(page.locator(".rc-headline")).to_contain_text("had the smallest typical miss")
    page.get_by_text("All models", exact=True).click()
    settle(page)
    page.get_by_role("combobox", name="Model to draw").fill("Mean ratio")
    page.get_by_role("option", name="Mean ratio", exact=True).click()
    expect(page.get_by_text("the mean of earlier broods' ratios")).to_be_visible()
    page.get_by_text("Override this river and age").click()
    page.get_by_role("textbox", name="Number of fish").fill("1,230,000")
    page.get_by_role("button", name="Apply the override").click()
    expect(page.get_by_text("Give a reason")).to_be_visible()
    page.get_by_role("textbox", name="Reason").fill("Few <b>jacks</b>")
    page.get_by_role("button", name="Apply the override").click()
    expect(page.get_by_text("in use for this age is 1.23 million*")).to_be_visible()
    go_to(page, "Forecast")
    expect(page.locator(".rc-headline")).to_contain_text("* fish")
    expect(page.get_by_text("Few <b>jacks</b>").first).to_be_visible()
    go_to(page, "Models")
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_text("Few <b>jacks</b>")).to_have_count(0)


def test_an_override_that_stops_the_forecast_can_be_removed_and_every_fold_opens(page, url):
    broken = quote(json.dumps([[2026, "Alder (simulated)", "9.9", None, 5, "Stale"]]))
    page.goto(f"{url}/models?overrides={broken}")
    expect(page.get_by_text("which these settings do not forecast")).to_be_visible()
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_text("which these settings do not forecast")).to_have_count(0)
    for fold, inside in (
        ("Every model, by every measure", "Run ARIMA (slow)"),
        ("Checks on its errors", "Errors against earlier errors"),
        ("Model settings", "First brood"),
    ):
        page.get_by_text(fold).click()
        expect(page.get_by_text(inside).first).to_be_visible()
    page.get_by_role("button", name="Use the rule inferred for Kenai").first.click()
    expect(page.locator(".rc-headline")).to_contain_text("had the least bias")
    expect(page.get_by_text("Best recent model method")).to_be_visible()
    settle(page)
