"""An override lands where it was meant to, and goes only when the analyst removes it."""

import json

import pytest

from tests.pages.support import html_of, showing, stored, visit
from tests.support import dataset_of, series

RIVER = "Alder (simulated)"
OVERRIDE = json.dumps([[2026, RIVER, "1.3", None, 5000, "Few jacks"]])


def press(app, page, label):
    with showing(page):
        return next(button for button in app.button if button.label == label).click().run()


def overrides_of(app):
    return [(chosen.stock, chosen.age, chosen.value) for chosen in app.session_state["view"].settings.overrides]


def test_an_override_made_on_rivers_keeps_its_age_on_models_and_can_be_removed_elsewhere():
    app = visit("rivers", method="adfg")
    age = app.session_state["control_age"]
    app.text_input(f"override_{RIVER}_{age}_fish").set_value("1,000")  # so that another age becomes the largest
    next(box for box in app.text_input if box.label == "Reason").set_value("Few jacks")
    press(app, "rivers", "Apply the override")
    assert overrides_of(app) == [(RIVER, age, 1000)] and app.session_state["control_age"] == age
    with showing("models"):
        assert f"{RIVER} at age {age}," in html_of(app.run())
    with showing("hindcasts"):
        assert html_of(app.run()).count("Few jacks") == 1
    assert overrides_of(press(app, "hindcasts", "Remove")) == []


def test_a_reset_keeps_overrides():
    app = press(visit("rivers", window="all", overrides=OVERRIDE), "rivers", "Reset all settings")
    assert app.session_state["view"].settings.window is None
    assert overrides_of(app) == [(RIVER, "1.3", 5000)]


@pytest.mark.parametrize(("answer", "kept"), [("Go back", 1), ("Discard", 0)])
def test_a_change_of_data_asks_about_overrides(answer, kept):
    other = stored(dataset_of(series("A", "all", 2000, [5, 9, 4, 7, 8, 6])))
    app = visit("glossary", data=other)
    with showing("glossary"):
        app.sidebar.selectbox[0].select("simulated").run()
        app.session_state["choices"]["overrides"] = OVERRIDE
        app.run().sidebar.selectbox[0].select(other).run()
        assert overrides_of(app) == []
        press(app, "glossary", answer).sidebar.selectbox[0].select("simulated").run()
    assert len(overrides_of(app)) == kept
