"""Bias correction: models of past errors, each year's fitted to earlier errors only.

The 1991 report's four go by side. `steady` goes by the total. docs/methods.md gives the equations.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecast_core.data import nesting
from forecast_core.data.dataset import Dataset
from forecast_core.formatting import listed
from forecast_core.models.methods import method_named
from forecast_core.settings import Settings
from forecast_core.stats.arrays import (
    Array,
    earlier_count,
    earlier_mean,
    exp_weighted_mean,
    exp_weighted_sum,
    known_sum,
    lagged,
    positive,
    ratio,
)
from forecast_core.stats.regression import expanding_fit

# The report averages three errors or more. A fitted line needs more before it can be extended.
MIN_ERRORS = {"none": 0, "steady": 5, "average": 3, "linear": 5, "quadratic": 5, "ar1": 5}
# A trend in fish can outgrow a shrinking run. A factor above this, or below its inverse, is not applied.
ABSURD_FACTOR = 5
_STEADY_DISCOUNT = 0.92  # the weight of a year's error against the next year's
_BIAS_PRIOR_SD = 0.07  # of a lasting bias in the logarithm of a total, before any error is seen

_BASIS = {
    "steady": "the bias of earlier hindcasts of the total, in proportion to how steady that bias has been",
    "average": "the mean percent error of the last {years} hindcasts",
    "linear": "the straight-line trend of earlier hindcasts' errors",
    "quadratic": "the curved trend of earlier hindcasts' errors",
    "ar1": "the part of last year's error that usually carries over",
}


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
    if kind == "steady":
        log_error = np.log(positive(actual) / positive(scored))
        expected, n = 1 - np.exp(_steady_bias(log_error)), earlier_count(log_error)
        fitted = expected[..., -1:] * forecast
    elif kind == "average":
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


def _steady_bias(log_error: Array) -> Array:
    """The discounted mean of earlier log errors, shrunk toward zero as far as that mean is uncertain."""
    known = ~np.isnan(log_error)
    mean = exp_weighted_mean(log_error, _STEADY_DISCOUNT)
    spread = np.maximum(exp_weighted_mean(log_error**2, _STEADY_DISCOUNT) - mean**2, 0)
    effective_years = ratio(
        exp_weighted_sum(known, _STEADY_DISCOUNT) ** 2, exp_weighted_sum(known, _STEADY_DISCOUNT**2)
    )
    variance_of_mean = spread / positive(effective_years - 1)
    return np.asarray(mean * _BIAS_PRIOR_SD**2 / (_BIAS_PRIOR_SD**2 + variance_of_mean))


def _kind(settings: Settings) -> str:
    return settings.correction or method_named(settings.method).correction


def basis(settings: Settings) -> str:
    """What the correction goes by, to complete the words "corrected by". Empty if there is no correction."""
    return _BASIS.get(_kind(settings), "").format(years=settings.correction_years)


def corrected_sides(dataset: Dataset, settings: Settings) -> list[str]:
    """The sides chosen, or else every side under `steady` and the data set's own choice under the others."""
    if settings.corrected_sides is not None:
        return [side for side in dataset.sides if side in settings.corrected_sides]
    usual = {stock.side for stock in dataset.stocks if stock.corrected or _kind(settings) == "steady"}
    return [side for side in dataset.sides if side in usual]


def corrected_groups(dataset: Dataset, settings: Settings) -> dict[str, list[int]]:
    """The stocks that share each factor, by the name of their side. Stocks with no side form one group, named ''.

    Under `steady` there is one group, which is named '' if it has every stock.
    """
    sides, steady = corrected_sides(dataset, settings), _kind(settings) == "steady"
    groups: dict[str, list[int]] = {}
    for index, stock in enumerate(dataset.stocks):
        groups.setdefault(stock.side or "", []).append(index)
    if steady or settings.corrected_sides is not None or any(dataset.stocks[i].corrected for i in groups.get("", ())):
        sides.append("")
    groups = {side: rows for side, rows in groups.items() if side in sides}
    if not steady or not groups:
        return groups
    rows = sorted(index for side in groups.values() for index in side)
    return {"" if len(rows) == len(dataset.stocks) else listed(filter(None, groups)): rows}


@dataclass(frozen=True, eq=False)
class Correction:
    factor: Array  # [stock, year]; 1 where nothing is corrected
    lacking: Array  # [stock, year]: to be corrected, but with too few errors or an absurd factor
    sides: dict[str, ErrorModel]  # by the names of `corrected_groups`


def correct(dataset: Dataset, settings: Settings, by_stock: Array, run: Array, active: Array) -> Correction:
    """One factor for every stock and age of a group, which shares the correction in proportion to them."""
    kind, factor, sides = _kind(settings), np.ones(by_stock.shape), {}
    for side, members in corrected_groups(dataset, settings).items() if kind != "none" else ():
        rows = nesting.outermost(dataset.stocks, members)
        whole = ~(active[rows] & np.isnan(by_stock[rows])).any(axis=0)
        matched = ~np.isnan(by_stock[rows] + run[rows]) & whole
        scored, actual = (known_sum(np.where(matched, fish[rows], np.nan), axis=0) for fish in (by_stock, run))
        sides[side] = model_errors(kind, known_sum(by_stock[rows], axis=0), scored, actual, settings.correction_years)
        factor[members] = sides[side].factor
    return Correction(np.nan_to_num(factor, nan=1.0), np.isnan(factor) & ~np.isnan(by_stock), sides)


def why_not_applied(kind: str, model: ErrorModel) -> str | None:
    """Why an error model gave no factor for the last year, as a clause. None if it gave one."""
    if not np.isnan(withheld := model.withheld[-1]):
        effect = "left no fish" if withheld == 0 else f"multiplied the forecast by {withheld:.2f}"
        return f"the correction would have {effect}"
    if not np.isnan(model.factor[-1]):
        return None
    if model.n[-1] < MIN_ERRORS[kind]:
        return f"the correction needs {MIN_ERRORS[kind]} earlier errors and has {model.n[-1]:.0f}"
    return "last year's error is unknown, or the errors do not vary"


def why_uncorrected(dataset: Dataset, settings: Settings, correction: Correction) -> dict[int, str]:
    """By position, the stocks that the correction passes over in the last year, each with the reason as a clause."""
    if _kind(settings) == "none":
        return {}
    models = {
        index: correction.sides[side] for side, rows in corrected_groups(dataset, settings).items() for index in rows
    }
    reasons = {}
    for index, stock in enumerate(dataset.stocks):
        if index in models:
            reasons[index] = why_not_applied(_kind(settings), models[index])
        elif not stock.side:
            reasons[index] = "the data mark it as not to be corrected"
        elif settings.corrected_sides is None:
            reasons[index] = f"this correction goes by side, and the data set leaves out the {stock.side} side"
        else:
            reasons[index] = f"the {stock.side} side is not among the sides chosen for correction"
    return {index: reason for index, reason in reasons.items() if reason}
