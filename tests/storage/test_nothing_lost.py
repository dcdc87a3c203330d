"""Failed writes, and outputs that would replace an input."""

import os
import stat
import subprocess
import sys

import pytest

from forecast_core import paths
from forecast_core.paths import atomic
from tests.support import ROOT, runcast

BROOD_TABLE = "Brood year,1.2\n2015,100\n2016,200\n2017,600\n"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits, devices and file names")


@pytest.fixture
def mine(tmp_path):
    (path := tmp_path / "mine.csv").write_text(BROOD_TABLE)
    return path


def test_a_write_that_fails_part_way_leaves_the_earlier_file(mine, tmp_path):
    import resource

    (output := tmp_path / "2026.runcast").write_text("last year's work")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        outcome = runcast("forecast", mine, "--output", output)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert outcome.code == 2 and "2026.runcast cannot be written" in outcome.err
    assert output.read_text() == "last year's work"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["2026.runcast", "mine.csv"]


@pytest.mark.parametrize("command", ["forecast", "hindcast", "harvest"])
@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_output_never_replaces_an_input(mine, tmp_path, command, link):
    output = tmp_path / ("other.csv" if link else "mine.csv")
    if link:
        link(mine, output)
    outcome = runcast(command, mine, "--output", output)
    assert outcome.code == 2 and "would replace the input" in outcome.err
    assert mine.read_text() == BROOD_TABLE


def test_links_permissions_and_pipes_are_kept(mine, tmp_path):
    mine.chmod(0o640)
    (link := tmp_path / "link.csv").symlink_to(mine)
    atomic.write(link, b"new")
    assert link.is_symlink() and mine.read_text() == "new" and stat.S_IMODE(mine.stat().st_mode) == 0o640
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    atomic.write(pipe, b"through")
    assert os.read(reader, 99) == b"through" and pipe.is_fifo()
    os.close(reader)


def test_only_runcasts_own_stale_partial_files_are_cleared(tmp_path):
    for name in (".runcast-dead.partial", ".runcast-running.partial", "thesis.partial"):
        (tmp_path / name).touch()
        if "running" not in name:
            os.utime(tmp_path / name, (0, 0))
    atomic.write(tmp_path / "out.csv", b"")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".runcast-running.partial", "out.csv", "thesis.partial"]


def test_a_tilde_in_the_data_folder_is_the_users_home(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("RUNCAST_HOME", "~/x")
    assert paths.home() == tmp_path / "x"


def test_a_name_that_is_not_utf_8_and_a_full_standard_output(tmp_path):
    (path := tmp_path / os.fsdecode(b"R\xedo.csv")).write_text(BROOD_TABLE)
    for extension in ("json", "xlsx", "runcast"):
        assert runcast("forecast", path, "--output", tmp_path / f"out.{extension}").code == 0
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "forecast_core", "forecast", path]
        ended = subprocess.run(command, cwd=ROOT, stdout=full, stderr=subprocess.PIPE, text=True)
    assert ended.returncode == 2
    assert ended.stderr.splitlines()[-1].startswith("Error: Standard output cannot be written: the disk is full")
