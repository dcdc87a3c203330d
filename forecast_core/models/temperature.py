"""The ensemble's allowance for sea temperature, fitted to its own earlier errors."""

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import TEMPERATURE
from forecast_core.models.inputs import ModelInputs
from forecast_core.stats.arrays import Array, earlier_sum, exp_weighted_mean, ratio

_CLIMATE_DISCOUNT = 0.9  # a temperature is warm or cold against about the last ten years
_VARIANCE_DISCOUNT = 0.95
_PRIOR_CASES = 50  # of temperature having no effect
_OUTLIER = 3  # standard deviations


def temperature_effect(inputs: ModelInputs, root: Array, sd: Array, chosen: str | None) -> Array:
    """What to add to a forecast's square root, whose errors have had the standard deviation `sd`.

    There is one slope for all rivers and ages, of earlier standardised errors on warmth. Big ages count for more.
    """
    warmth = _warmth(inputs, chosen)
    error = np.clip(ratio(np.sqrt(inputs.returns) - root, sd), -_OUTLIER, _OUTLIER)
    size = np.where(inputs.scope.major & ~np.isnan(error), sd * root, 0)
    weight = np.sqrt(np.nan_to_num(ratio(size * (size > 0).sum(axis=(0, 1)), size.sum(axis=(0, 1)))))
    top, bottom = (earlier_sum(np.nansum(weight * warmth * each, axis=(0, 1))) for each in (error, warmth))
    return np.asarray(sd * warmth * top / (bottom + _PRIOR_CASES))


def _warmth(inputs: ModelInputs, chosen: str | None) -> Array:
    """How warm each age's years at sea were, by the chosen series, or else by the first that covers those years."""
    offered = [each for each in inputs.history.measures if each.partition(":")[0] == TEMPERATURE]
    winters, of_age = np.unique([ages.ocean(age) or 2 for age in inputs.ages], return_inverse=True)
    warmth = np.full((inputs.shape[0], len(winters), len(inputs.years)), np.nan)
    for measure in [chosen] if chosen in offered else offered:
        earlier = [inputs.history.series(measure, lag=lag + 1) for lag in range(winters.max())]
        values = np.stack([np.mean(earlier[:count], axis=0) for count in winters], axis=1)
        warmth = np.where(np.isnan(warmth), _standardised(values), warmth)
    return np.asarray(np.nan_to_num(warmth)[:, of_age])


def _standardised(values: Array) -> Array:
    """Each year's departure from the years before it, in standard deviations."""
    departure = np.round(values - exp_weighted_mean(values, _CLIMATE_DISCOUNT), 9)
    score = ratio(departure, np.sqrt(exp_weighted_mean(departure**2, _VARIANCE_DISCOUNT)))
    return np.asarray(np.clip(score, -_OUTLIER, _OUTLIER))
