"""Bias correction: four models of a side's past errors, each year's fitted to earlier errors only."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.data.dataset import Dataset
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_mean, known_sum, lagged, ratio
from forecast_core.stats.regression import expanding_fit

# The report averages three errors or more. A fitted line needs more before it can be extended.
MIN_ERRORS = {"none": 0, "average": 3, "linear": 5, "quadratic": 5, "ar1": 5}
# A trend in fish can outgrow a shrinking run. A factor above this, or below its inverse, is not applied.
ABSURD_FACTOR = 5


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """Arrays [..., year]."""

    factor: Array  # adjusted / unadjusted; NaN with too few earlier errors, or where it is withheld
    n: Array
    fitted: Array  # the last year's model drawn over every year, as forecast minus actual in fish
    withheld: Array  # the factor where it is too absurd to apply, and NaN elsewhere


def model_errors(kind: str, forecast: Array, scored: Array, actual: Array, span: int = 7) -> ErrorModel:
    """`scored` is the forecast for the rivers whose run is known, and `actual` is their run."""
    error = scored - actual
    # The report divides by the forecast here, which is what makes F × (1 − q) a coherent correction.
    q = ratio(error, scored)
    if kind == "none":
        return ErrorModel(np.ones(q.shape), np.zeros(q.shape), np.zeros(q.shape), np.full(q.shape, np.nan))
    if kind == "average":
        expected, n = earlier_mean(q, span), earlier_count(q, span)
        fitted = np.where(np.arange(q.shape[-1]) >= q.shape[-1] - 1 - span, expected[..., -1:] * forecast, np.nan)
    elif kind == "ar1":
        fit = expanding_fit(q, lagged(q))
        expected, n, fitted = fit.predict(lagged(q)), fit.n, fit.last().predict(lagged(q)) * forecast
    else:
        time = np.arange(q.shape[-1], dtype=float)
        terms = (time,) if kind == "linear" else (time, time**2)
        fit = expanding_fit(error, *terms)
        expected, n, fitted = ratio(fit.predict(*terms), forecast), fit.n, fit.last().predict(*terms)
    enough = n >= MIN_ERRORS[kind]
    factor = np.where(enough, np.maximum(1 - expected, 0), np.nan)
    absurd = (factor > ABSURD_FACTOR) | (factor < 1 / ABSURD_FACTOR)
    return ErrorModel(
        np.where(absurd, np.nan, factor),
        n,
        np.where(enough[..., -1:], fitted, np.nan),
        np.where(absurd, factor, np.nan),
    )


def corrected_groups(dataset: Dataset, settings: Settings) -> dict[str, list[int]]:
    """The stocks of each side to correct. Stocks with no side form one group, named ''."""
    groups: dict[str, list[int]] = {}
    for index, stock in enumerate(dataset.stocks):
        groups.setdefault(stock.side or "", []).append(index)
    if settings.corrected_sides is not None:
        return {side: rows for side, rows in groups.items() if not side or side in settings.corrected_sides}
    return {side: rows for side, rows in groups.items() if any(dataset.stocks[i].corrected for i in rows)}


@dataclass(frozen=True, eq=False)
class Correction:
    factor: Array  # [stock, year]; 1 where nothing is corrected
    lacking: Array  # [stock, year]: to be corrected, but with too few errors or an absurd factor
    sides: dict[str, ErrorModel]


def correct(
    by_stock: Array, run: Array, active: Array, groups: dict[str, list[int]], kind: str, span: int
) -> Correction:
    """One factor for every stock and age of a side, which shares the correction in proportion to them."""
    factor, sides = np.ones(by_stock.shape), {}
    for side, rows in groups.items() if kind != "none" else ():
        whole = ~(active[rows] & np.isnan(by_stock[rows])).any(axis=0)
        matched = ~np.isnan(by_stock[rows] + run[rows]) & whole
        scored, actual = (known_sum(np.where(matched, each[rows], np.nan), axis=0) for each in (by_stock, run))
        sides[side] = model_errors(kind, known_sum(by_stock[rows], axis=0), scored, actual, span)
        factor[rows] = sides[side].factor
    return Correction(np.nan_to_num(factor, nan=1.0), np.isnan(factor) & ~np.isnan(by_stock), sides)
