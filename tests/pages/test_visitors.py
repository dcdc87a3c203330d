from forecast_core import Settings, cache, forecast, load
from forecast_core.formatting import fish
from forecast_core.storage import store
from forecast_core.topics.review.issuing import make_issue
from tests.pages.support import html_of, visit


def test_a_visitor_gets_the_issued_numbers_of_a_slow_forecast_that_the_server_has_not_fitted(monkeypatch):
    store.create(load("chignik"), name="river")
    result = forecast(store.read("river").dataset, Settings(method="arima"))
    store.add_issue("river", make_issue(result, "The office"), 1)
    cache.clear()
    monkeypatch.setenv("RUNCAST_PUBLIC", "river")
    app = visit("forecast", data="river")
    assert any("only an editor can start it" in note.value for note in app.info)
    assert fish(result.total) in html_of(app)
    assert "Run it now" not in [button.label for button in app.button]
