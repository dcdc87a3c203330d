import datetime
import os

import pytest
from hypothesis import settings

from forecast_core import load
from forecast_core.reading import download
from forecast_core.reading.bristol_bay import COLD_BAY
from forecast_core.storage import freshness
from tests.support import bristol_bay_files

settings.register_profile("quick", derandomize=True, max_examples=20, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty data folder, a download address that never leaves this machine, and a date that outdates no data."""
    monkeypatch.setenv("RUNCAST_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("RUNCAST_MIRROR", "no-such-scheme://nowhere")
    monkeypatch.setattr(freshness, "today", lambda: datetime.date(1800, 1, 1))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def real_home(tmp_path_factory):
    """A data folder holding the real Bristol Bay files."""
    folder = tmp_path_factory.mktemp("real-home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RUNCAST_HOME", os.fspath(folder))
        download.fetch(bristol_bay_files())
        # NOAA revises this file monthly, and the figures that tests pin are made without it.
        (download.folder() / COLD_BAY).unlink(missing_ok=True)
    return folder


@pytest.fixture(scope="session")
def bay(real_home):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RUNCAST_HOME", os.fspath(real_home))
        return load("bristol-bay")


@pytest.fixture(scope="session")
def simulated():
    return load("simulated")
