"""One stock under the Bayesian spawner-recruit model. Nothing is sampled until a button asks."""

import streamlit as st

from forecast_core.analysis.state_space_fit import stock_forecasts
from forecast_core.models.state_space.observations import ERROR_SETTINGS, CannotFit
from forecast_core.present import provenance
from forecast_core.present.figures import state_space as figures
from forecast_core.present.sentences import state_space as wording
from forecast_core.present.tables import state_space as tables
from forecast_core.progress import NotPrepared
from pages.common import controls, frame, options, river_choice, show, slow

view = frame.current()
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
        slow.on_request(f"Hindcast {wording.past_years(stock)}", "run_hindcasts", lambda: stock.hindcasts)
        return
    show.text(wording.track_record(stock))
    show.notes(stock.notes(fits))
    show.chart(figures.hindcasts, stock, source=provenance.of_state_space_fits(stock, fits))
    show.table(tables.hindcasts, stock, source=provenance.of_state_space_fits(stock, fits))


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
    slow.on_request("Run the model", "run_model", lambda: stock.fit)
    counting_errors()
    st.stop()

stamp = provenance.of_state_space_fits(stock, [fit])
with show.passage("alerts"):
    show.notes(stock.notes([fit]))
show.headline(wording.headline(stock))
show.text(wording.basis(stock))
show.chart(figures.forecast, stock, source=stamp)
show.table(tables.percentiles, stock, source=stamp)
show.table(tables.chances, stock, source=stamp)
number = controls.fish_input("The chance of a run above this many fish", "run_above", width=320)
if number is not None:
    show.text(wording.odds(stock, number))

st.markdown("#### What drives it", anchors=False)
for draw in (figures.curve, figures.productivity, figures.maturity):
    show.chart(draw, stock, source=stamp)

if stock.past:
    st.markdown("#### How it has fared", anchors=False)
    hindcasts()
verdict = "failed" if fit.posterior.faults else "passed"
if (details := controls.folded(f"Checks of the fit ({verdict}) and its parameters", "checks")).open:
    with details:
        show.table(tables.checks, stock, source=stamp)
        show.table(tables.parameters, stock, source=stamp)
counting_errors()
