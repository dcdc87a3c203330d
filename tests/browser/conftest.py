import re

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import driver
from tests.support import unavailable

# Playwright matches a pattern by itself, where a function would bring every request through Python.
OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1[:/])")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = driver.launch(playwright)
        if not chromium:
            unavailable("no Chromium: install it, or name one in RUNCAST_CHROMIUM")
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A new visitor. The test fails if the page asks anything of another machine."""
    context, outside = browser.new_context(viewport={"width": 1400, "height": 1000}), []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(OUTSIDE, refuse)
    yield context.new_page()
    context.close()
    assert outside == []


@pytest.fixture(scope="session")
def url_home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="session")
def url(url_home):
    """A server with nothing downloaded, shared by all tests, since a start and a first page cost several seconds."""
    with driver.running(url_home, RUNCAST_MIRROR="no-such-scheme://nowhere") as server:
        yield server.url


@pytest.fixture(scope="session")
def real_url(real_home):
    """The same, with the real Bristol Bay data."""
    with driver.running(real_home, RUNCAST_MIRROR="no-such-scheme://nowhere") as server:
        yield server.url
