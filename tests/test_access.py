"""A public server's rules, at the places where the actions are carried out."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from forecast_core import Settings, access, cache, forecast, load, progress
from forecast_core.cli import serve
from forecast_core.cli.application import app
from forecast_core.data.dataset import Stock
from forecast_core.errors import InputError
from forecast_core.reading import download
from forecast_core.storage import database, store
from forecast_core.topics.review.issuing import make_issue

CLAIMS = {"email": "Ann@example.org", "email_verified": True, "name": "Ann", "exp": 5}


@pytest.fixture
def sign_in(monkeypatch, simulated):
    """Serve `bay` to the public, beside `draft`. Gives a function that signs this thread in for some seconds."""
    store.create(simulated, name="bay")
    store.restore("bay", 1)
    store.create(simulated, name="draft")
    monkeypatch.setenv("RUNCAST_PUBLIC", "Bay")

    def for_seconds(seconds):
        editor = access.Editor("Ann", time.time() + seconds)
        monkeypatch.setattr(access, "identify", lambda: editor)

    return for_seconds


def test_a_visitor_changes_nothing(sign_in, simulated):
    before, issue = database.path().read_bytes(), make_issue(forecast(simulated), "Nobody")
    for action, *args in [
        (store.create, simulated),
        (store.edit, "bay", replace(simulated, stocks=(*simulated.stocks, Stock("New"))), 2),
        (store.undo, "bay", 2),
        (store.restore, "bay", 1),
        (store.add_issue, "bay", issue, 2),
        (store.set_title, "bay", "Mine"),
        (store.set_name, "bay", None),
        (store.delete, "bay"),
        (download.fetch,),
    ]:
        with pytest.raises(access.NotAllowed):
            action(*args)
    assert database.path().read_bytes() == before
    assert not download.folder().exists()


def test_a_visitor_opens_only_the_latest_revision_of_what_is_served(sign_in):
    sign_in(60)
    draft, bay = store.read("draft").status, store.read("bay", 1).status  # both are now in the cache
    sign_in(-1)
    assert store.read(bay.address).revision == 2
    assert store.named() == [bay]
    assert store.status("draft") is store.status(draft.address) is None
    for action, *args in [(store.read, draft.address), (store.read, "bay", 1), (store.history, "bay")]:
        with pytest.raises(InputError):
            action(*args)


def test_a_visitor_starts_no_slow_fit_but_sees_an_editors(sign_in, home):
    data, arima = load("chignik"), Settings(method="arima")
    cache.clear()
    for settings, dataset in [(arima, data), (Settings(method="state-space"), load("simulated"))]:
        with progress.reporting(lambda done, text: None), pytest.raises(progress.NotPrepared, match="only an editor"):
            forecast(dataset, settings)
    assert not (home / "state-space").exists()
    sign_in(60)
    total = forecast(data, arima).total
    sign_in(-1)
    assert forecast(data, arima).total == total


def test_an_editors_rights_go_only_with_the_work_that_is_handed_on_and_end_with_the_sign_in(sign_in, monkeypatch):
    sign_in(60)
    handed_on = access.with_present_rights(access.is_visitor)
    monkeypatch.setattr(access, "identify", lambda: None)
    with ThreadPoolExecutor(1) as thread:
        assert [thread.submit(work).result() for work in (handed_on, access.is_visitor)] == [False, True]
    later = time.time() + 61
    monkeypatch.setattr(time, "time", lambda: later)
    assert handed_on()


def test_an_editor_has_a_listed_address_that_is_verified_and_a_token_that_expires():
    assert access.editor_from(CLAIMS, ["ann@Example.org"]) == ("Ann (Ann@example.org)", 5)
    for change in [
        {"email": "joann@example.org"},
        {"email_verified": "false"},
        {"email_verified": None},
        {"exp": None},
    ]:
        assert access.editor_from(CLAIMS | change, ["ann@example.org"]) is None


@pytest.mark.parametrize(
    ("flags", "warns"),
    [
        ("", False),
        ("--host ::1", False),
        ("--host 0.0.0.0", True),
        ("--host 0.0.0.0 --public simulated chignik", False),
    ],
)
def test_listening_beyond_loopback_is_warned_of_unless_the_server_is_public(monkeypatch, flags, warns):
    started, public = [], []
    monkeypatch.setattr(serve, "serve", lambda *args: started.append(args))  # so that nothing listens
    monkeypatch.setattr(access, "make_public", public.extend)
    result = CliRunner().invoke(app, ["serve", *flags.split()])
    assert started, result.exception
    assert ("Anyone who can reach it" in result.stderr) == warns
    assert public == flags.partition("--public")[2].split()
