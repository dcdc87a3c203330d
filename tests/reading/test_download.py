import email.utils
import errno
import hashlib
import json
import os
import shutil
import socket
import ssl
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import unquote

import pytest

from forecast_core import InputError, load
from forecast_core.reading import download, transfer
from forecast_core.reading.bristol_bay import COLD_BAY, LATEST_SEASON
from forecast_core.storage import sources
from tests.support import bristol_bay_files, runcast, unavailable

NOAA = b'"STATION","DATE","TAVG","NAME"\n"U","1965-06","7.2","COLD BAY, AK"\n"U","1966-06","","COLD BAY, AK"\n'
NEWER_NOAA = NOAA + b'"U","1967-06","8.25","COLD BAY, AK"\n'
PAGE = b"\n<!DOCTYPE html><html><body>Sign in to the harbour's Wi-Fi</body></html>"


class Site(BaseHTTPRequestHandler):
    """Serves `server.files`, after the replies (status, headers, body) queued for a file in `server.replies`."""

    def do_GET(self):
        name, site = unquote(self.path[1:]), self.server
        site.asked.append(name)
        if site.replies.get(name):
            status, headers, body = site.replies[name].pop(0)
        elif name in site.files:
            status, headers, body = 200, {"Content-Length": len(site.files[name])}, site.files[name]
        else:
            status, headers, body = 404, {}, b""
        self.send_response(status)
        for header, value in headers.items():
            self.send_header(header, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def site(monkeypatch):
    """A server on loopback, standing in for the public addresses. Waits are recorded in `.waits`, not slept."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Site) as server:
        server.files, server.replies, server.asked, server.waits = {}, {}, [], []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("RUNCAST_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(transfer, "time", SimpleNamespace(sleep=server.waits.append))
        yield server
        server.shutdown()


@pytest.fixture
def two_files(site, monkeypatch):
    site.files |= {name: name.encode() for name in ("a b.csv", "c.csv")}
    listed = [download.Source(name, hashlib.sha256(content).hexdigest(), "") for name, content in site.files.items()]
    monkeypatch.setattr(download, "registry", lambda: listed)


def stored_names():
    return sorted(path.name for path in download.folder().iterdir())


def test_the_real_files_download_and_become_the_default(site):
    site.files |= {path.name: path.read_bytes() for path in bristol_bay_files().iterdir()} | {COLD_BAY: NOAA}
    assert sources.default_name() == "simulated"
    assert runcast("fetch").code == 0
    assert sources.default_name() == "bristol-bay"
    bay = load("bristol-bay")
    cold_bay = bay.counts.query("measure == 'temperature: Cold Bay June air'")
    assert cold_bay[["year", "value"]].to_numpy().tolist() == [[1965, 7.2]]
    assert any("Cold Bay" in note for note in bay.notes)
    assert json.loads((download.folder() / "manifest.json").read_text()) == {"format": "bristol-bay", "version": 2}


@pytest.mark.parametrize(
    "damage",
    [lambda text: text[:9000], lambda text: text.replace(b"2176807.19", b"2976807.19"), lambda _: b"\x00\xff"],
    ids=["cut", "changed", "junk"],
)
def test_the_season_without_a_hash_is_checked_by_its_totals(site, monkeypatch, damage):
    monkeypatch.setattr(download, "registry", lambda: [download.Source(LATEST_SEASON, None, "", 2)])
    whole = (bristol_bay_files() / LATEST_SEASON).read_bytes()
    site.files[LATEST_SEASON] = damage(whole)
    with pytest.raises(InputError, match=f"'{LATEST_SEASON}' is corrupt"):
        download.fetch()
    assert stored_names() == []
    site.files[LATEST_SEASON] = whole.replace(b"\n", b"\r\n")
    download.fetch()
    assert LATEST_SEASON in stored_names()


@pytest.mark.parametrize("noaa", [None, PAGE, b"a,b\n1,2\n", b""])
def test_the_rest_loads_without_cold_bay(site, two_files, noaa):
    if noaa is not None:
        site.files[COLD_BAY] = noaa
    steps = []
    notes = download.fetch(progress=lambda done, file: steps.append(done))
    assert "Cold Bay" in notes[0]
    assert stored_names() == ["a b.csv", "c.csv", "manifest.json"]
    assert steps == sorted(steps) and steps[-1] == 1


@pytest.mark.parametrize("stated_length", [True, False])
def test_a_cut_reply_never_replaces_a_good_cold_bay_file(site, two_files, stated_length):
    site.files[COLD_BAY] = NEWER_NOAA
    download.fetch()
    headers = {"Content-Length": len(NEWER_NOAA)} if stated_length else {}
    for length in [len(NOAA) - 40, len(NOAA), *range(len(NOAA) + 16, len(NEWER_NOAA) - 1, 2)]:
        site.replies[COLD_BAY] = [(200, headers, NEWER_NOAA[:length])] * 4
        assert "uses the earlier copy" in download.fetch()[0]
        assert (download.folder() / COLD_BAY).read_bytes() == NEWER_NOAA


def test_a_longer_cold_bay_file_replaces_the_earlier_one(site, two_files):
    for content in (NOAA, NEWER_NOAA):
        site.files[COLD_BAY] = content
        assert download.fetch() == []
        assert (download.folder() / COLD_BAY).read_bytes() == content


def test_it_backs_off_and_waits_as_long_as_it_is_asked_to(site, two_files):
    in_a_minute = email.utils.formatdate(time.time() + 60, usegmt=True)
    site.replies["a b.csv"] = [(503, {}, b""), (200, {"Content-Length": 7}, b"a b"), (500, {"Retry-After": "?"}, b"")]
    site.replies["c.csv"] = [(429, {"Retry-After": 30}, b""), (429, {"Retry-After": in_a_minute}, b"")]
    outcome = runcast("fetch")
    assert outcome.code == 0 and "Trying again in 30 s" in outcome.err
    assert site.waits == [1, 2, 4, 30, pytest.approx(50, abs=10)]


@pytest.mark.parametrize(
    ("replies", "cause", "waits"),
    [
        ([(200, {}, b"garbled")], "'c.csv' is corrupt", []),
        ([(404, {}, b"")], "answered 404", []),
        ([(403, {}, b"")], "answered 403", []),
        ([(429, {}, b"")] * 4, "in 4 tries: the server answered 429", [1, 2, 4]),
        ([(429, {"Retry-After": 3600}, b"")], "asks for a wait of at least 60 minutes", []),
        ([(200, {}, PAGE)], "sign-in page", []),
        ([(511, {}, PAGE)], "sign-in page", []),
        ([(200, {"Content-Length": 5}, b"c.")] * 4, "cut short", [1, 2, 4]),
    ],
)
def test_a_failure_has_its_own_cause_and_keeps_the_files_already_checked(site, two_files, replies, cause, waits):
    download.folder().mkdir(parents=True)
    (download.folder() / "c.csv").write_text("older")
    site.replies["c.csv"] = list(replies)
    outcome = runcast("fetch")
    assert outcome.code == 2 and cause in outcome.err and "1 of the 2 files" in outcome.err
    assert site.waits == waits
    assert {p.name: p.read_text() for p in download.folder().iterdir()} == {"a b.csv": "a b.csv", "c.csv": "older"}
    site.asked.clear()
    assert runcast("fetch").code == 0
    assert site.asked == ["c.csv", COLD_BAY]


def test_with_no_connection_it_gives_up_after_one_file(site, two_files, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        monkeypatch.setenv("RUNCAST_MIRROR", f"http://127.0.0.1:{unused.getsockname()[1]}")
        assert "the connection failed. Nothing was changed." in runcast("fetch").err
    assert site.waits == [1, 2, 4]


def test_an_untrusted_certificate_is_named(site, two_files, monkeypatch, tmp_path):
    if not shutil.which("openssl"):
        unavailable("no openssl to make a certificate with")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with ThreadingHTTPServer(("127.0.0.1", 0), Site) as secure:
        secure.socket = context.wrap_socket(secure.socket, server_side=True)
        threading.Thread(target=secure.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("RUNCAST_MIRROR", f"https://127.0.0.1:{secure.server_port}")
        outcome = runcast("fetch")
        secure.shutdown()
    assert outcome.code == 2 and "TLS certificate could not be verified" in outcome.err and site.waits == []


def test_a_full_disk_is_named(site, two_files, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    outcome = runcast("fetch")
    assert outcome.code == 2 and "the disk is full" in outcome.err and stored_names() == []


def test_what_an_interrupted_download_left_is_cleared_but_not_a_running_ones(site, two_files, home):
    for name in (".fetch-dead", ".fetch-running", "bristol-bay"):
        (home / name).mkdir(parents=True)
        (home / name / "x.partial").write_text("x")
    for path in (home / ".fetch-dead", home / "bristol-bay" / "x.partial"):
        os.utime(path, (0, 0))
    download.fetch()
    assert sorted(path.name for path in home.iterdir()) == [".fetch-running", "bristol-bay"]
    assert "x.partial" not in stored_names()


def test_a_folder_is_checked_too_and_so_is_what_was_stored(site, two_files, tmp_path):
    for name, content in site.files.items():
        (tmp_path / name).write_bytes(content)
    assert runcast("fetch", "--from", tmp_path).code == 0
    (download.folder() / "c.csv").write_text("changed")
    with pytest.raises(InputError, match="'c.csv' has changed"):
        download.stored()
    assert "is corrupt" in runcast("fetch", "--from", download.folder()).err


def test_a_folder_of_a_newer_format_is_left_alone(site, two_files):
    download.fetch()
    (download.folder() / "manifest.json").write_text('{"format": "bristol-bay", "version": 3}')
    for action in (download.stored, download.fetch):
        with pytest.raises(InputError, match="newer Runcast"):
            action()
