"""The wheel, installed outside the checkout. `.ci/run` builds it and names its command."""

import os
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import running, settle

COMMAND = os.environ.get("RUNCAST_INSTALLED", "")
pytestmark = pytest.mark.skipif(not COMMAND, reason="RUNCAST_INSTALLED does not name an installed runcast")


def test_forecast(tmp_path):
    done = subprocess.run([COMMAND, "forecast", "simulated"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "run is forecast at" in done.stdout


def test_serve(page, home, tmp_path):
    with running(home, (COMMAND, "serve", "--port"), cwd=tmp_path) as server:
        page.goto(f"{server.url}/rivers")
        expect(page.locator(".js-plotly-plot").first).to_be_visible()
        settle(page)


def test_it_adds_no_top_level_pages_or_data():
    site = next(Path(COMMAND).parents[1].glob("lib/*/site-packages"))
    assert [name for name in ("pages", "data", "app.py") if (site / name).exists()] == []
