"""The Egegik rule: a spawner-recruit and a sibling estimate weighted by 1/RVF, with variances that add."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from forecast_core.models.base import Prediction
from forecast_core.models.composition import RUNAWAY
from forecast_core.models.distributions import StudentDistribution
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.methods.base import FALLBACK, Combined, Corrected, Method, weighted_mean
from forecast_core.models.recruits import MIN_BROODS
from forecast_core.notes import Kind, Note, Severity
from forecast_core.settings import Settings
from forecast_core.stats import rvf
from forecast_core.stats.arrays import Array, earlier_count

RECRUITS = "recruits-by-age"
SIBLINGS = ("sibling-linear", "ratio-of-means", "mean-ratio", "to-date-ratio-of-means", "to-date-mean-ratio")
REPORTS_CHOICE = {
    "1.2": "sibling-linear",
    "2.2": "sibling-linear",
    "1.3": "ratio-of-means",
    "2.3": "to-date-ratio-of-means",
}
_MAX_SD = 1e100  # a lognormal spread from a handful of broods can be too large to square


def combine(inputs: ModelInputs, predictions: Mapping[str, Prediction], settings: Settings) -> Combined:
    names = (RECRUITS, *SIBLINGS)
    estimates = np.stack([predictions[name].usable for name in names])
    # As in the report, hindcasts from a very short history do not count: one large error would dominate the RVF.
    errors = np.where(earlier_count(inputs.returns) >= MIN_BROODS, estimates - inputs.returns, np.nan)
    sibling = rvf.lowest_to_date(estimates[1:], errors[1:])
    for index, age in enumerate(inputs.ages):
        if settings.sibling_choice == "report" and age in REPORTS_CHOICE:
            sibling[:, index] = SIBLINGS.index(REPORTS_CHOICE[age])
    estimates[1:] = np.where(np.arange(len(SIBLINGS))[:, None, None, None] == sibling, estimates[1:], np.nan)
    weights = dict(zip(names, rvf.inverse_weights(estimates, rvf.rvf_before(errors)), strict=True))
    combined = weighted_mean({name: prediction.usable for name, prediction in predictions.items()}, weights)
    return replace(combined, notes=tuple(_notes(inputs, predictions, combined.weights)))


def _notes(inputs: ModelInputs, predictions: Mapping[str, Prediction], weights: Mapping[str, Array]) -> Iterator[Note]:
    rejected = predictions[RECRUITS].rejected
    if where := inputs.named((rejected["failed"] & ~rejected["too_few"])[..., -1]):
        yield Note(
            f"The spawner-recruit estimate is left out for {where}: it is over {RUNAWAY} times the record return.",
            Kind.IMPLAUSIBLE,
            Severity.ALERT,
            where,
        )
    if where := inputs.named(weights[FALLBACK][..., -1] > 0):
        yield Note(
            f"There is no spawner-recruit or sibling estimate for {where}, so the mean return stands in.",
            Kind.FALLBACK,
            Severity.ALERT,
            where,
        )


def combined_variance(weights: Array, variances: Array) -> Array:
    """Σw²V over the first axis. The report ignores covariance."""
    return np.asarray(np.where(weights > 0, weights**2 * variances, 0.0).sum(axis=0))


def summed_distribution(point: Array, variance: Array, broods: Array) -> StudentDistribution:
    basis = "the models' own variances, fitted to {n} broods or more, with ages and rivers taken as independent"
    return StudentDistribution(point, np.sqrt(variance), broods - 1, broods, basis)


def symmetric_interval(corrected: Corrected) -> StudentDistribution:
    """An analyst's number keeps the variance of what it replaced. A model with none borrows the mean return's."""
    inputs, predictions, combined, hierarchy, factor, cells, sums = corrected
    usual = np.asarray(predictions[FALLBACK].spread)
    own = (predictions[name].spread for name in combined.weights)
    spreads = np.stack([usual if spread is None else np.where(np.isnan(spread), usual, spread) for spread in own])
    weights = np.stack(list(combined.weights.values()))
    variance = combined_variance(weights, np.minimum(spreads, _MAX_SD) ** 2) * factor[:, None] ** 2
    broods = np.where(np.isnan(cells), np.nan, earlier_count(inputs.returns))
    by_stock = np.fmin.reduce(broods, axis=1)
    shortest = hierarchy.stack(broods, by_stock, hierarchy.over_groups(by_stock, np.fmin.reduce))
    variance = hierarchy.total(np.where(np.isnan(cells), np.nan, variance))
    return summed_distribution(sums.forecast, variance, np.nan_to_num(shortest))


METHOD = Method(
    "weighted",
    "Weighted 1982",
    "A spawner-recruit and a sibling estimate for each age, weighted by how well each has forecast so far.",
    (RECRUITS, *SIBLINGS, FALLBACK),
    combine,
    reads=("sibling_choice",),
    symmetric_interval=symmetric_interval,
)
