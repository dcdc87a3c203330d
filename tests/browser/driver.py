"""A real server and a real Chromium, both on loopback. The benchmarks use these too."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import TimeoutError, expect

ROOT = Path(__file__).resolve().parents[2]
SERVE = (sys.executable, "-m", "forecast_core", "serve", "--port")
FAULT = "Runcast hit a fault"
ANALYSTS_PAGES = ("Models", "State-space", "What if", "Reports", "Glossary")
_QUIET = "--disable-background-networking --disable-component-update --disable-sync --no-first-run --disable-quic"

expect.set_options(timeout=45_000)


def launch(playwright, *flags):
    """The Chromium named by RUNCAST_CHROMIUM, on the PATH, or installed by Playwright; None without one."""
    found = [
        os.environ.get("RUNCAST_CHROMIUM"),
        *map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")),
    ]
    path = next((path for path in [*found, playwright.chromium.executable_path] if path and Path(path).exists()), None)
    return path and playwright.chromium.launch(executable_path=path, args=[*_QUIET.split(), *flags])


@contextlib.contextmanager
def running(home, command=SERVE, cwd=ROOT, **variables):
    """Start `command PORT`. Yields the process, with its address as `.url`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    env = os.environ | {"RUNCAST_HOME": str(home), "STREAMLIT_SERVER_HEADLESS": "true"} | variables
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen([*command, str(port)], cwd=cwd, env=env, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 90
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"The server did not start: {log.read()}")
                time.sleep(0.02)
            process.url = f"http://127.0.0.1:{port}"
            yield process
        finally:
            process.kill()
            process.wait()


def _listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def settle(page):
    """Wait until the page is drawn, and check that nothing on it failed."""
    expect(page.locator(".rc-headline, [data-testid=stAlert]").first).to_be_visible()
    expect(page.locator("[data-test-script-state=notRunning]")).to_be_attached()
    expect(page.locator("[data-testid=stException]")).to_have_count(0)
    expect(page.get_by_text(FAULT)).to_have_count(0)


def press(page, group, option):
    page.get_by_role("radiogroup", name=group).get_by_role("radio", name=option, exact=True).first.click()


def pick(page, menu, option):
    """A menu closes if the page is redrawn under it, and is then opened again."""
    choice = page.get_by_role("option", name=option, exact=True)
    for patience in (3000, 6000, 30_000):
        if not choice.is_visible():
            page.get_by_role("combobox", name=menu).first.click()
        with contextlib.suppress(TimeoutError):
            return choice.click(timeout=patience)
    raise AssertionError(f"The menu '{menu}' never offered '{option}'.")


def go_to(page, title):
    if title in ANALYSTS_PAGES:
        page.get_by_role("button", name="For analysts").click()
    page.get_by_role("menuitem" if title in ANALYSTS_PAGES else "link", name=title, exact=True).first.click()
