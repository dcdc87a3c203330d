"""Ten simple rules for a return, with each rule's record and the traits of the series. All are in square roots."""

from typing import NamedTuple

import numpy as np

from forecast_core.models import predictors
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import placeholder
from forecast_core.stats.arrays import (
    Array,
    earlier_range,
    exp_weighted_mean,
    exp_weighted_sum,
    lagged,
    positive,
    ratio,
)
from forecast_core.stats.scoring import known_mean
from forecast_core.stats.seasonal import seasonal_mean

RULES = {
    "recent_sibling_ratio": "Younger siblings, at the last few years' ratio",
    "sibling_ratio": "Younger siblings, at the usual ratio",
    "siblings_and_parents": "Younger siblings and parents together",
    "parent_ratio": "Parents, at the usual return per parent",
    "last_year": "The same as last year",
    "last_generation": "The same as a generation ago",
    "recent_level": "The level of the last few years",
    "long_level": "The long-run level",
    "line_level": "The level of this odd- or even-year line",
    "cycle_level": "The level of this year of the four-year cycle",
}
TRAITS = ("constant", "sibling_size", "variability")

_LEVEL_DISCOUNT, _SLOW_DISCOUNT, _ERROR_DISCOUNT = 0.85, 0.92, 0.95
_CEILING = 1.5  # times the root of the record return
_PRIOR_YEARS = 0.5  # of a rule doing as well as the average rule
_MAX_LOG_ERROR = 2


class Candidates(NamedTuple):
    """What the blend is made from. The arrays end in [series, year], or in [case] for training."""

    roots: Array  # [rule, ...]: each rule's forecast, unknown where it lacks a count
    log_errors: Array  # [rule, ...]: the logarithm of its earlier error over that of the average rule
    traits: Array  # [trait, ...]
    miss: Array  # the average rule's earlier error, as a share of the level
    level: Array  # the recent mean root


def candidates(inputs: ModelInputs, series: Array) -> Candidates:
    """For the `series` [stock, age] that are marked."""
    root, siblings, parents = _roots(inputs, series)
    forecasts = {
        **{rule: rate * siblings**power for rule, (rate, power) in _sibling_rules(root, siblings, parents).items()},
        "parent_ratio": parents * _earlier_ratio(root, parents, _SLOW_DISCOUNT),
        "last_year": lagged(root),
        "last_generation": np.sqrt(predictors.last_generation(inputs)[series]),
        "recent_level": exp_weighted_mean(root, 0.55),
        "long_level": exp_weighted_mean(root, 0.98),
        "line_level": seasonal_mean(root, 2, 0.75),
        "cycle_level": seasonal_mean(root, 4, 0.65),
    }
    roots = np.minimum(np.stack([forecasts[rule] for rule in RULES]), _CEILING * earlier_range(root)[1])
    level = positive(exp_weighted_mean(root, _LEVEL_DISCOUNT))
    errors = np.abs(roots - root)
    average = known_mean(np.moveaxis(errors, 0, -1))
    usual = exp_weighted_mean(average, _ERROR_DISCOUNT)
    own, others = (exp_weighted_sum(series, _ERROR_DISCOUNT) for series in (errors, average + 0 * errors))
    relative = np.nan_to_num(ratio(own + _PRIOR_YEARS * usual, others + _PRIOR_YEARS * usual), nan=1)
    miss = np.nan_to_num(np.minimum(exp_weighted_mean(ratio(average, level), _SLOW_DISCOUNT), 1))
    return Candidates(
        roots, np.clip(np.log(relative), -_MAX_LOG_ERROR, _MAX_LOG_ERROR), _traits(root, siblings, level), miss, level
    )


def roots_at(inputs: ModelInputs, series: Array, siblings: Array) -> Array:
    """[rule, series, any]: the rules' forecasts of the last year, had there been `siblings` [series, any]."""
    root, counted, parents = _roots(inputs, series)
    roots = np.repeat(candidates(inputs, series).roots[..., -1:], siblings.shape[-1], axis=-1)
    for rule, (rate, power) in _sibling_rules(root, counted, parents).items():
        roots[list(RULES).index(rule)] = rate[:, -1:] * np.sqrt(siblings) ** power
    return np.asarray(np.minimum(roots, _CEILING * earlier_range(root)[1][:, -1:]))


def _roots(inputs: ModelInputs, series: Array) -> tuple[Array, Array, Array]:
    """Of the return, its younger siblings and its parents."""
    siblings, parents = (
        np.sqrt(np.where(placeholder(count), np.nan, count))
        for count in (inputs.siblings[series], predictors.parents(inputs)[series])
    )
    return np.sqrt(inputs.returns[series]), siblings, parents


def _sibling_rules(root: Array, siblings: Array, parents: Array) -> dict[str, tuple[Array, float]]:
    """Each is a rate times a power of the siblings' root."""
    together = _earlier_ratio(root, np.sqrt(siblings * parents), _SLOW_DISCOUNT)
    return {
        "recent_sibling_ratio": (_earlier_ratio(root, siblings, 0.6), 1),
        "sibling_ratio": (_earlier_ratio(root, siblings, _SLOW_DISCOUNT), 1),
        "siblings_and_parents": (together * np.sqrt(parents), 0.5),
    }


def _earlier_ratio(root: Array, count: Array, discount: float) -> Array:
    """Earlier returns over earlier counts, in the years that have both."""
    return ratio(exp_weighted_sum(root + 0 * count, discount), exp_weighted_sum(count + 0 * root, discount))


def _traits(root: Array, siblings: Array, level: Array) -> Array:
    """How large the siblings' age is beside this one, and how much the returns vary. A typical series has zeros."""
    sibling_size = np.log(np.clip(exp_weighted_mean(siblings, 0.9) / level, 0.03, 5)) / 2
    departure = np.log((np.minimum(root / level, 5) + 0.25) / 1.25)
    variability = (1 + np.log(exp_weighted_mean(np.abs(departure), _SLOW_DISCOUNT) + 0.05)) / 2
    return np.nan_to_num(np.stack([np.ones(root.shape), sibling_size, variability]))
