from urllib.parse import urlparse

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import driver
from tests.support import unavailable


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

    context.route(lambda url: urlparse(url).hostname not in ("127.0.0.1", None), refuse)
    yield context.new_page()
    context.close()
    assert outside == []


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    """A server with nothing downloaded, shared by one file's tests."""
    with driver.running(tmp_path_factory.mktemp("home"), RUNCAST_MIRROR="no-such-scheme://nowhere") as server:
        yield server.url
