import numpy as np
from playwright.sync_api import expect

from forecast_core import Settings, cache, forecast
from forecast_core.models.state_space import fits
from tests.browser.driver import go_to, running, settle
from tests.state_space_truth import normal_posterior


def test_a_prepared_fit_opens_at_once_and_its_warning_follows_its_number(page, home, simulated, monkeypatch):
    monkeypatch.setattr(fits, "_sample", lambda seen, _: normal_posterior(seen, divergences=np.array([99, 3200])))
    cache.clear()
    forecast(simulated, Settings(method="state-space"))
    cache.clear()
    warning = page.get_by_role("listitem").filter(has_text="Do not rely on the 2026 forecast for Alder")
    with running(home) as server:
        page.goto(f"{server.url}/state_space?method=state-space")
        expect(page.locator(".rc-headline")).to_contain_text("but the fit has not converged")
        expect(warning).to_be_visible()
        expect(page.get_by_role("button", name="Hindcast 2021-2025")).to_be_visible()
        settle(page)
        page.get_by_label("The chance of a run above").fill("20000")
        page.keyboard.press("Enter")
        expect(page.get_by_text("above 20,000 fish is <1%")).to_be_visible()
        go_to(page, "Forecast")
        expect(page.locator(".rc-headline")).to_contain_text("run is forecast at")
        expect(warning.first).to_be_visible()
        page.goto(f"{server.url}/state_space?run_cv=0.2")
        expect(page.get_by_role("button", name="Run the model")).to_be_visible()
    assert len(list((home / "state-space").iterdir())) == 9
