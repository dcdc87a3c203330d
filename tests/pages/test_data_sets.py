"""Stored data sets on the pages: what an address opens, and edits that cannot be saved at once."""

from dataclasses import replace
from hashlib import sha256

import pandas as pd

from forecast_core import Settings, forecast
from forecast_core.data.dataset import COLUMNS
from forecast_core.storage import archive, database, store
from forecast_core.topics.review.issuing import make_issue
from tests.pages.support import html_of, showing, stored, visit
from tests.support import dataset_of, series

CREEK = dataset_of(series("Creek", "all", 2000, [500, 900, 400, 700]))


def with_run(dataset, year, run):
    return dataset.with_rows(pd.DataFrame([("Creek", "return", year, "all", run)], columns=COLUMNS))


def runs(dataset):
    return dataset.counts["value"].tolist()


def on_data_page(app, widget):
    app.session_state["data_tab"] = "Add a season"
    with showing("data"):
        widget.run()


def type_and_apply(app, run):
    app.session_state["way"] = "Returns and escapement"
    on_data_page(app, app)
    (grid,) = app.session_state["grids"].values()
    grid.draft.enter(grid.table, [("Creek", {"Total run": run})], [])
    on_data_page(app, app)
    press(app, "Apply")


def press(app, label):
    on_data_page(app, next(button for button in app.button if button.label == label).click())


def is_unsaved(app):
    return any("unsaved" in warning.value for warning in app.warning)


def test_a_name_opens_on_the_issued_settings_and_any_other_setting_is_exploring():
    store.create(CREEK, name="creek")
    store.add_issue("creek", make_issue(forecast(CREEK, Settings(level=0.5)), "The office"), 1)
    bare = visit("rivers", data="creek")
    assert bare.session_state["view"].settings == Settings(level=0.5)
    assert "forecast was issued by The office" in html_of(bare)
    assert "Exploring" in html_of(visit("rivers", data="creek", method="adfg"))


def test_an_edit_of_an_earlier_revision_that_conflicts_is_held_until_the_editor_chooses():
    store.edit(key := stored(CREEK), with_run(with_run(CREEK, 2004, 100), 2000, 550), 1)
    app = visit("data", data=key, revision="1")
    assert "A newer one exists: revision 2" in html_of(app)
    type_and_apply(app, "200")
    assert is_unsaved(app) and "Values that you both changed" in html_of(app)
    assert store.status(key).revision == 2
    press(app, "Keep mine")
    assert not is_unsaved(app) and runs(app.session_state["view"].dataset) == [550, 900, 400, 700, 200]


def test_an_edit_that_storage_refuses_stays_marked_as_unsaved_until_it_is_saved(monkeypatch):
    def full(*_, **__):
        raise database.NotStored("The disk is full.")

    app = visit("data", data=(key := stored(CREEK)))
    with monkeypatch.context() as patch:
        patch.setattr(store, "edit", full)
        type_and_apply(app, "200")
        with showing("glossary"):
            assert is_unsaved(app.run())
    press(app, "Try to save again")
    assert not is_unsaved(app) and runs(store.read(key).dataset)[-1] == 200


def test_editing_an_earlier_releases_upload_starts_a_data_set_and_leaves_the_upload(home):
    packed = archive.pack(archive.Contents(replace(CREEK, name="creek.csv (saved 2026-12-24) (edited)")))
    (home / "uploads").mkdir(parents=True)
    (home / "uploads" / f"{(key := sha256(packed).hexdigest()[:32])}.runcast").write_bytes(packed)
    type_and_apply(app := visit("data", data=key), "200")
    view = app.session_state["view"]
    assert (view.dataset.name, view.opened.revision, runs(view.dataset)[-1]) == ("creek", 2, 200)
    assert store.earlier_upload(key).dataset == CREEK
