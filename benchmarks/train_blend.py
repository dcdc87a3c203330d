"""Fit the weights of the ensemble's trained member, once for each cut-off year.

    python -m benchmarks.train_blend RETURNS.csv [OUTPUT.json]

The file is the long format with `species` and `region` columns. Nothing here is random, so it needs no seed:
the same file gives the same fits.
"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import minimize

from benchmarks.stocks_data import stock_groups
from forecast_core import Dataset
from forecast_core.data.history import History, whole_history
from forecast_core.models.blend import fits
from forecast_core.models.blend.fits import Fit
from forecast_core.models.blend.rules import RULES, TRAITS, Candidates, candidates
from forecast_core.models.inputs import ModelInputs, choose_scope
from forecast_core.stats.arrays import Array, earlier_count, exp_weighted_mean, ratio

CREDIT = (
    "Fitted to salmon returns from the compilation of Connors, Greenberg and others "
    "(Pacific-salmon-assess/dfo_salmon_compilation), the Pacific Salmon Commission, the Alaska Department of Fish and "
    "Game, the Salmon Prize and other public sources. ADF&G is not responsible for errors in reproduction, analysis "
    "or interpretation."
)
FIRST_CUT_OFF, CUT_OFF_STEP = 1975, 5

_EARLIER_YEARS = 5  # that a case needs
_SMALLEST_SHARE = 0.03  # of the stock's recent runs, for an age to be trained on
_LARGEST_RETURN, _LARGEST_WEIGHT = 6, 8  # so that no one case leads the fit; the return is in roots over the level
_NEARBY_YEARS = 4  # the standard deviation of the window in which a stock's typical error is taken
_SMOOTHING = 0.1  # of the absolute error near zero
_PENALTY = 2.5e-4
_PLAIN = Fit(np.zeros((len(RULES), len(TRAITS))), -4.0, 0.0)  # where the search starts: past error alone counts


class Cases(NamedTuple):
    """Roots are divided by the series' level, which puts big and small stocks on one footing."""

    candidates: Candidates
    actual: Array
    weight: Array


def cases_before(dataset: Dataset, cut_off: int) -> Cases | None:
    """One case for each stock, age and year. The data are cut first, so nothing from the cut-off on is read."""
    history = History(dataset, min(cut_off, whole_history(dataset).year))
    if len(history.years) <= _EARLIER_YEARS:
        return None
    inputs = ModelInputs(choose_scope(history, None, minor_ages=True), (0,) * len(history.stocks))
    every = candidates(inputs, np.ones(inputs.shape[:2], dtype=bool))
    every = Candidates(*(each.reshape(*each.shape[:-2], *inputs.shape) for each in every))
    size = np.nan_to_num(exp_weighted_mean(inputs.returns, 0.9))
    weight, actual = _case_weights(inputs, every), np.sqrt(inputs.returns) / every.level
    used = (size > _SMALLEST_SHARE * size.sum(axis=1, keepdims=True)) & inputs.scope.wanted
    used &= (earlier_count(inputs.returns) >= _EARLIER_YEARS) & np.isfinite(actual + weight)
    scaled = every._replace(roots=every.roots / every.level)
    return Cases(
        Candidates(*(each[..., used] for each in scaled)), np.minimum(actual[used], _LARGEST_RETURN), weight[used]
    )


def _case_weights(inputs: ModelInputs, every: Candidates) -> Array:
    """What a unit of error costs in fish, over the stock's typical error in nearby years, as in the score."""
    plain = np.nansum(_PLAIN.weights(every) * every.roots, axis=0)
    run = inputs.history.run
    errors = np.where(earlier_count(run) >= _EARLIER_YEARS - 1, np.abs((plain**2).sum(axis=1) - run), np.nan)
    total, count = (
        gaussian_filter1d(each, _NEARBY_YEARS, mode="constant")
        for each in (np.nan_to_num(errors), 1.0 - np.isnan(errors))
    )
    cost = every.level * np.maximum(plain, 0.15 * every.level)
    return np.minimum(ratio(cost, ratio(total, count)[:, None]), _LARGEST_WEIGHT)


def fit_to(parts: Sequence[Cases]) -> Fit:
    """The fit with the least weighted absolute error, under a ridge penalty that draws the rules toward equality."""
    every = Candidates(*(np.concatenate(each, axis=-1) for each in zip(*(p.candidates for p in parts), strict=True)))
    actual, weight = np.concatenate([p.actual for p in parts]), np.concatenate([p.weight for p in parts])
    cases = Cases(every, actual, weight / weight.sum())
    start = np.r_[_PLAIN.preferences.ravel(), _PLAIN.error_power, _PLAIN.shrinkage]
    return _as_fit(minimize(loss_and_gradient, start, (cases,), "L-BFGS-B", jac=True, tol=1e-10).x)


def loss_and_gradient(numbers: Array, cases: Cases) -> tuple[float, Array]:
    fit, every = _as_fit(numbers), cases.candidates
    weights, factor, roots = fit.weights(every), fit.factor(every), np.nan_to_num(every.roots)
    mean = (weights * roots).sum(axis=0)
    error = mean * factor - cases.actual
    absolute = np.hypot(error, _SMOOTHING)
    by_mean = cases.weight * factor * error / absolute
    by_log_weight = by_mean * weights * (roots - mean)
    gradient = np.r_[
        (by_log_weight @ every.traits.T + _PENALTY * fit.preferences).ravel(),
        np.vdot(by_log_weight, every.log_errors),
        -(by_mean * mean) @ every.miss,
    ]
    return float(cases.weight @ absolute + _PENALTY * (fit.preferences**2).sum() / 2), gradient


def _as_fit(numbers: Array) -> Fit:
    return Fit(numbers[:-2].reshape(len(RULES), len(TRAITS)), float(numbers[-2]), float(numbers[-1]))


def cut_offs(datasets: Iterable[Dataset]) -> list[int]:
    """Every fifth year, and the year after the last return."""
    last = max(whole_history(dataset).year for dataset in datasets)
    return [*range(FIRST_CUT_OFF, last, CUT_OFF_STEP), last]


def train(datasets: Sequence[Dataset]) -> dict[int, Fit]:
    """By cut-off. One with no cases before it has no fit."""
    by_cut_off = {year: [cases_before(dataset, year) for dataset in datasets] for year in cut_offs(datasets)}
    return fit_each(by_cut_off)


def fit_each(by_cut_off: dict[int, list[Cases | None]]) -> dict[int, Fit]:
    usable = {year: [each for each in parts if each and len(each.actual)] for year, parts in by_cut_off.items()}
    return {year: fit_to(parts) for year, parts in usable.items() if parts}


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    trained = train([group.dataset for group in stock_groups(Path(sys.argv[1]))])
    output = Path(sys.argv[2]) if sys.argv[2:] else fits.FILE
    output.write_text(fits.to_json(trained, CREDIT), "utf-8")
    print(f"Wrote {len(trained)} fits, for {min(trained)} to {max(trained)}, to {output}.")
