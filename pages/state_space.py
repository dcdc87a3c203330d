"""One stock under the Bayesian spawner-recruit model. Nothing is sampled until a button asks."""

import streamlit as st

from forecast_core.formatting import period
from forecast_core.models.state_space.observations import ERROR_SETTINGS, CannotFit
from forecast_core.progress import NotPrepared
from forecast_core.topics import state_space
from forecast_core.topics.state_space.numbers import stock_forecasts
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

show.blocks(state_space.overview(stock))
number = controls.fish_input("The chance of a run above this many fish", "run_above", width=320)
show.blocks(state_space.chance_above(stock, number), state_space.drivers(stock))

if stock.past:
    show.heading("How it has fared")
    try:
        show.blocks(list(state_space.track_record(stock)))
    except NotPrepared:
        show.text("To see how far to trust it, forecast each recent year from the years before it.")
        years = period(observations.year for observations in stock.past)
        controls.on_request(f"Hindcast {years}", "run_hindcasts", lambda: stock.hindcasts)
verdict = "failed" if fit.posterior.faults else "passed"
if (details := controls.folded(f"Checks of the fit ({verdict}) and its parameters", "checks")).open:
    with details:
        show.blocks(state_space.checks_and_parameters(stock))
counting_errors()
