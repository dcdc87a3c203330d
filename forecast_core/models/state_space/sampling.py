"""Run NumPyro's No-U-Turn sampler on the model, in stages, so that progress can be shown."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import Any, NamedTuple

import jax
import numpy as np
from numpyro import handlers
from numpyro.diagnostics import effective_sample_size, split_gelman_rubin
from numpyro.infer.hmc import hmc
from numpyro.infer.util import constrain_fn, potential_energy
from scipy.special import ndtri

from forecast_core.models.state_space.model import Data, prepare, spawner_recruit, typical_run
from forecast_core.models.state_space.observations import Observations
from forecast_core.models.state_space.posterior import BAND, CHAINS, CHECKED, DRAWS, PARAMETERS, Posterior
from forecast_core.stats.arrays import Array

_WARM_UP = 400
_STAGE = 200
_KEPT = (*PARAMETERS, "maturity_sd", "freshwater_sd", "trend", "log_forecast", "productivity", "log_maturity")


class Effort(NamedTuple):
    acceptance: float  # higher takes smaller steps
    thinning: int


QUICK, CAREFUL = Effort(0.85, 1), Effort(0.97, 3)


def sample(observations: Observations, effort: Effort, report: Callable[[float], None]) -> Posterior:
    data = prepare(observations)
    # Seeded by the stock's own counts, so that the draws of two stocks are independent and can be added.
    random = np.random.default_rng(int(observations.digest, 16))
    size = _layout(data)[0]
    states = [_start(*starting_point(random, size), data) for _ in range(CHAINS)]
    stages, kept = (_WARM_UP + effort.thinning * DRAWS // CHAINS) // _STAGE, []
    advance = _advance.lower(states[0], data, effort.acceptance).compile()
    with ThreadPoolExecutor(CHAINS) as pool:
        for stage in range(stages):
            report(stage / stages)
            done = pool.map(
                lambda *args: jax.device_get(advance(*args)), states, repeat(data), repeat(effort.acceptance)
            )
            states, draws = map(list, zip(*done, strict=True))
            if stage >= _WARM_UP // _STAGE:
                kept.append(draws)
    chains = {name: np.concatenate([[draw[name] for draw in draws] for draws in kept], axis=1) for name in kept[0][0]}
    diverged = chains.pop("diverging")
    return _summarise(
        observations, {name: chain[:, :: effort.thinning].astype(float) for name, chain in chains.items()}, diverged
    )


def starting_point(random: np.random.Generator, size: int) -> tuple[Array, Array]:
    """A chain's position and key. The position has JAX's own precision: 32 bits, unless JAX_ENABLE_X64 is set."""
    position = random.uniform(-1, 1, size).astype(jax.dtypes.canonicalize_dtype(float))
    return position, random.integers(2**32, size=2, dtype="uint32")


def _layout(data: Data) -> tuple[int, Callable[[Any], Any]]:
    """The sampler moves in one flat vector, which compiles and runs faster than a dictionary of them."""

    def unknowns() -> dict[str, Any]:
        sites = handlers.trace(handlers.seed(spawner_recruit, 0)).get_trace(data)
        return {name: s["value"] for name, s in sites.items() if s["type"] == "sample" and not s["is_observed"]}

    shapes = jax.eval_shape(unknowns)
    ends = np.cumsum([array.size for array in shapes.values()])

    def named(flat: Any) -> dict[str, Any]:
        return {
            name: flat[end - s.size : end].reshape(s.shape) for (name, s), end in zip(shapes.items(), ends, strict=True)
        }

    return int(ends[-1]), named


def _kernel(position: Any, key: Any, data: Data, acceptance: Any = 0.8) -> tuple[Any, Any]:
    named = _layout(data)[1]
    start, step = hmc(lambda flat: potential_energy(spawner_recruit, (data,), {}, named(flat)), algo="NUTS")
    return start(
        position,
        _WARM_UP,
        step_size=0.05,
        target_accept_prob=acceptance,
        max_tree_depth=8,
        trajectory_length=None,
        rng_key=key,
    ), step


@jax.jit
def _start(position: Any, key: Any, data: Data) -> Any:
    return _kernel(position, key, data)[0]


@jax.jit
def _advance(state: Any, data: Data, acceptance: float) -> Any:
    step, named = _kernel(state.z, state.rng_key, data, acceptance)[1], _layout(data)[1]

    def draw(state: Any, _: None) -> tuple[Any, dict[str, Any]]:
        state = step(state)
        sites = constrain_fn(spawner_recruit, (data,), {}, named(state.z), return_deterministic=True)
        return state, {name: sites[name] for name in _KEPT} | {"diverging": state.diverging}

    return jax.lax.scan(draw, state, length=_STAGE)


def _summarise(observations: Observations, chains: dict[str, Array], diverged: Array) -> Posterior:
    """`chains` are [chain, draw, ...]."""
    broods, unit = len(observations.broods), typical_run(observations)
    chains["beta"] /= unit
    chains["trend"] = chains["trend"][..., 1:]
    for name in ("productivity", "log_maturity"):
        chains[name] = chains[name][:, :, :broods]
    forecast = unit * np.exp(chains["log_forecast"])
    chains["forecast"] = np.dstack([forecast, forecast.sum(axis=-1)])
    middle = chains["log_maturity"][:, :, broods // 2, 1:]
    chains["maturity"] = np.dstack([chains["maturity_sd"], chains["freshwater_sd"], chains["trend"], middle])
    r_hat, effective = np.array([_mixing(chains[name]) for name in CHECKED]).T
    return Posterior(
        forecast=forecast.reshape(DRAWS, -1).astype("float32"),
        parameters=np.stack([chains[name].ravel() for name in PARAMETERS], axis=1, dtype="float32"),
        productivity=np.quantile(chains["productivity"], BAND, axis=(0, 1)),
        maturity=np.quantile(np.exp(chains["log_maturity"]), BAND, axis=(0, 1)),
        r_hat=r_hat,
        effective=effective,
        divergences=np.array([diverged.sum(), diverged.size]),
    )


def _mixing(chains: Array) -> tuple[float, float]:
    """The worst split R-hat and effective sample size, on normal scores of ranks (Vehtari et al. 2021)."""
    flat = chains.reshape(DRAWS, -1)
    if not np.isfinite(flat).all():
        return np.inf, 0

    def scores(values: Array) -> Array:
        ranks = values.argsort(axis=0, kind="stable").argsort(axis=0)
        return np.asarray(ndtri((ranks + 0.625) / (DRAWS + 0.25))).reshape(CHAINS, -1, flat.shape[1])

    bulk, tails = scores(flat), scores(np.abs(flat - np.median(flat, axis=0)))
    return max(split_gelman_rubin(bulk).max(), split_gelman_rubin(tails).max()), effective_sample_size(bulk).min()
