"""The level of a return over the long run. Pink salmon are two lines, odd and even, that never interbreed."""

import numpy as np

from forecast_core.cache import cached
from forecast_core.data import ages
from forecast_core.data.history import COMPLETE
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import MIN_YEARS, ModelInputs
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, earlier_count, earlier_sum, exp_weighted_mean, lagged
from forecast_core.stats.seasonal import seasonal_mean

_DISCOUNT, _LINE_DISCOUNT = 0.98, 0.85  # a year, and a generation of two years
_CLEARLY_BETTER = 0.9  # the lines' past error over that of one level
_YEARS_TO_JUDGE = 6


def long_level(inputs: ModelInputs, settings: Settings) -> Prediction:
    one_line, own_line = _levels(inputs)
    apart, n = two_lines(inputs, settings.odd_even), earlier_count(inputs.returns)
    point = np.where(n < MIN_YEARS, np.nan, np.where(apart, own_line, one_line) ** 2)
    form = np.array(["", "odd and even years apart"], dtype=object)[apart.astype(int)]
    return Prediction(point, n, {"too_few": n < MIN_YEARS}, form=form)


@cached
def two_lines(inputs: ModelInputs, odd_even: str) -> Array:
    """[stock, age, year]: where odd and even years are taken as separate runs.

    They are if the stock returns at age two. With no ages to go by, the user or the earlier years decide.
    """
    total_ages = [ages.total(age) for age in inputs.ages]
    at_two, unaged = (np.array([total == age for total in total_ages])[:, None] for age in (2, None))
    so_far = earlier_sum(inputs.returns)
    one_line, own_line = _levels(inputs)
    together, apart = (np.abs(level - np.sqrt(inputs.returns)) for level in (one_line, own_line))
    alternates = earlier_sum(apart) < _CLEARLY_BETTER * earlier_sum(together + 0 * apart)
    alternates &= earlier_count(apart) >= _YEARS_TO_JUDGE
    alternates |= lagged(inputs.history.off_years.expected, fill=False)[:, None]  # the other line has no fish
    by_age = at_two & (so_far > COMPLETE * so_far.sum(axis=1, keepdims=True))
    return np.asarray((by_age | (unaged & (alternates | (odd_even == "yes")))) & ~np.isnan(own_line))


@cached
def _levels(inputs: ModelInputs) -> tuple[Array, Array]:
    """The mean root of all earlier years, and of those of the same line."""
    root = np.sqrt(inputs.returns)
    return exp_weighted_mean(root, _DISCOUNT), seasonal_mean(root, 2, _LINE_DISCOUNT)


MODEL = Model(
    "long-level",
    "Long-run level",
    "The usual return over several decades. For pink salmon, odd and even years each have their own.",
    long_level,
    reads=("odd_even",),
)
