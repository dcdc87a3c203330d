"""Known answers for the state-space model: a stock simulated from its equations, and a stand-in for its sampler."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecast_core.models.state_space.posterior import CHECKED, DRAWS, Posterior
from tests.support import series

TOTAL_AGES = {"4": 4, "5": 5, "6": 6}
EUROPEAN_AGES = {"1.2": 4, "1.3": 5, "2.2": 5, "2.3": 6}
YEAR = 2020  # the first year that is not counted
_WARM_UP = 30


class Truth(NamedTuple):
    rows: list
    parameters: dict
    next_run: dict  # by age


def simulate_stock(seed, years=40, ages=TOTAL_AGES, name="Invented", cv=0.1, sample=100):
    """The parameters are drawn from ranges usual in salmon, not from the model's priors."""
    random = np.random.default_rng(seed)
    log_alpha, beta = random.uniform(1.2, 2), 1 / random.uniform(20e3, 60e3)
    phi, sigma = random.uniform(0, 0.8), random.uniform(0.25, 0.55)
    odds, trend = random.normal(0, 0.5, len(ages)), random.normal(0, 0.15, len(ages))
    maturity_sd, freshwater_sd = random.uniform(0.2, 0.5, len(ages)), random.uniform(0.2, 0.6)
    freshwater = [int(age[0]) if "." in age else 0 for age in ages]

    length = _WARM_UP + years + 1
    returns, spawners, deviation = np.zeros((length + 6, len(ages))), np.full(length, 0.5 / beta), 0
    for brood in range(length):
        if brood >= 6:
            spawners[brood] = returns[brood].sum() * random.lognormal(np.log(0.45), 0.25)
        deviation = phi * deviation + random.normal(0, sigma)
        recruits = spawners[brood] * np.exp(log_alpha - beta * spawners[brood] + deviation)
        shared = random.normal(0, freshwater_sd, 3)[freshwater]
        shares = np.exp(odds + trend * (brood - _WARM_UP - years / 2) / 10 + shared + random.normal(0, maturity_sd))
        returns[brood + np.array(list(ages.values())), range(len(ages))] = recruits * shares / shares.sum()

    def counted(values):
        return values[_WARM_UP : length - 1] * random.lognormal(0, np.sqrt(np.log(1 + cv**2)), years)

    run, true = counted(returns.sum(axis=1)), returns[_WARM_UP : length - 1]
    by_age = run[:, None] * random.multinomial(sample, true / true.sum(axis=1, keepdims=True)) / sample
    rows = series(name, "all", YEAR - years, counted(spawners), "spawners")
    for age, values in zip(ages, by_age.T, strict=True):
        rows += series(name, age, YEAR - years, values)
    parameters = {"log_alpha": log_alpha, "beta": beta, "phi": phi, "sigma": sigma}
    return Truth(rows, parameters, dict(zip(ages, returns[length - 1], strict=True)))


def normal_posterior(seen, **changes):
    """Each class is normal, with a mean of 1,000 fish and an SD of 100."""
    random, broods, classes = np.random.default_rng(int(seen.digest, 16)), len(seen.broods), len(seen.classes)
    good = Posterior(
        random.normal(1000, 100, (DRAWS, classes)),
        random.uniform(0.1, 1, (DRAWS, 4)) * [1, 1e-5, 1, 1],
        np.ones((3, broods)),
        np.full((3, broods, classes), 1 / classes),
        np.ones(len(CHECKED)),
        np.full(len(CHECKED), DRAWS),
        np.array([0, DRAWS]),
    )
    return replace(good, **changes)
