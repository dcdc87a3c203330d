"""One stock under the Bayesian spawner-recruit model. Nothing is sampled until a button asks."""

import streamlit as st

from forecast_core.models.state_space.observations import ERROR_SETTINGS, CannotFit
from forecast_core.progress import NotPrepared
from forecast_core.topics.state_space import exhibits as state_space_exhibits
from forecast_core.topics.state_space.exhibits import (
    chances,
    checks,
    curve,
    forecast_chart,
    hindcasts_chart,
    maturity,
    parameters,
    percentiles,
    productivity,
)
from forecast_core.topics.state_space.numbers import stock_forecasts
from forecast_core.topics.state_space.sentences import (
    basis,
    chance_above,
    fits_stamp,
    headline,
    past_years,
    track_record,
)
from pages.state.view import current
from pages.widgets import controls, options, river_choice, show

view = current()
stocks = stock_forecasts(view.dataset, view.settings)
stock = stocks[river_choice.river(list(stocks), next(iter(stocks.values())).year)]


def counting_errors() -> None:
    if (fold := controls.folded("How precise the counts are", "counting_errors")).open:
        with fold:
            show.text(
                "A coefficient of variation (CV) of 0.1 means that a count is typically 10% off. The effective age "
                "sample is the number of randomly chosen fish that would give ages as precise. After a change, the "
                "model must be run again."
            )
            with st.container(horizontal=True):
                options.draw(view, ERROR_SETTINGS, "state_space_")


def hindcasts() -> None:
    try:
        fits = stock.hindcasts
    except NotPrepared:
        show.text("To see how far to trust it, forecast each recent year from the years before it.")
        controls.on_request(f"Hindcast {past_years(stock)}", "run_hindcasts", lambda: stock.hindcasts)
        return
    show.text(track_record(stock))
    show.notes(stock.notes(fits))
    show.chart(hindcasts_chart, stock, source=fits_stamp(stock, fits))
    show.table(state_space_exhibits.hindcasts, stock, source=fits_stamp(stock, fits))


try:
    fit = stock.fit
except CannotFit as reason:
    show.headline(str(reason))
    st.stop()
except NotPrepared:
    show.headline(f"The state-space model has not yet been run for {stock.name} in {stock.year}.")
    show.text(
        "It follows each brood from spawners to returns, allows for errors in the counts, and gives the odds on "
        "every size of run. It may take a minute, and the result is saved."
    )
    controls.on_request("Run the model", "run_model", lambda: stock.fit)
    counting_errors()
    st.stop()

stamp = fits_stamp(stock, [fit])
with show.passage("alerts"):
    show.notes(stock.notes([fit]))
show.headline(headline(stock))
show.text(basis(stock))
show.chart(forecast_chart, stock, source=stamp)
show.table(percentiles, stock, source=stamp)
show.table(chances, stock, source=stamp)
number = controls.fish_input("The chance of a run above this many fish", "run_above", width=320)
if number is not None:
    show.text(chance_above(stock, number))

st.markdown("#### What drives it", anchors=False)
for draw in (curve, productivity, maturity):
    show.chart(draw, stock, source=stamp)

if stock.past:
    st.markdown("#### How it has fared", anchors=False)
    hindcasts()
verdict = "failed" if fit.posterior.faults else "passed"
if (details := controls.folded(f"Checks of the fit ({verdict}) and its parameters", "checks")).open:
    with details:
        show.table(checks, stock, source=stamp)
        show.table(parameters, stock, source=stamp)
counting_errors()
