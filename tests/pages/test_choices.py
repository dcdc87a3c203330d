"""Which method an address opens on, and which controls a page shows."""

import re
from hashlib import sha256

import pytest

from forecast_core import Settings, forecast
from forecast_core.export import saved
from forecast_core.formatting import fish
from forecast_core.models import MODELS
from forecast_core.models.methods import METHODS
from forecast_core.reading.files import File
from forecast_core.storage import archive
from tests.pages.support import html_of, showing, stored, visit
from tests.support import dataset_of, series


@pytest.mark.parametrize(
    ("address", "method"),
    [
        ({}, "ensemble"),
        ({"data": "simulated", "show": "odds"}, "ensemble"),
        ({"window": "all"}, "adfg"),
        ({"year": "2020"}, "adfg"),
        ({"pin": "{}"}, "adfg"),
        ({"method": "weighted"}, "weighted"),
    ],
)
def test_the_method_that_an_address_opens_on(address, method):
    app = visit("glossary", **address)
    assert app.session_state["view"].settings.method == method
    assert visit("glossary", **app.query_params).session_state["view"] == app.session_state["view"]


def test_data_with_no_returns_bring_no_complaint_about_the_method():
    app = visit("data", data=stored(dataset_of(series("A", "all", 2000, [5, 9, 4], "spawners"))))
    assert app.session_state["view"].settings.method == "ensemble"
    assert not any("cannot be used" in each.value for each in app.info)


def test_a_saved_forecast_keeps_its_own_method(simulated, home):
    packed = saved.write(forecast(simulated))
    assert archive.unpack(File("saved.runcast", packed)).issued
    (home / "uploads").mkdir(parents=True)
    (home / "uploads" / f"{(key := sha256(packed).hexdigest()[:32])}.runcast").write_bytes(packed)
    assert visit("glossary", data=key).session_state["view"].settings.method == "adfg"


def test_a_setting_changed_at_the_bare_address_stays_on_the_ensemble():
    with showing("forecast"):
        app = visit("forecast").selectbox("control_year").select("2020").run()
    assert app.session_state["view"].settings == Settings(method="ensemble", year=2020)
    assert app.session_state["choices"] == {"data": "simulated", "method": "ensemble", "year": "2020"}


def test_a_method_takes_over_with_the_number_on_its_card(simulated):
    app = visit("forecast", method="ensemble", window="recent", correction="linear")
    total = fish(forecast(simulated).total)
    assert re.search(f"ADF&amp;G 1991 method</abbr></p><p><span[^>]*>{total}<", html_of(app))
    with showing("forecast"):
        app.button("use_adfg").click().run()
    assert f"run is forecast at {total} fish" in html_of(app)


def test_the_menu_of_models_is_short_until_all_are_asked_for():
    def models(**address):
        return len(visit("rivers", **address).selectbox("control_method").options) - len(METHODS)

    assert 15 <= models() <= 25
    assert models(method="mean-ratio") == models() + 1
    assert models(menu="all") == len(MODELS.keys() - METHODS.keys())


def test_controls_are_hidden_where_they_do_nothing():
    def controls(page, **address):
        state = visit(page, **address).sidebar
        return {each.key.removeprefix("control_") for each in state if getattr(each, "key", None)}

    assert [name.partition("_")[0] for name in controls("glossary")] == ["data"]
    assert not {"method", "correction"} & controls("state_space")
    idle_in_the_ensemble = {"recent_start", "river_windows", "correction_years"}
    assert not idle_in_the_ensemble & controls("forecast", method="ensemble")
    assert idle_in_the_ensemble <= controls("forecast", method="adfg")
    assert "corrected_sides" in controls("forecast", method="ensemble") - controls("forecast", correction="none")


def test_a_blank_gives_a_count_its_own_value_back_and_nonsense_changes_nothing():
    app = visit("what_if", method="adfg")
    with showing("what_if"):
        app.text_input("control_supposed").input("1,800,000").run()
        assert [each.value for each in app.session_state["view"].settings.what_if] == [1_800_000]
        app.text_input("control_supposed").input("lots").run()
        assert app.error and app.session_state["view"].settings.what_if
        app.text_input("control_supposed").input("").run()
    assert app.session_state["view"].settings.what_if == ()
