"""The three gated regressions and the fallback of Cross, Stratton & Brannian (1992)."""

import numpy as np

from forecast_core.data import ages
from forecast_core.models.base import Model, Prediction, from_log, lognormal_sd
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.models.single_predictor import fitted_returns
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_sum, positive, ratio
from forecast_core.stats.regression import Fit, expanding_fit


def gates(x: Array, n: Array, low: Array, high: Array, p: Array, significance: float) -> dict[str, Array]:
    """The report's reasons to drop a component. The ends of the range count as inside it."""
    fitted = n >= MIN_YEARS
    return {
        "no_predictor": ~(x > 0),
        "too_few": ~fitted,
        "out_of_range": fitted & (x > 0) & ((x < low) | (x > high)),
        "not_significant": fitted & ~(p <= significance),
    }


def _fitted(fit: Fit, values: Array) -> Array:
    return np.where(fit.n >= MIN_YEARS, values, np.nan)


def spawner_recruit(inputs: ModelInputs, settings: Settings) -> Prediction:
    x = inputs.spawners
    log_x, log_y = np.log(positive(x)), np.log(positive(inputs.returns))
    ricker, log_log = expanding_fit(log_y - log_x, x), expanding_fit(log_y, log_x)
    p = ricker.p_value(where=inputs.scope.wanted)
    first = p <= settings.significance
    p = np.where(first, p, log_log.p_value(where=inputs.scope.wanted & ~first))
    mean = _fitted(ricker, np.where(first, log_x + ricker.predict(x), log_log.predict(log_x)))
    variance = np.where(first, ricker.variance(x), log_log.variance(log_x))
    low, high = ricker.range_of(x)
    last_ricker, last_log_log = ricker.last(), log_log.last()

    def curve(at: Array) -> Array:
        log_at = np.log(positive(at))
        return from_log(np.where(first[..., -1:], log_at + last_ricker.predict(at), last_log_log.predict(log_at)))

    return Prediction(
        point=from_log(mean),
        n=ricker.n,
        rejected=gates(x, ricker.n, low, high, p, settings.significance),
        spread=lognormal_sd(mean, variance),
        predictor=x,
        fitted_range=(low, high),
        p=p,
        form=np.array(["log_log", "ricker"], dtype=object)[first.astype(int)],
        curve=curve,
    )


def sibling(inputs: ModelInputs, settings: Settings) -> Prediction:
    """A run with no ages has only its jacks to go on, so any rising line on them is kept, significant or not."""
    return _log_log(inputs, inputs.siblings, settings, np.equal(inputs.ages, ages.ALL)[:, None])


def _log_log(inputs: ModelInputs, x: Array, settings: Settings, kept_if_rising: Array | bool = False) -> Prediction:
    if np.isnan(x).all():
        return Prediction(x, np.zeros(x.shape), {"no_predictor": np.isnan(x), "too_few": np.isnan(x)}, predictor=x)
    log_x = np.log(positive(x))
    fit = expanding_fit(np.log(positive(inputs.returns)), log_x)
    mean, p = _fitted(fit, fit.predict(log_x)), fit.p_value(where=inputs.scope.wanted)
    low, high = fit.range_of(x)
    last, rejected = fit.last(), gates(x, fit.n, low, high, p, settings.significance)
    rejected["not_significant"] &= ~(kept_if_rising & (fit.slopes[0] > 0))
    return Prediction(
        point=from_log(mean),
        n=fit.n,
        rejected=rejected,
        spread=lognormal_sd(mean, fit.variance(log_x)),
        predictor=x,
        fitted_range=(low, high),
        p=p,
        curve=lambda at: from_log(last.predict(np.log(positive(at)))),
    )


def mean_return(inputs: ModelInputs, settings: Settings) -> Prediction:
    """Zero returns count."""
    returns = fitted_returns(inputs, settings)
    n, total = earlier_count(returns), earlier_sum(returns)
    mean = ratio(total, n)
    variance = ratio(np.maximum(earlier_sum(returns**2) - total * mean, 0), n - 1)
    return Prediction(mean, n, {"too_few": n < MIN_YEARS}, spread=np.sqrt(variance * (1 + ratio(1.0, n))))


MODELS = (
    Model(
        "spawner-recruit",
        "Spawner-recruit",
        "A Ricker curve, or a log-log line if that is not significant, on the brood's escapement.",
        spawner_recruit,
        needs=("ages", "spawners"),
        reads=("significance",),
        predictor="Spawners",
    ),
    Model(
        "sibling",
        "Sibling",
        "A log-log line on last year's return of the same brood, one year younger.",
        sibling,
        needs=("ages",),
        reads=("significance",),
        predictor="Younger siblings",
    ),
    Model(
        "smolt",
        "Smolt",
        "A log-log line on the brood's smolts of the same freshwater age.",
        lambda inputs, settings: _log_log(inputs, inputs.smolts, settings),
        needs=("ages", "smolts"),
        reads=("significance",),
        predictor="Smolts",
    ),
    Model(
        "mean",
        "Mean return",
        "The mean of every earlier return at that age in the window.",
        mean_return,
        reads=("first_brood",),
    ),
)
