"""The spawner-recruit curves of Brannian, Mathisen & McCaughran (1982)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from forecast_core import progress
from forecast_core.models.base import Prediction, from_log
from forecast_core.models.broods import Broods, complete_broods
from forecast_core.models.composition import times, without_runaways
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import from_normal, log, regression
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_mean, earlier_range, positive
from forecast_core.stats.regression import expanding_fit

MIN_BROODS = 8  # the report makes no hindcast from fewer; three coefficients swing wildly on less
# Where counts vary less than returns, the best fit calls every escapement the same and turns vertical.
_MOST_PER_SPAWNER = 100


def lognormal_variance(returns: Array) -> Array:
    """The report's Appendix B, on the returns before each year. Unknown where its series turns negative."""
    logs = log(returns)
    n, mean = earlier_count(logs), earlier_mean(logs)
    n = np.where(n > 1, n, np.nan)
    s2 = np.maximum(earlier_mean(logs**2) - mean**2, 0) * n / (n - 1)

    def series(t: Array) -> Array:
        return from_log(t) * (1 - t * (t + 1) / n + t**2 * (3 * t**2 + 22 * t + 21) / (6 * n**2))

    return positive(np.exp(2 * mean) * (series(2 * s2) - series(s2 * (n - 2) / (n - 1))))


def age_specific(inputs: ModelInputs, settings: Settings) -> Prediction:
    x = inputs.spawners
    prediction, fit = regression(
        log(inputs.returns), [log(x), x], predictor=x, logged=True, log_mean=settings.log_point == "mean"
    )
    spread, last = prediction.spread, fit.last()
    shift = last.s2 / 2 * (settings.log_point == "mean")
    if settings.recruit_variance == "report":
        past = np.sqrt(lognormal_variance(inputs.returns))
        spread = np.where(np.isnan(past + prediction.point), np.asarray(spread), past)
    prediction = replace(
        prediction,
        rejected=prediction.rejected | {"too_few": fit.n < MIN_BROODS},
        # For a stock that cycles between dozens of fish and millions, either lognormal formula gives billions.
        spread=np.minimum(np.asarray(spread), earlier_range(inputs.returns)[1]),
        p=None,
        curve=lambda at: from_log(last.predict(log(at), at) + shift),
    )
    return without_runaways(prediction, inputs.returns)


def _apportioned(
    inputs: ModelInputs,
    broods: Broods,
    centre: Array,
    variance: Array,
    coefficients: int,
    curve: Callable[[Array], Array],
) -> Prediction:
    """A brood's total, given on the log scale, times each age's share. The share is taken as exact."""
    x, fitted = inputs.spawners, (broods.total > 0) & (broods.spawners > 0)
    centre, variance, share = (broods.pick(values) for values in (centre, variance, broods.shares))
    counted_spawners = np.where(fitted, broods.spawners, np.nan)
    n = np.broadcast_to(np.nan_to_num(broods.pick(earlier_count(counted_spawners))), x.shape)
    low, high = (np.broadcast_to(broods.pick(end), x.shape) for end in earlier_range(counted_spawners))
    prediction = replace(
        times(from_normal(centre, variance, n, positive(n - coefficients), logged=True), share),
        rejected={"no_predictor": ~(x > 0), "too_few": n < MIN_BROODS},
        predictor=x,
        fitted_range=(low, high),
        curve=lambda at: share[..., -1:] * from_log(broods.pick(curve(at), slice(-1, None))),
    )
    return without_runaways(prediction, inputs.returns)


def apportioned(inputs: ModelInputs, settings: Settings) -> Prediction:
    broods, x = complete_broods(inputs), inputs.spawners
    fit = expanding_fit(log(broods.total), log(broods.spawners), broods.spawners)
    centre, last = np.where(fit.df >= 1, fit.predict(log(x), x), np.nan), fit.last()
    return _apportioned(inputs, broods, centre, fit.variance(log(x), x), 3, lambda at: last.predict(log(at), at))


def fit_with_counting_error(spawners: Array, recruits: Array, error_ratio: float) -> tuple[Array, Array, float]:
    """Ricker's a and b, their covariance, and the process variance, where spawners are miscounted.

    Minimises Σu² + Σv²/λ (Ludwig & Walters 1981). The unknowns are a, b and each v/√λ, so λ may be zero.
    """
    from scipy.optimize import least_squares

    size, n, root = spawners.mean(), len(spawners), np.sqrt(error_ratio)
    x, y = spawners / size, np.log(recruits / spawners)

    def true(unknowns: Array) -> Array:
        return np.asarray(x * np.exp(np.clip(-root * unknowns[2:], -50, 50)))

    def residuals(unknowns: Array) -> Array:
        return np.concatenate([y + root * unknowns[2:] - unknowns[0] - unknowns[1] * true(unknowns), unknowns[2:]])

    def slopes(unknowns: Array) -> Array:
        s = true(unknowns)
        return np.vstack(
            [np.column_stack([-np.ones(n), -s, np.diag(root * (1 + unknowns[1] * s))]), np.eye(n, n + 2, 2)]
        )

    if np.ptp(x) > 1e-9:
        start = np.concatenate([np.polyfit(x, y, 1)[::-1], np.zeros(n)])
        found = least_squares(residuals, start, slopes, method="lm", xtol=1e-12, ftol=1e-12, max_nfev=100)
        if found.success and found.x[0] < np.log(_MOST_PER_SPAWNER):
            s2, unit, jacobian = 2 * found.cost / (n - 2), np.array([1, 1 / size]), slopes(found.x)
            return found.x[:2] * unit, s2 * np.linalg.pinv(jacobian.T @ jacobian)[:2, :2] * np.outer(unit, unit), s2
    return np.full(2, np.nan), np.full((2, 2), np.nan), np.nan


def errors_in_variables(inputs: ModelInputs, settings: Settings) -> Prediction:
    broods, x = complete_broods(inputs), inputs.spawners
    fitted = (broods.total > 0) & (broods.spawners > 0)
    due = np.argwhere(broods.chosen & (earlier_count(np.where(fitted, 1.0, np.nan)) >= MIN_BROODS))
    found = np.full((7, *fitted.shape), np.nan)
    for done, (*series, year) in enumerate(due):
        if done % 50 == 0:
            progress.report(done / len(due), f"{len(due) - done} errors-in-variables fits")
        earlier = (*series, np.flatnonzero(fitted[*series, :year]))
        line, covariance, s2 = fit_with_counting_error(
            broods.spawners[earlier], broods.total[earlier], settings.error_ratio
        )
        found[:, *series, year] = *line, *covariance.ravel(), s2
    a, b, aa, ab, _, bb, s2 = found
    # The new spawner count is miscounted too, and that error reaches the forecast through the curve's slope.
    variance = s2 * (1 + settings.error_ratio * (1 + b * x) ** 2) + np.maximum(aa + 2 * ab * x + bb * x**2, 0)
    return _apportioned(
        inputs, broods, log(x) + a + b * x, variance, 2, lambda at: log(at) + a[..., -1:] + b[..., -1:] * at
    )
