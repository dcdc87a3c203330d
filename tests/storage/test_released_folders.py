"""Data folders written by commits 0076a4b (version 1) and 1610f5b (version 2) open whole."""

import hashlib
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from forecast_core import InputError, Settings, forecast, load
from forecast_core.data.season import merge
from forecast_core.notes import Kind, Note, Severity
from forecast_core.reading import download
from forecast_core.reading.files import File
from forecast_core.storage import archive, store
from tests.support import ROOT, bristol_bay_files, runcast, shared

FIXTURES = ROOT / "tests" / "fixtures"


def released_upload(home, version=1):
    shutil.copytree(FIXTURES / f"home-v{version}", home)
    (file,) = home.rglob("*.runcast")
    return file


def test_a_stored_upload(home):
    dataset = store.earlier_upload(released_upload(home).stem).dataset
    assert (dataset.name, dataset.stocks[0].goal_lower) == ("alder.csv", 50)
    assert list(dataset.counts["value"]) == [100, 200, 300, 400, 500, 600, 700, 800]
    assert [note.kind for note in dataset.notes] == [Kind.GOALS]
    assert [(note, note.severity) for note in dataset.warnings] == [("A warning.", Severity.WARNING)]


def test_editing_an_upload_starts_a_data_set_and_leaves_the_upload(home):
    address = released_upload(home, 2).stem
    contents = store.earlier_upload(address)
    started = store.create(contents.with_saved_issue())
    dataset = store.read(started.address).dataset
    assert started.address != address and dataset.daily["value"].tolist() == [200, 350]
    assert dataset.issue_for(2021).total["forecast"] == pytest.approx(1786.0444)
    store.delete(started.address)
    assert store.earlier_upload(address).dataset == contents.dataset
    store.delete(address)
    assert store.earlier_upload(address) is None


def test_a_damaged_upload_gives_a_message(home):
    (file := released_upload(home)).write_bytes((FIXTURES / "saved" / "data-v2.runcast").read_bytes())
    with pytest.raises(InputError, match="damaged"):
        store.earlier_upload(file.stem)


@pytest.mark.parametrize(
    "key", ["../beside", "{home}/beside", "", "a" * 32 + "\n", "\0", "*", "a" * 5000], ids=range(7)
)
def test_a_garbled_address_never_becomes_a_path(home, key):
    beside = shutil.copy(released_upload(home), home / "beside.runcast")
    assert store.earlier_upload(key := key.format(home=home)) is None and store.status(key) is None
    store.delete(key)
    assert beside.exists()


def test_a_notes_kind_severity_and_subject_survive_in_a_file(simulated):
    alert = Note("The ages do not add up.", Kind.DOUBTFUL_DATA, Severity.ALERT, "Alder")
    packed = archive.pack(archive.Contents(replace(simulated, warnings=(alert,))))
    restored = archive.unpack(File("x.runcast", packed)).dataset
    assert [vars(note) for note in restored.warnings] == [vars(alert)]
    assert alert in forecast(restored).alerts


def released_download(folder):
    """That release stored these files side by side, and nothing else."""
    folder.mkdir(parents=True)
    for name, sha256 in pd.read_csv(FIXTURES / "bristol-bay-v1.csv").itertuples(index=False):
        content = (bristol_bay_files() / name).read_bytes()
        assert hashlib.sha256(content).hexdigest() == sha256
        (folder / name).write_bytes(content)
    return folder


def test_a_downloaded_folder_opens_and_offers_the_update(home):
    released_download(home / "bristol-bay")
    dataset = load("bristol-bay")
    # From an independent implementation of the 1991 method.
    assert round(forecast(dataset, Settings(year=1991)).total, -3) == 29_918_000
    assert not any(name in note for note in dataset.notes for name in ("Port Moller", "weights", "2026 season"))
    outcome = runcast("forecast", "bristol-bay")
    assert "The 2026 run" in outcome.out and "adds the 2026 season" in outcome.err and "runcast fetch" in outcome.err

    assert runcast("fetch", "--from", bristol_bay_files()).code == 0
    outcome = runcast("forecast", "bristol-bay")
    assert "The 2027 run" in outcome.out and "runcast fetch" not in outcome.err


def test_fetch_still_takes_the_earlier_set_of_files(tmp_path):
    earlier = released_download(tmp_path / "earlier")
    outcome = runcast("fetch", "--from", earlier)
    assert outcome.code == 0 and "so the data lack the 2026 season" in outcome.err and download.is_stored()
    download.fetch(bristol_bay_files())
    assert runcast("fetch", "--from", earlier).code == 0 and download.update_adds() == ""


@pytest.mark.parametrize(("file", "tolerance"), [("Inshore_2026.csv", 1e-9), ("Summary_2026.csv", 0.01)])
def test_adding_the_2026_file_to_an_earlier_download_gives_its_runs(home, bay, file, tolerance):
    released_download(home / "bristol-bay")
    season = load(shared("public-data", file))
    addition = merge.add(load("bristol-bay"), season.to_long(), season)
    assert addition.changes.empty and addition.cautions == ("No 2026 returns are given for Togiak.",)
    added, downloaded = (
        each.counts.query("year == 2026 and stock != 'all'").groupby(["stock", "measure"])["value"].sum().to_dict()
        for each in (addition.dataset, bay)
    )
    assert added == pytest.approx(downloaded, rel=tolerance) and forecast(addition.dataset).year == 2027
