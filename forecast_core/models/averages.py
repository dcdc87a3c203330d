"""Models that take a mean or a median: of earlier returns, or of their ratios to a count."""

from dataclasses import dataclass, replace

import numpy as np

from forecast_core.models import linear
from forecast_core.models.base import Prediction
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.models.single_predictor import fitted_returns
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_mean, positive, ratio
from forecast_core.stats.scoring import known_mean


def latest_mean(values: Array, count: int) -> Array:
    """The mean of the last `count` known values before each year, or of as many as there are."""
    packed = np.take_along_axis(values, np.argsort(np.isnan(values), axis=-1, kind="stable"), axis=-1)
    place = earlier_count(values).astype(int)[..., None] - np.arange(1, count + 1)
    latest = np.take_along_axis(packed[..., None, :], np.maximum(place, 0), axis=-1)
    return known_mean(np.where(place >= 0, latest, np.nan))


def earlier_median(values: Array) -> Array:
    ordered = np.sort(np.where(np.tri(values.shape[-1], k=-1, dtype=bool), values[..., None, :], np.inf), axis=-1)
    n = earlier_count(values).astype(int)[..., None]
    middle = np.take_along_axis(ordered, np.concatenate([np.maximum(n - 1, 0) // 2, n // 2], axis=-1), axis=-1)
    return np.where(n[..., 0] > 0, middle.mean(axis=-1), np.nan)


def judged_by_errors(point: Array, returns: Array, n: Array, rejected: dict[str, Array]) -> Prediction:
    """For a model with no variance of its own: t limits from the root mean square of its earlier errors."""
    squares = (Prediction(point, n, rejected).usable - returns) ** 2
    return replace(linear.from_normal(point, earlier_mean(squares), n, earlier_count(squares)), rejected=rejected)


@dataclass(frozen=True)
class Typical:
    """The mean of the `last` few values, or the median of them all."""

    last: int | None = None

    def of_returns(self, inputs: ModelInputs, settings: Settings) -> Prediction:
        returns = fitted_returns(inputs, settings)
        point, n, too_few = self._typical(returns)
        return judged_by_errors(point, returns, n, {"too_few": too_few})

    def of_ratios(self, returns: Array, x: Array, placeholder: Array) -> Prediction:
        """The typical return per fish counted, times this year's count. Zeros and placeholders give no ratio."""
        rate, n, too_few = self._typical(ratio(returns, np.where(placeholder, np.nan, x)))
        rejected = {"no_predictor": ~(x > 0), "placeholder": placeholder, "too_few": too_few}
        last = rate[..., -1:].copy()
        return replace(
            judged_by_errors(rate * positive(x), returns, n, rejected), predictor=x, curve=lambda at: last * at
        )

    def _typical(self, values: Array) -> tuple[Array, Array, Array]:
        known = earlier_count(values)
        if self.last is None:
            return earlier_median(values), known, known < MIN_YEARS
        return latest_mean(values, self.last), np.minimum(known, self.last), known < MIN_YEARS
