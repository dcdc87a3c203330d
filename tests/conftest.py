import datetime
import os

import numpy as np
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


def invented_cold_bay():
    """Random numbers in the layout of NOAA's monthly summary. NOAA revises the real file monthly."""
    random = np.random.default_rng(25624)
    rows = [
        f'"USW00025624","{year}-{month:02}","COLD BAY AIRPORT, AK US","{usual + random.normal(0, 0.9):.2f}"\n'
        for year in range(1950, 2027)
        for month, usual in enumerate([-2, -2, -1, 1, 5, 8, 11, 11, 9, 5, 1, -1], start=1)
    ]
    return "".join(['"STATION","DATE","NAME","TAVG"\n', *rows])


@pytest.fixture(scope="session")
def real_home(tmp_path_factory):
    """A data folder with every file of a download: the real Bristol Bay files, and an invented one for Cold Bay."""
    folder = tmp_path_factory.mktemp("real-home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RUNCAST_HOME", os.fspath(folder))
        download.fetch(bristol_bay_files())
        (download.folder() / COLD_BAY).write_text(invented_cold_bay())
    return folder


@pytest.fixture(scope="session")
def bay(real_home):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RUNCAST_HOME", os.fspath(real_home))
        return load("bristol-bay")


@pytest.fixture(scope="session")
def simulated():
    return load("simulated")
