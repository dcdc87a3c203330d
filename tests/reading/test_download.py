import functools
import hashlib
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from forecast_core import InputError, load
from forecast_core.reading import download
from forecast_core.storage import sources
from tests.support import runcast, shared

NOAA = '"STATION","DATE","NAME","TAVG"\n"U","1965-05","COLD BAY, AK","3.1"\n"U","1965-06","COLD BAY, AK","7.2"\n"U","1966-06","COLD BAY, AK",""\n'  # noqa: E501


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder served on loopback, standing in for the public addresses."""
    folder = tmp_path / "site"
    folder.mkdir()
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("RUNCAST_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield folder
        server.shutdown()


@pytest.fixture
def two_files(site, monkeypatch):
    for name in ("a b.csv", "c.csv"):
        (site / name).write_text(name)
    listed = [download.Source(p.name, hashlib.sha256(p.read_bytes()).hexdigest(), "") for p in sorted(site.iterdir())]
    monkeypatch.setattr(download, "registry", lambda: listed)


def test_the_real_files_download_and_become_the_default(site):
    for path in shared("public-data").iterdir():
        (site / path.name).symlink_to(path)
    (site / "USW00025624.csv").write_text(NOAA)
    assert sources.default_name() == "simulated"
    assert runcast("fetch").code == 0
    assert sources.default_name() == "bristol-bay"
    cold_bay = load("bristol-bay").counts.query("measure == 'temperature: Cold Bay June air'")
    assert cold_bay[["year", "value"]].to_numpy().tolist() == [[1965, 7.2]]


@pytest.mark.parametrize("noaa", [None, "<html>Try later</html>"])
def test_the_rest_loads_without_cold_bay(site, two_files, noaa):
    if noaa:
        (site / "USW00025624.csv").write_text(noaa)
    steps = []
    notes = download.fetch(progress=lambda done, file: steps.append(done))
    assert "Cold Bay" in notes[0]
    assert sorted(path.name for path in download.stored().iterdir()) == ["a b.csv", "c.csv", "manifest.json"]
    assert steps == sorted(steps) and steps[-1] == 1


@pytest.mark.parametrize(("content", "message"), [("garbled", "'c.csv' is corrupt"), (None, "answered 404")])
def test_a_failed_download_keeps_only_checked_files(site, two_files, content, message):
    download.folder().mkdir(parents=True)
    (download.folder() / "a b.csv").write_text("older")
    (site / "c.csv").write_text(content) if content else (site / "c.csv").unlink()
    outcome = runcast("fetch")
    assert outcome.code == 2 and message in outcome.err
    assert {path.name: path.read_text() for path in download.folder().iterdir()} == {"a b.csv": "a b.csv"}


def test_a_folder_is_checked_too_and_so_is_what_was_stored(site, two_files):
    assert runcast("fetch", "--from", site).code == 0
    (download.folder() / "c.csv").write_text("changed")
    with pytest.raises(InputError, match="'c.csv' has changed"):
        download.stored()
    assert "is corrupt" in runcast("fetch", "--from", download.folder()).err
