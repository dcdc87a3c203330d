"""One stock's state-space forecast and track record, in words."""

import numpy as np

from forecast_core.display.stamp import data_stamp
from forecast_core.formatting import chance, fish, period, span
from forecast_core.models.methods import state_space
from forecast_core.models.state_space.fits import Fit
from forecast_core.models.state_space.observations import ERROR_SETTINGS
from forecast_core.settings import changed, only
from forecast_core.topics.state_space.numbers import StockForecast


def fits_stamp(stock: StockForecast, fits: list[Fit]) -> str:
    """The source line of these fits. Warnings come first, where a long stamp is not cut."""
    chosen = changed(only(stock.settings, "recent_start", *ERROR_SETTINGS))
    made = f"{stock.year}, {state_space.METHOD.label} method, {stock.window}, no correction"
    return data_stamp(stock.dataset, *stock.notes(fits), made, *(f"{name} {value}" for name, value in chosen.items()))


def headline(stock: StockForecast) -> str:
    doubt = ", but the fit has not converged" if stock.fit.posterior.faults else ""
    return (
        f"The state-space model puts the {stock.year} {stock.name} run at {fish(stock.median)} "
        f"fish ({stock.range_label} {span(*stock.limits(stock.fit))}){doubt}."
    )


def basis(stock: StockForecast) -> str:
    came = "" if np.isnan(stock.actual) else f" The {stock.year} run came in at {fish(stock.actual)}."
    return (
        f"That is the median: the run is as likely to be larger as smaller. The mean is {fish(stock.mean)}. "
        f"The model is fitted to the runs of {period(stock.fitted_years)} ({stock.window}), "
        f"and this page applies no correction or override.{came}"
    )


def chance_above(stock: StockForecast, number: float) -> str:
    above = stock.percent_above(number)
    return (
        f"The chance of a run above {number:,.0f} fish is {chance(above)}, and of a smaller one {chance(100 - above)}."
    )


def track_record(stock: StockForecast) -> str:
    held, scored = stock.ranges_held
    if not scored:
        return "None of these years has a counted run to compare with."
    return (
        f"Each fitted to earlier years alone, these hindcasts missed by {stock.record.scores.mape:.0f}% "
        f"on average. The {stock.range_label} held the run in {held} of {scored}."
    )
