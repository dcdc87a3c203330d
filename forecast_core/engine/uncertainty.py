"""The predictive distribution of a corrected forecast."""

from forecast_core.data.hierarchy import add_up
from forecast_core.models.distributions import PredictiveDistribution, from_hindcasts
from forecast_core.models.methods.base import Corrected, Method
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array


def predictive_distribution(
    method: Method, corrected: Corrected, unadjusted: Array, lacking: Array, settings: Settings
) -> PredictiveDistribution:
    """`unadjusted` is [stock, age, year]. `lacking` [stock, year] says where a correction had too few errors."""
    if method.distribution:
        return method.distribution(corrected, settings)
    inputs, hierarchy = corrected.inputs, corrected.hierarchy
    before = add_up(hierarchy, unadjusted, inputs.scope.active, inputs.returns, inputs.history.run)
    return from_hindcasts(corrected.sums, before, hierarchy.any(lacking), settings.interval_errors)
