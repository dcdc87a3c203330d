"""The model in NumPyro. docs/state-space.md has the equations.

Counts are logarithms of fish over the typical run, which suits single precision. Years are padded to a round
number, so that one compiled sampler serves neighbouring years and like stocks. The padding is masked out of
every term and leaves the posterior as it is.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
import numpyro
from jax.nn import log_softmax, logsumexp
from jax.scipy.special import ndtr, ndtri
from numpyro import distributions as dist

from forecast_core.models.state_space.observations import Observations
from forecast_core.stats.arrays import Array, ratio

_PAD_TO = 12
_ROUGH_PRECISION = 4.0  # of a brood's log size, judged from the runs around it alone


class Data(NamedTuple):
    """By year or by brood year, which share one axis, and by class. Unknowns are zero, and masked."""

    is_brood: Array
    is_run: Array
    forecast: Array  # the position of the forecast year
    brood_of: Array  # [year, class]
    siblings: Array  # [class, group]
    decade: Array  # from the middle brood
    has_run: Array
    log_run: Array
    run_sd: Array
    in_run: Array  # [year, class]: the classes that the counted run includes
    aged: Array  # [year, class]: fish in the effective sample
    log_share: Array
    has_spawners: Array
    log_spawners: Array
    spawners_sd: Array
    mean_spawners: Array
    usual_log_spawners: Array  # their mean and standard deviation
    # Only to place the sampler's coordinates; the posterior does not depend on these three.
    rough_return: Array  # [brood, class]
    rough_precision: Array
    rough_brood: Array


def typical_run(observations: Observations) -> float:
    return float(np.nanmedian(observations.run))


def prepare(observations: Observations) -> Data:
    size, broods = len(observations.run), len(observations.broods)
    index = np.arange(-(-size // _PAD_TO) * _PAD_TO)

    def padded(values: Array) -> Array:
        return np.pad(np.nan_to_num(values), [(0, len(index) - len(values)), *[(0, 0)] * (values.ndim - 1)])

    log_run, log_spawners = (
        np.log(counts / typical_run(observations)) for counts in (observations.run, observations.spawners)
    )
    run_sd, spawners_sd = (np.sqrt(np.log1p(cv**2)) for cv in (observations.run_cv, observations.escapement_cv))
    counted = ~np.isnan(observations.returns)
    share = ratio(observations.returns, np.nansum(observations.returns, axis=1, keepdims=True))
    aged = share * observations.age_sample[:, None]
    log_share = np.log(np.maximum(share, 1e-4))
    variance = run_sd[:, None] ** 2 + np.where(share == 1, 0, ratio(1 - share, aged))
    returned = np.minimum(index[:, None] + observations.total_ages, len(index) - 1)
    known = np.flatnonzero(~np.isnan(log_run))
    data = Data(
        is_brood=index < broods,
        is_run=(index >= observations.total_ages.max()) & (index < size),
        forecast=np.array(size - 1),
        brood_of=np.maximum(index[:, None] - observations.total_ages, 0),
        siblings=observations.siblings,
        decade=(np.minimum(index, broods) - (broods - 1) / 2) / 10,
        has_run=padded(~np.isnan(log_run)),
        log_run=padded(log_run),
        run_sd=np.where(index < size, padded(run_sd), 1),
        in_run=~padded(~counted & counted.any(axis=1, keepdims=True)),
        aged=padded(aged),
        log_share=padded(log_share),
        has_spawners=padded(~np.isnan(log_spawners)),
        log_spawners=padded(log_spawners),
        spawners_sd=np.where(index < size, padded(spawners_sd), 1),
        mean_spawners=np.array(np.nanmean(np.exp(log_spawners))),
        usual_log_spawners=np.array([np.nanmean(log_spawners), max(np.nanstd(log_spawners), 0.3)]),
        rough_return=np.take_along_axis(padded(log_run[:, None] + log_share), returned, axis=0),
        rough_precision=np.take_along_axis(padded(1 / (variance + 0 * log_run[:, None])), returned, axis=0),
        rough_brood=np.interp(index + observations.total_ages[0], known, log_run[known]),
    )
    return Data(*map(jnp.asarray, data))


def spawner_recruit(data: Data) -> None:
    log_returns = _returns(data)
    by_year = jnp.take_along_axis(log_returns, data.brood_of, axis=0)
    numpyro.deterministic("log_forecast", by_year[data.forecast])

    counted = logsumexp(by_year, axis=1, where=data.in_run)
    numpyro.sample("run", dist.Normal(counted, data.run_sd).mask(data.has_run), obs=data.log_run)
    # The multinomial, less a constant. An effective sample need not be whole fish.
    numpyro.factor("ages", jnp.sum(data.aged * (by_year - counted[:, None] - data.log_share)))

    _ricker(data, _spawners(data, logsumexp(by_year, axis=1)), logsumexp(log_returns, axis=1))


def _returns(data: Data) -> Any:
    """[brood, class]. A brood's level has a flat prior here: `_ricker` supplies the density of its total."""
    classes, groups = data.siblings.shape
    real = data.is_brood[:, None]
    odds = numpyro.sample("log_odds", dist.Normal(0, 3).expand([classes]))
    trend = numpyro.sample("trend", dist.Normal(0, 0.5).expand([classes]))
    shared_sd = numpyro.sample("shared_maturity_sd", dist.LogNormal(np.log(0.4), 0.75))
    own = numpyro.sample("own_maturity_sd", dist.LogNormal(0, 0.3).expand([classes]))
    sd = numpyro.deterministic("maturity_sd", shared_sd * own)
    # The commonest class is the reference.
    expected = log_softmax((odds + trend * data.decade[:, None]) * (np.arange(classes) > 0), axis=1)
    numpyro.deterministic("log_maturity", expected)

    group_sd = numpyro.sample("freshwater_sd", dist.LogNormal(np.log(0.4), 0.75))

    if classes == 1:  # the brood is its one age, and a level besides would have nothing to hold it
        precision = data.rough_precision + _ROUGH_PRECISION
        centre = data.rough_precision * data.rough_return + _ROUGH_PRECISION * data.rough_brood[:, None]
        return _placed("level", centre / precision, precision, real)

    # What the counts say roughly of each class is passed up to its freshwater group, and on to the brood.
    weight = data.rough_precision / (1 + data.rough_precision * sd**2)
    of_group = weight @ data.siblings + 1e-6
    guess = (weight * (data.rough_return - expected)) @ data.siblings / of_group
    weight = of_group / (1 + of_group * group_sd**2) if groups > 1 else of_group
    precision = weight.sum(axis=1) + _ROUGH_PRECISION
    centre = ((weight * guess).sum(axis=1) + _ROUGH_PRECISION * data.rough_brood) / precision
    level = _placed("level", centre, precision, data.is_brood)[:, None]
    if groups > 1:
        level = _normal("group_level", level, group_sd, guess, of_group, real) @ data.siblings.T
    return _normal("log_returns", level + expected, sd, data.rough_return, data.rough_precision, real)


def _spawners(data: Data, log_run: Any) -> Any:
    """A share of the run. The first parents, whose run is not in the model, come from a shared lognormal."""
    escaping = numpyro.sample("log_escaping", dist.Normal(-0.7, 2))
    escaping_sd = numpyro.sample("escaping_sd", dist.LogNormal(np.log(0.4), 0.75))
    mean = jnp.where(data.is_run, log_run + escaping, data.usual_log_spawners[0])
    sd = jnp.where(data.is_run, escaping_sd, data.usual_log_spawners[1])
    spawners = _normal("log_spawners", mean, sd, data.log_spawners, data.has_spawners / data.spawners_sd**2)
    numpyro.sample("escapement", dist.Normal(spawners, data.spawners_sd).mask(data.has_spawners), obs=data.log_spawners)
    return spawners


def _ricker(data: Data, log_spawners: Any, log_recruits: Any) -> None:
    # Beta times the mean escapement is half-normal. On a log scale the sampler diverges where beta may be near zero.
    crowding = -1.5 * ndtri(ndtr(-numpyro.sample("crowding_z", dist.Normal())) / 2)
    phi = numpyro.deterministic("phi", 2 * numpyro.sample("unit_phi", dist.Beta(2, 2)) - 1)
    sigma = numpyro.sample("sigma", dist.LogNormal(np.log(0.4), 0.75))
    beta = numpyro.deterministic("beta", crowding / data.mean_spawners)
    productivity = log_recruits - log_spawners + beta * jnp.exp(jnp.where(data.is_brood, log_spawners, 0))
    numpyro.deterministic("productivity", productivity)

    # Each innovation is `change - slope * log_alpha`. The first brood comes from the stationary distribution.
    start = jnp.sqrt(1 - phi**2)
    change = jnp.concatenate([start * productivity[:1], productivity[1:] - phi * productivity[:-1]])
    slope = jnp.where(np.arange(len(change)) == 0, start, 1 - phi) * data.is_brood
    squares = jnp.sum(slope**2)
    log_alpha = _normal("log_alpha", 1.5, 1.5, jnp.sum(slope * change) / squares, squares / sigma**2)
    numpyro.sample("recruits", dist.Normal(slope * log_alpha, sigma).mask(data.is_brood), obs=change)
    numpyro.factor("stationary", jnp.log(start))


def _normal(name: str, mean: Any, sd: Any, guess: Any, precision: Any, real: Any = True) -> Any:
    """A normal variable, of which the data say roughly `guess` with this precision.

    It is centred where the data are strong and non-centred where they are weak, so neither case is a funnel.
    """
    both = sd**-2 + precision
    value = _placed(name, (mean * sd**-2 + guess * precision) / both, both, real)
    numpyro.factor(f"{name}_prior", jnp.where(real, dist.Normal(mean, sd).log_prob(value), 0).sum())
    return numpyro.deterministic(name, value)


def _placed(name: str, centre: Any, precision: Any, real: Any) -> Any:
    """A variable with a flat prior, sampled in standard deviations from `centre`. Padding is standard normal."""
    z = numpyro.sample(f"{name}_z", dist.Normal().expand(jnp.shape(centre)).mask(False))
    numpyro.factor(f"{name}_jacobian", -0.5 * jnp.where(real, jnp.log(precision), z**2).sum())
    return centre + z / jnp.sqrt(precision)
