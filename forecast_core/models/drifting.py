"""The ensemble's members: regressions whose coefficients drift, mostly on the square-root scale."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from forecast_core import ages
from forecast_core.arrays import Array, earlier_count, earlier_mean, earlier_range, known_sum, lagged
from forecast_core.dataset import SPAWNERS
from forecast_core.kalman import Drifting, drifting_fit
from forecast_core.models.base import Model, Prediction, from_log, lognormal_sd
from forecast_core.models.linear import placeholder
from forecast_core.panel import Panel
from forecast_core.settings import Settings

Count = Callable[[Panel], Array]
Rates = Sequence[Sequence[float]]

# Variance of a year's drift over the variance of an observation: (intercept, slope), or one term alone.
STEADY = ((0.1, 0.002), (0.2, 0.002), (0.4, 0.002))
QUICK = ((0.3, 0.05), (1, 0.005), (3, 0.005), (0.1, 0.5), (1, 1))
ALONE = ((0.01,), (0.05,), (0.2,), (1,))
_CYCLE_YEARS = 4  # where age is unknown: a generation of most sockeye, and two of pinks
_LOG_CEILING = 1.5  # times the record return


def siblings(panel: Panel) -> Array:
    return panel.siblings


def pooled_siblings(panel: Panel) -> Array:
    """Last year's fish that went to sea with this age, whatever their years in fresh water."""
    at_sea = np.array([ages.ocean(age) for age in panel.history.ages])

    by_ocean = {sea + 1: known_sum(panel.history.returns[:, at_sea == sea], axis=1) for sea in set(at_sea) - {None}}
    return np.where(np.isnan(panel.siblings), np.nan, lagged(panel.by_age(lambda age: by_ocean.get(ages.ocean(age)))))


def parents(panel: Panel) -> Array:
    """The brood's escapement; for a stock that has never had one counted, the run of the brood year."""
    counted = earlier_count(panel.history.series(SPAWNERS))[:, None] > 0
    datable = np.array([ages.total(age) is not None for age in panel.ages])[:, None]
    runs = panel.by_age(lambda age: lagged(panel.history.run, ages.total(age) or _CYCLE_YEARS))
    return np.where(counted & datable, panel.spawners, runs)


def last_run(panel: Panel) -> Array:
    run = panel.returned(ages.ALL, 1)
    return panel.by_age(lambda age: run)


@lru_cache(maxsize=12)
def _with_record(panel: Panel, count: Count) -> tuple[Array, Array]:
    """A count, and its largest earlier value.

    A new record at most doubles the last, so that one freak year cannot excuse the next.
    """
    values = count(panel)
    by_year = np.ascontiguousarray(values.T)
    record = np.full(by_year.shape, np.nan)
    for last, latest, new in zip(record, by_year, record[1:], strict=False):
        np.fmax(last, np.minimum(latest, np.where(last > 0, 2 * last, np.inf)), out=new)
    return values, np.ascontiguousarray(record.T)


def _reined(count: Array, record: Array, beyond: float) -> Array:
    """The square root, with only the share `beyond` of any excess over the record's, so that no fit runs away."""
    root, ceiling = np.sqrt(count), np.sqrt(record)
    return np.where(root > ceiling, ceiling + beyond * (root - ceiling), root)


@dataclass(frozen=True)
class RootFit:
    """√return on a root of one count, and optionally on √parents too. A rate left over is an intercept's."""

    count: Count
    rates: Rates = STEADY
    fourth_root: bool = False
    beyond: float = 0.5
    with_parents: bool = False

    def __call__(self, panel: Panel, settings: Settings) -> Prediction:
        count, record = _with_record(panel, self.count)
        if np.isnan(count).all():
            return Prediction(count, np.zeros(panel.shape), {"no_predictor": np.isnan(count)}, predictor=count)
        slopes = [self._term(count, record), *[_reined(*_with_record(panel, parents), 0)] * self.with_parents]
        fit = drifting_fit(np.sqrt(panel.returns), [1.0] * (len(self.rates[0]) - len(slopes)) + slopes, self.rates)
        coefficients = fit.coefficients

        def curve(at: Array) -> Array:
            *intercept, slope = coefficients
            return np.asarray(np.maximum(sum(intercept) + slope * self._term(at, record[..., -1:]), 0) ** 2)

        return replace(_squared(fit, count), curve=None if self.with_parents else curve)

    def _term(self, count: Array, record: Array) -> Array:
        root = _reined(count, record, self.beyond)
        return np.sqrt(root) if self.fourth_root else root


@dataclass(frozen=True)
class LogFit:
    """ln return on ln of one count. A hundredth of the usual count is added to each, so that zeros stay in."""

    count: Count
    beyond: float = 0.5

    def __call__(self, panel: Panel, settings: Settings) -> Prediction:
        count, record = _with_record(panel, self.count)
        reined = _reined(count, record, self.beyond) ** 2
        added_x, added_y = (1 + 0.01 * np.nan_to_num(earlier_mean(each)) for each in (reined, panel.returns))
        x = np.log(reined + added_x)
        # Rounded, so that a count that never varies gives zeros rather than rounding error to fit.
        fit = drifting_fit(np.log(panel.returns + added_y), [1.0, np.round(x - earlier_mean(x), 9)], STEADY)
        point = np.clip(from_log(fit.mean) - added_y, 0, _LOG_CEILING * earlier_range(panel.returns)[1])
        return _prediction(fit, point, lognormal_sd(fit.mean, fit.variance), count)


def level(panel: Panel, settings: Settings) -> Prediction:
    return _squared(drifting_fit(np.sqrt(panel.returns), [1.0], ALONE), None)


def _squared(fit: Drifting, count: Array | None) -> Prediction:
    point = np.maximum(fit.mean, 0) ** 2
    return _prediction(fit, point, np.sqrt(4 * point * fit.variance + 2 * fit.variance**2), count)


def _prediction(fit: Drifting, point: Array, spread: Array, count: Array | None) -> Prediction:
    rejected = {"too_few": fit.n < len(fit.coefficients) + 2}
    if count is not None:
        rejected |= {"no_predictor": np.isnan(count), "placeholder": placeholder(count)}
    return Prediction(np.where(rejected["too_few"], np.nan, point), fit.n, rejected, spread, count)


def _sibling_model(name: str, label: str, summary: str, fit: RootFit | LogFit) -> Model:
    return Model(f"drift-{name}", f"Drifting {label}", summary, fit, needs=("ages",), predictor="Younger siblings")


_SIBLING_MODELS = (
    _sibling_model("sibling", "sibling", "A drifting line on younger siblings, in square roots.", RootFit(siblings)),
    _sibling_model(
        "sibling-quick",
        "quick sibling",
        "The sibling line with faster drift, for a stock in rapid change.",
        RootFit(siblings, QUICK),
    ),
    _sibling_model(
        "sibling-curved",
        "curved sibling",
        "A drifting line on the fourth root of younger siblings, which levels off.",
        RootFit(siblings, fourth_root=True),
    ),
    _sibling_model("sibling-log", "log sibling", "A drifting line on younger siblings, in logs.", LogFit(siblings)),
    _sibling_model(
        "sibling-pooled",
        "pooled sibling",
        "A drifting line on last year's fish of all freshwater ages that went to sea with this one.",
        RootFit(pooled_siblings),
    ),
    _sibling_model(
        "sibling-parents",
        "sibling with parents",
        "A drifting regression on younger siblings and the brood's parents.",
        RootFit(siblings, [(*rate, 0.005) for rate in STEADY], with_parents=True),
    ),
)
PARENT_MODELS = (
    Model(
        "drift-parents",
        "Drifting return per parent",
        "A drifting multiple of the brood's parents.",
        RootFit(parents, ALONE, beyond=0),
        predictor="Parents",
    ),
    Model(
        "drift-parents-log",
        "Drifting log parents",
        "A drifting line on the brood's parents, in logs.",
        LogFit(parents, beyond=0),
        predictor="Parents",
    ),
)
MODELS = (
    *_SIBLING_MODELS,
    *PARENT_MODELS,
    Model(
        "drift-smolt",
        "Drifting smolt",
        "A drifting line on the brood's smolts, in square roots.",
        RootFit(lambda panel: panel.smolts),
        needs=("ages", "smolts"),
        predictor="Smolts",
    ),
    Model(
        "drift-last-run",
        "Drifting share of last run",
        "A drifting multiple of last year's whole run.",
        RootFit(last_run, ((0.02,), (0.1,), (0.5,)), beyond=1),
        predictor="Last year's run",
    ),
    Model("drift-level", "Drifting level", "The age's own recent level.", level),
)
