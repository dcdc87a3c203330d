"""One drifting model of every predictor at once, multiplied together.

Seven slopes are too many for one short series to find. So they start at values typical of salmon, and each age
moves them only as far as its own years warrant.
"""

import numpy as np

from forecast_core.models import predictors
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import placeholder
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_range, exp_weighted_mean, lagged, positive, ratio
from forecast_core.stats.log_filter import log_filter

# The power to which each count, over its usual size, is raised before the age has any record of its own.
_STARTING_POWERS = {
    predictors.siblings: 0.3,
    predictors.pooled_siblings: 0.15,
    predictors.youngest_siblings: 0.05,
    predictors.smolts: 0.1,
    predictors.parents: 0.15,
    predictors.last_generation: 0.05,
    predictors.last_run: 0.15,
}
# Initial and yearly process variances, relative to the observation variance, of the AR(1) deviation,
# the random-walk level and each exponent.
_INITIAL_VARIANCES, _PROCESS_VARIANCES = (1.5, 3, 0.03), (1, 0.05, 0.001)
_AR_COEFFICIENT, _RETURN_DISCOUNT, _PREDICTOR_DISCOUNT = 0.8, 0.9, 0.99
_SMALLEST, _LARGEST = 0.05, 30  # times a count's usual size, so that neither a zero nor a record runs away
_CEILING = 1.7  # times the record return
_MIN_YEARS = 4


def log_predictor_ratios(inputs: ModelInputs, has_returns: Array) -> Array:
    """[predictor, series, year]: the logarithm of each count over its usual size, or its recent mean if unknown."""
    counts = np.stack([count(inputs)[has_returns] for count in _STARTING_POWERS])
    counts[placeholder(counts)] = np.nan
    log_ratios, some = np.zeros(counts.shape), (counts > 0).any(axis=-1)
    roots = np.sqrt(counts[some])
    relative = np.minimum(ratio(roots, exp_weighted_mean(roots, _PREDICTOR_DISCOUNT)) ** 2, _LARGEST)
    logs = np.log((relative + _SMALLEST) / (1 + _SMALLEST))
    log_ratios[some] = np.where(np.isnan(logs), exp_weighted_mean(logs, _AR_COEFFICIENT), logs)
    return np.where(np.isnan(log_ratios), 0, log_ratios)


def all_predictors(inputs: ModelInputs, settings: Settings) -> Prediction:
    has_returns = np.asarray((inputs.returns > 0).any(axis=-1))
    returns, log_ratios = inputs.returns[has_returns], log_predictor_ratios(inputs, has_returns)
    powers = np.array(list(_STARTING_POWERS.values()))
    # The first return with any fish in it sets the level, and the filter begins in the next year.
    begun = earlier_count(positive(returns)) > 0
    first = np.arange(len(returns)), (returns > 0).argmax(axis=-1)
    level = np.log(returns[first]) - powers @ log_ratios[:, first[0], first[1]]
    start = np.vstack([0 * level, level, np.outer(powers, np.ones(len(level)))])

    at_start, each_year = (
        np.array([*variances, *[variances[-1]] * (len(powers) - 1)])[:, None]
        for variances in (_INITIAL_VARIANCES, _PROCESS_VARIANCES)
    )
    begun_earlier = lagged(begun, fill=False)
    steps = at_start * (begun & ~begun_earlier).T[:, None] + each_year * begun_earlier.T[:, None]
    x = np.ones(steps.shape)
    x[:, 2:] = log_ratios.transpose(2, 0, 1)
    root = np.sqrt(returns)
    usual = np.where(begun, exp_weighted_mean(root, _RETURN_DISCOUNT), np.nan)
    logs = log_filter(root.T.copy(), usual.T.copy(), x, start, steps, _AR_COEFFICIENT).T

    point, n = np.zeros(inputs.shape), earlier_count(inputs.returns)
    point[has_returns] = np.where(begun, np.minimum(np.exp(logs), _CEILING * earlier_range(returns)[1]), 0)
    return Prediction(np.where(n < _MIN_YEARS, np.nan, point), n, {"too_few": n < _MIN_YEARS})


MODEL = Model(
    "drift-all-predictors",
    "All the counts together",
    "The recent level, raised or lowered by how siblings, smolts, parents and past runs compare with the usual.",
    all_predictors,
)
