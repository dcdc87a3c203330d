"""Regressions on the square-root scale, whose coefficients drift."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from forecast_core.cache import cached
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import placeholder
from forecast_core.models.predictors import Count, last_run, parents, siblings, smolts
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array
from forecast_core.stats.kalman import Drifting, drifting_fit

Rates = Sequence[Sequence[float]]

# Variance of a year's drift over the variance of an observation: of the intercept, then of each slope.
_ONE_SLOPE = ((0.1, 0.002), (0.2, 0.002), (0.4, 0.002), (1, 0.002), (0.1, 0.03))
_TWO_SLOPES = tuple((*rate, 0.005) for rate in _ONE_SLOPE)
_LEVEL_ALONE = ((0.01,), (0.05,), (0.2,), (1,))
_SLOPE_ALONE = ((0.02,), (0.1,), (0.5,))
# The share of a root's excess over its record that counts. Crowded spawning grounds give no more fish.
_BEYOND_RECORD: dict[Count, float] = {siblings: 0.5, smolts: 0.5, parents: 0.0}


@cached
def _count_record_and_root(inputs: ModelInputs, count: Count) -> tuple[Array, Array, Array]:
    """A count, its largest earlier value, and its square root, damped above that record.

    A new record at most doubles the last, so that one freak year cannot lift the damping from the next.
    """
    values = count(inputs)
    record = np.full(values.T.shape, np.nan)
    if count in _BEYOND_RECORD and not np.isnan(values).all():
        for last, latest, new in zip(record, values.T.copy(), record[1:], strict=False):
            np.fmax(last, np.minimum(latest, np.where(last > 0, 2 * last, np.inf)), out=new)
    record = record.T.copy()
    return values, record, damped_above_record(values, record, count)


def damped_above_record(values: Array, record: Array, count: Count) -> Array:
    root = np.sqrt(values)
    return np.asarray(root - (1 - _BEYOND_RECORD.get(count, 1)) * np.fmax(root - np.sqrt(record), 0))


@dataclass(frozen=True)
class RootFit:
    """√return on the root of each count. If there is one more drift rate than slopes, the first is the intercept's."""

    counts: tuple[Count, ...]
    rates: Rates = _ONE_SLOPE
    multiplied: bool = False  # one slope, on the geometric mean of two counts

    def __call__(self, inputs: ModelInputs, settings: Settings) -> Prediction:
        counts, records, slopes = zip(*(_count_record_and_root(inputs, count) for count in self.counts), strict=True)
        unknown = np.isnan(sum(counts))
        if unknown.all():
            return Prediction(
                np.full(inputs.shape, np.nan), np.zeros(inputs.shape), {"no_predictor": unknown}, predictor=counts[0]
            )
        if self.multiplied:
            slopes = (np.sqrt(slopes[0] * slopes[1]),)
        terms = [*[1.0] * (len(self.rates[0]) - len(slopes)), *slopes]
        fit = drifting_fit(np.sqrt(inputs.returns), terms, self.rates)
        coefficients, record = fit.coefficients, records[0][..., -1:]

        def curve(at: Array) -> Array:
            *intercept, slope = coefficients
            return np.asarray(
                np.maximum(sum(intercept) + slope * damped_above_record(at, record, self.counts[0]), 0) ** 2
            )

        prediction = _squared(fit)
        rejected = prediction.rejected | {"no_predictor": unknown, "placeholder": placeholder(counts[0])}
        return replace(prediction, rejected=rejected, predictor=counts[0], curve=curve if len(counts) == 1 else None)


def level(inputs: ModelInputs, settings: Settings) -> Prediction:
    return _squared(drifting_fit(np.sqrt(inputs.returns), [1.0], _LEVEL_ALONE))


def _squared(fit: Drifting) -> Prediction:
    point, too_few = np.maximum(fit.mean, 0) ** 2, fit.n < len(fit.coefficients) + 2
    spread = np.sqrt(4 * point * fit.variance + 2 * fit.variance**2)
    return Prediction(np.where(too_few, np.nan, point), fit.n, {"too_few": too_few}, spread)


def _sibling_model(name: str, label: str, summary: str, fit: RootFit) -> Model:
    return Model(f"drift-{name}", label, summary, fit, needs=("ages",), predictor="Younger siblings")


MEMBERS = (
    _sibling_model(
        "sibling-last-run",
        "Siblings and last year's run",
        "A regression on younger siblings and last year's whole run, in which recent years count most.",
        RootFit((siblings, last_run), _TWO_SLOPES),
    ),
    Model(
        "drift-smolt",
        "Smolts, weighted to recent years",
        "A regression on the brood's smolts, in which recent years count most.",
        RootFit((smolts,)),
        needs=("ages", "smolts"),
        predictor="Smolts",
    ),
)
OTHERS = (
    _sibling_model(
        "sibling",
        "Siblings, weighted to recent years",
        "A regression on younger siblings, in which recent years count most.",
        RootFit((siblings,)),
    ),
    _sibling_model(
        "sibling-parents",
        "Siblings and parents",
        "A regression on younger siblings and the brood's parents, in which recent years count most.",
        RootFit((siblings, parents), _TWO_SLOPES),
    ),
    _sibling_model(
        "sibling-times-parents",
        "Siblings times parents",
        "A regression on younger siblings times the brood's parents, for stocks with strong and weak cycle years.",
        RootFit((siblings, parents), multiplied=True),
    ),
    Model(
        "drift-last-run",
        "Share of last year's run",
        "Last year's whole run, times the share that this age has lately made of the run before it.",
        RootFit((last_run,), _SLOPE_ALONE),
        predictor="Last year's run",
    ),
    Model("drift-level", "Recent level", "The age's own level, with recent years counting most.", level),
)
