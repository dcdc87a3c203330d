"""A public server, with a real OpenID Connect provider on loopback."""

import datetime
import re
import socket
import sys
from types import SimpleNamespace

import pytest
from oidc_provider_mock import User, run_server_in_thread
from playwright.sync_api import expect

from forecast_core import Settings, forecast
from forecast_core.reading.files import File
from forecast_core.storage import archive, store
from forecast_core.topics.review.issuing import make_issue
from tests.browser import driver
from tests.browser.driver import settle

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")

SECRETS = """
[auth]
redirect_uri = "http://127.0.0.1:{{port}}/oauth2callback"
cookie_secret = "only for these tests, and long enough to sign with"
client_id = "runcast"
client_secret = "unchecked"
server_metadata_url = "http://127.0.0.1:{port}/.well-known/openid-configuration"

[runcast]
editors = ["ann@example.org"]
"""
USERS = [
    User(sub=name, claims={"name": name, "email": f"{name.lower()}@example.org", "email_verified": True})
    for name in ("Ann", "Sam")
]
PROVIDERS_STYLE = re.compile(r"/pico\.min\.css$")  # its sign-in form asks another machine for this
OWN_FILE = "year,return\n" + "".join(f"{year},{900_000 + year % 7 * 50_000}\n" for year in range(2000, 2025))


@pytest.fixture(scope="module")
def site(tmp_path_factory, simulated):
    folder = tmp_path_factory.mktemp("public")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        provider_port = probe.getsockname()[1]
    (folder / "secrets.toml").write_text(SECRETS.format(port=provider_port))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RUNCAST_HOME", str(folder))
        store.create(simulated, name="bay", title="The bay")
        store.restore("bay", 1)
        store.add_issue("bay", make_issue(forecast(store.read("bay").dataset, Settings()), "The office"), 2)
    command = (sys.executable, "-m", "forecast_core", "serve", "bay", "--public", "--port")
    with driver.running(folder, command, STREAMLIT_SECRETS_FILES=str(folder / "secrets.toml")) as server:
        yield SimpleNamespace(url=server.url, home=folder, provider_port=provider_port)


@pytest.fixture(autouse=True)
def same_data(home, site, monkeypatch):
    monkeypatch.setenv("RUNCAST_HOME", str(site.home))


def sign_in(page, site, user, seconds=3600):
    lifetime = datetime.timedelta(seconds=seconds)
    with run_server_in_thread(site.provider_port, user_claims=USERS, access_token_max_age=lifetime):
        page.route(PROVIDERS_STYLE, lambda route: route.abort())
        page.goto(f"{site.url}/glossary")
        page.get_by_role("button", name="Editors: sign in").click()
        page.get_by_role("button", name=user, exact=True).click()
        expect(page.get_by_role("button", name="Sign out")).to_be_visible()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def upload_own_file(page):
    page.locator("input[type=file]").set_input_files(
        {"name": "Secret Creek.csv", "mimeType": "text/csv", "buffer": OWN_FILE.encode()}
    )
    expect(page.get_by_text("What each column holds")).to_be_visible()
    settle(page)


def test_an_editor_edits_and_a_visitor_who_replays_the_address_gets_only_the_issued_forecast(page, site):
    sign_in(page, site, "Ann")
    driver.go_to(page, "Data")
    open_tab(page, "History")
    driver.pick(page, "Revision", "1: Created from Simulated bay")
    page.get_by_role("button", name="Restore it").click()
    expect(page.get_by_text("The bay, revision 3.")).to_be_visible()
    assert store.status("bay").author == "Ann (ann@example.org)"
    open_tab(page, "Name, save or delete")
    with page.expect_download() as saved:  # built in a thread that has no session
        page.get_by_role("button", name="Data file").click()
    assert archive.unpack(File.at(saved.value.path())).dataset.name == "The bay"
    upload_own_file(page)
    address = page.url
    assert "upload_files=" in address and "data=bay" not in address

    page.context.clear_cookies()
    page.goto(address)
    expect(page.get_by_text(store.MISSING)).to_be_visible()
    expect(page.get_by_text("The bay, revision 3.")).to_be_visible()
    settle(page)
    expect(page.get_by_text("Secret Creek")).to_have_count(0)
    expect(page.get_by_text("What each column holds")).to_have_count(0)
    page.goto(f"{site.url}/?data=bay&revision=1")
    expect(page.get_by_text("Visitors always see the latest revision")).to_be_visible()
    expect(page.get_by_text("Issued by The office").first).to_be_visible()
    expect(page.get_by_role("button", name="Memo (Word)")).to_be_visible()
    settle(page)
    expect(page.get_by_role("button", name="Saved forecast")).to_have_count(0)


def test_a_stranger_who_signs_in_is_a_visitor_whose_file_lasts_for_the_visit(page, site, tmp_path):
    sign_in(page, site, "Sam")
    expect(page.get_by_text("sam@example.org is not the verified address of an editor")).to_be_visible()
    before = (site.home / "runcast.sqlite").read_bytes()
    driver.go_to(page, "Data")
    expect(page.get_by_role("tab")).to_have_count(1)
    upload_own_file(page)
    expect(page.get_by_text("for this visit only")).to_be_visible()
    assert (site.home / "runcast.sqlite").read_bytes() == before

    messages = []
    page.on("dialog", lambda dialog: (messages.append(dialog.message), dialog.dismiss()))
    (large := tmp_path / "large.csv").write_bytes(bytes(51_000_000))
    page.locator("input[type=file]").set_input_files(large)
    page.get_by_role("button", name="Paste cells").click()
    page.get_by_role("textbox", name="Cells copied").evaluate(
        """box => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", "1".repeat(26e6));
            box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }"""
    )
    assert [message.partition(". ")[0] for message in messages] == [
        "large.csv is 51 MB, and the limit is 50 MB",
        "This paste is 26 MB, and the limit is 25 MB",
    ]


def test_a_sign_in_ends_on_an_open_page_when_its_token_expires(page, site):
    sign_in(page, site, "Ann", seconds=5)
    driver.go_to(page, "Data")
    open_tab(page, "Name, save or delete")
    page.get_by_role("textbox", name="Title").fill("Too late")
    expect(page.get_by_text("Your sign-in has expired")).to_be_visible()
    page.get_by_role("button", name="Save the title and name").click()
    expect(page.get_by_text("Only an editor who is signed in can change stored data")).to_be_visible()
    expect(page.get_by_role("textbox", name="Title")).to_have_value("Too late")
    assert store.status("bay").title == "The bay"
