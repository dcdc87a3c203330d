"""A data folder written by release 0.1.0 (commit 0076a4b) opens whole."""

import hashlib
import shutil

import pandas as pd

from forecast_core import Settings, forecast, load
from forecast_core.notes import Kind, Note, Severity
from forecast_core.storage import archive, store
from tests.support import ROOT, bristol_bay_files

FIXTURES = ROOT / "tests" / "fixtures"


def released_upload(home):
    shutil.copytree(FIXTURES / "home-v1", home)
    (file,) = home.rglob("*.runcast")
    return store.load(file.stem).dataset


def test_a_stored_upload(home):
    dataset = released_upload(home)
    assert (dataset.name, dataset.stocks[0].goal_lower) == ("alder.csv", 50)
    assert list(dataset.counts["value"]) == [100, 200, 300, 400, 500, 600, 700, 800]
    assert [note.kind for note in dataset.notes] == [Kind.GOALS]
    assert [(note, note.severity) for note in dataset.warnings] == [("A warning.", Severity.WARNING)]


def test_a_notes_kind_severity_and_subject_survive_storing(home):
    dataset = released_upload(home)
    alert = Note("The ages do not add up.", Kind.DOUBTFUL_DATA, Severity.ALERT, "Alder")
    store.save(packed := archive.pack(archive.Contents(dataset.from_long(dataset.to_long(), warnings=[alert]))))
    restored = store.load(store.key_of(packed)).dataset
    assert [vars(note) for note in restored.warnings] == [vars(alert)]
    assert alert in forecast(restored).alerts


def test_a_downloaded_folder(home):
    """That release stored these files side by side, and nothing else."""
    (folder := home / "bristol-bay").mkdir(parents=True)
    for name, sha256 in pd.read_csv(FIXTURES / "bristol-bay-v1.csv").itertuples(index=False):
        content = (bristol_bay_files() / name).read_bytes()
        assert hashlib.sha256(content).hexdigest() == sha256
        (folder / name).write_bytes(content)
    # From an independent implementation of the 1991 method.
    assert round(forecast(load("bristol-bay"), Settings(year=1991)).total, -3) == 29_918_000
