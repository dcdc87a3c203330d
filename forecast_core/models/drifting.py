"""The ensemble's members: regressions whose coefficients drift, mostly on the square-root scale."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from forecast_core import ages
from forecast_core.arrays import Array, earlier_count, earlier_mean, earlier_range, known_sum, lagged
from forecast_core.dataset import SPAWNERS
from forecast_core.kalman import drifting_fit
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

    def pooled(age: str) -> Array | None:
        mates = [other for other in panel.history.ages if ages.ocean(other) == (ages.ocean(age) or -1) - 1]
        return known_sum(np.array([panel.returned(other, 1) for other in mates]), axis=0) if mates else None

    return np.where(np.isnan(panel.siblings), np.nan, panel.by_age(pooled))


def parents(panel: Panel) -> Array:
    """The brood's escapement; for a stock that has never had one counted, the run of the brood year."""
    counted = earlier_count(panel.history.series(SPAWNERS))[:, None] > 0
    datable = np.array([ages.total(age) is not None for age in panel.ages])[:, None]
    runs = panel.by_age(lambda age: lagged(panel.history.run, ages.total(age) or _CYCLE_YEARS))
    return np.where(counted & datable, panel.spawners, runs)


def last_run(panel: Panel) -> Array:
    return panel.by_age(lambda age: panel.returned(ages.ALL, 1))


def _record(count: Array) -> Array:
    """The largest earlier count. A new record at most doubles the last, so one freak year cannot excuse the next."""
    record = np.full(count.shape, np.nan)
    for year in range(1, count.shape[-1]):
        last, latest = record[..., year - 1], count[..., year - 1]
        record[..., year] = np.fmax(last, np.where((last > 0) & (latest > 2 * last), 2 * last, latest))
    return record


def _reined(root: Array, record: Array, beyond: float) -> Array:
    """Only the share `beyond` of a predictor's excess over its record counts, so that no fit runs away."""
    return np.where(root > record, record + beyond * (root - record), root)


@dataclass(frozen=True)
class RootFit:
    """√return on a power of one count, and optionally on √parents too."""

    count: Count | None
    rates: Rates = STEADY
    power: float = 0.5
    beyond: float = 0.5
    with_parents: bool = False

    def term(self, count: Array, record: Array) -> Array:
        return _reined(np.sqrt(count), np.sqrt(record), self.beyond) ** (2 * self.power)

    def terms(self, panel: Panel) -> list[Array | float]:
        slopes: list[Array | float] = []
        if self.count:
            slopes.append(self.term(count := self.count(panel), _record(count)))
        if self.with_parents:
            slopes.append(_reined(np.sqrt(brood := parents(panel)), np.sqrt(_record(brood)), 0))
        return [1.0] * (len(self.rates[0]) - len(slopes)) + slopes

    def __call__(self, panel: Panel, settings: Settings) -> Prediction:
        count = self.count(panel) if self.count else None
        if count is not None and np.isnan(count).all():
            return _prediction(panel, count, np.zeros(panel.shape), count, 0, count)
        terms = self.terms(panel)
        fit = drifting_fit(np.sqrt(panel.returns), terms, self.rates)
        root = np.maximum(fit.mean, 0)

        def curve(at: Array) -> Array:
            assert count is not None
            *intercept, slope = fit.coefficients
            return np.maximum(sum(intercept) + slope * self.term(at, _record(count)[..., -1:]), 0) ** 2

        spread = np.sqrt(4 * root**2 * fit.variance + 2 * fit.variance**2)
        drawable = count is not None and not self.with_parents
        return _prediction(panel, root**2, fit.n, spread, len(terms), count, curve if drawable else None)


@dataclass(frozen=True)
class LogFit:
    """ln return on ln of one count. A hundredth of the usual count is added to each, so that zeros stay in."""

    count: Count
    beyond: float = 0.5
    rates: Rates = STEADY

    def series(self, panel: Panel) -> tuple[Array, list[Array | float], Array]:
        """The response, the terms, and what was added to the returns."""
        count = self.count(panel)
        count = _reined(np.sqrt(count), np.sqrt(_record(count)), self.beyond) ** 2
        added_x, added_y = (1 + 0.01 * np.nan_to_num(earlier_mean(each)) for each in (count, panel.returns))
        x = np.log(count + added_x)
        return np.log(panel.returns + added_y), [1.0, np.round(x - earlier_mean(x), 9)], added_y

    def __call__(self, panel: Panel, settings: Settings) -> Prediction:
        y, terms, added = self.series(panel)
        fit = drifting_fit(y, terms, self.rates)
        point = np.clip(from_log(fit.mean) - added, 0, _LOG_CEILING * earlier_range(panel.returns)[1])
        return _prediction(panel, point, fit.n, lognormal_sd(fit.mean, fit.variance), 2, self.count(panel))


def _prediction(
    panel: Panel,
    point: Array,
    n: Array,
    spread: Array,
    terms: int,
    count: Array | None,
    curve: Callable[[Array], Array] | None = None,
) -> Prediction:
    rejected = {"too_few": n < terms + 2}
    if count is not None:
        rejected |= {"no_predictor": np.isnan(count), "placeholder": placeholder(count)}
    return Prediction(np.where(rejected["too_few"], np.nan, point), n, rejected, spread, count, curve=curve)


def _sibling_model(name: str, label: str, summary: str, fit: RootFit | LogFit) -> Model:
    return Model(f"drift-{name}", f"Drifting {label}", summary, fit, needs=("ages",), predictor="Younger siblings")


_SIBLING_MODELS = (
    _sibling_model("sibling", "sibling", "A drifting line on younger siblings, in square roots.", RootFit(siblings)),
    _sibling_model(
        "sibling-quick",
        "sibling, quick",
        "The sibling line with faster drift, for a stock in rapid change.",
        RootFit(siblings, QUICK),
    ),
    _sibling_model(
        "sibling-curved",
        "sibling, curved",
        "A drifting line on the fourth root of younger siblings, which levels off.",
        RootFit(siblings, power=0.25),
    ),
    _sibling_model("sibling-log", "sibling, log", "A drifting line on younger siblings, in logs.", LogFit(siblings)),
    _sibling_model(
        "sibling-pooled",
        "sibling, pooled",
        "A drifting line on last year's fish of all freshwater ages that went to sea with this one.",
        RootFit(pooled_siblings),
    ),
    _sibling_model(
        "sibling-parents",
        "sibling and parents",
        "A drifting plane on younger siblings and the brood's parents.",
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
        "Drifting parents, log",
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
    Model("drift-level", "Drifting level", "The age's own recent level.", RootFit(None, ALONE)),
)
