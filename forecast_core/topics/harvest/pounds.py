"""A catch in pounds, with a range, and its value at a price that the user assumes."""

from __future__ import annotations

from math import hypot, isnan
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.table import Table
from forecast_core.engine import weight
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, level_label, span, unit
from forecast_core.stats.arrays import Array
from forecast_core.topics.harvest import numbers

_SCORED_YEARS, _FEWEST_YEARS = 15, 3


class Pounds(NamedTuple):
    forecast: float
    lower: float
    upper: float


class Weight(NamedTuple):
    """The forecast mean weight of a landed fish. NaN where it is unknown."""

    pounds: float
    margin: float  # half the width of its range, as a share of it

    def of(self, catch: float, lower: float, upper: float) -> Pounds:
        """The errors of the catch and of the weight are taken to be independent, so they add in quadrature."""
        below, above = (hypot(limit - catch, self.margin * catch) for limit in (lower, upper))
        return Pounds(*(self.pounds * count for count in (catch, max(catch - below, 0), catch + above)))


PoundsByPlace = tuple[tuple[str, Pounds], ...]  # any total comes last


def weight_hindcasts(result: Forecast, year_index: int = -1) -> tuple[Array, Array]:
    """[place, year]: the forecast and the actual mean weights, by stock where stocks had their own by that year."""
    history = result.inputs.history
    actual = weight.observed_weight(history)
    if weight.is_shared(history)[year_index]:
        places, actual = [TOTAL_RUN], actual[:1]
    else:
        places = [Aggregate("river", name) for name in history.stocks]
    return np.stack([numbers.harvest_series(result, "mean_weight", place) for place in places]), actual


@cached
def weight_margin(result: Forecast, year_index: int = -1) -> float:
    """From the root mean square of the weight's relative errors in the latest earlier years."""
    forecast, actual = weight_hindcasts(result, year_index)
    errors = (actual / forecast - 1)[:, :year_index]
    scored = np.flatnonzero(~np.isnan(errors).all(axis=0))[-_SCORED_YEARS:]
    if len(scored) < _FEWEST_YEARS:
        return np.nan
    return float(ndtri((1 + result.settings.level) / 2) * np.sqrt(np.nanmean(errors[:, scored] ** 2)))


def inshore_pounds(result: Forecast, place: Aggregate = TOTAL_RUN, year_index: int = -1) -> Pounds:
    estimate = numbers.harvest_estimate(result, place, year_index)
    catch = estimate.inshore_catch
    mean = estimate.inshore_pounds / catch if catch > 0 else estimate.mean_weight
    limits = estimate.inshore_catch_lower, estimate.inshore_catch_upper
    return Weight(mean, weight_margin(result, year_index)).of(catch, *limits)


def pounds_by_place(result: Forecast) -> PoundsByPlace:
    places = numbers.harvest_districts(result)
    if len(places) > 1:
        places.append(TOTAL_RUN)
    found = ((place.label, inshore_pounds(result, place)) for place in places)
    return tuple((name, pounds) for name, pounds in found if not isnan(pounds.forecast))


def value_in_words(places: PoundsByPlace, price: float, level: float) -> str:
    name, (value, lower, upper) = places[-1][0], np.multiply(places[-1][1], price)
    subject = "the catch" if name == TOTAL_RUN.label else f"the catch of {name}"
    limits = "" if isnan(upper) else f" ({level_label(level)} ${span(lower, upper).replace('to ', 'to $')})"
    return (
        f"At your assumed price of {_price(price)} a pound, {subject} would be worth ${fish(value)}{limits}. "
        "The price is your assumption: Runcast does not forecast it, and the range does not allow for it."
    )


def value_by_place(places: PoundsByPlace, price: float, level: float) -> Table:
    pounds = np.array([amounts for _, amounts in places])
    size, name = unit(pounds[:, 0].max())
    headings = ["Pounds", "Value ($)", "Low", "High"]
    frame = pd.DataFrame(np.column_stack([pounds[:, 0], price * pounds]) / size, columns=headings)
    frame = frame.dropna(axis=1, how="all")
    frame.insert(0, "Where", [label for label, _ in places])
    note = f"In {name.replace('fish', 'pounds and of dollars')}. Low and High bound the value's {level_label(level)}."
    strong = tuple(row for row, (label, _) in enumerate(places) if label == TOTAL_RUN.label)
    kinds = dict.fromkeys(headings, "number" if size > 1 else "whole")
    return Table(f"Value at your assumed price of {_price(price)} a pound", frame, kinds, note, strong)


def _price(price: float) -> str:
    return f"${price:,.2f}" if price == round(price, 2) else f"${price:g}"
