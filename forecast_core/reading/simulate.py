"""An invented bay at Bristol Bay's scale, so that Runcast works with no download."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import (
    ALL_STOCKS,
    COLUMNS,
    RETURN,
    SMOLTS,
    SPAWNERS,
    Dataset,
    Interception,
    Stock,
)
from forecast_core.reading.simulate_daily import simulated_daily
from forecast_core.reading.supplied_series import SIMULATED_AIR
from forecast_core.stats.arrays import Array

FIRST_YEAR, LAST_YEAR, STEP_YEAR = 1956, 2025, 1978
_WARM_UP = 10  # years simulated before the first that is reported
_AGES = ("1.1", "2.1", "1.2", "2.2", "1.3", "2.3", "1.4")

# Name, district, side, goal in thousands, share going to sea at age 1, share staying three years, smolts counted.
_RIVERS = (
    ("Alder", "Headland", "East", 4000, 0.35, 0.20, True),
    ("Birch", "Headland", "East", 400, 0.85, 0.55, False),
    ("Cedar", "Headland", "East", 1200, 0.60, 0.65, False),
    ("Dogwood", "Long Spit", "East", 1300, 0.20, 0.45, True),
    ("Elm", "South Lagoon", "East", 900, 0.50, 0.40, True),
    ("Fir", "Mud Flats", "West", 1400, 0.92, 0.50, True),
    ("Hemlock", "Mud Flats", "West", 280, 0.90, 0.75, False),
    ("Juniper", "Mud Flats", "West", 550, 0.95, 0.80, True),
    ("Larch", "Far Cape", "West", 180, 0.88, 0.75, False),
)


def simulate(rivers: int = 9, seed: int = 1991) -> Dataset:
    """Ricker stocks that share an ocean. Past nine, the rivers repeat with fresh random numbers."""
    random = np.random.default_rng(seed)
    years = np.arange(FIRST_YEAR - _WARM_UP, LAST_YEAR + 9)
    warmth = _wander(random, len(years), 0.5) + 0.8 * (years >= STEP_YEAR - 3)
    ocean = 0.14 * (warmth + np.roll(warmth, -1)) + 0.12 * _wander(random, len(years), 0.3)
    series = [(ALL_STOCKS, SIMULATED_AIR, ages.ALL, np.round(7.5 + 0.8 * warmth, 1))]
    stocks = []
    for index in range(rivers):
        name, district, side, thousands, young, late, has_smolts = _RIVERS[index % len(_RIVERS)]
        # The label is part of the name so that no table or export can lose it.
        name = f"{name}{f' {index // len(_RIVERS) + 1}' if index >= len(_RIVERS) else ''} (simulated)"
        goal, east = thousands * 1e3, side == "East"
        stocks.append(Stock(name, district, side, 0.7 * goal, 1.3 * goal, "recent" if east else "all", east))
        cycle = np.array([2.6, 0.55, 0.3, 0.35, 1.2] if index % len(_RIVERS) == 0 else np.ones(5))[years % 5]
        spawners, returns, smolts = _river(random, years, goal, cycle, ocean, 0.55 if east else 0.2, young, late)
        series += [(name, SPAWNERS, ages.ALL, spawners), *((name, RETURN, *pair) for pair in returns.items())]
        if has_smolts:
            series += [(name, SMOLTS, age, np.where(years >= 1970, counts, np.nan)) for age, counts in smolts.items()]
    shown = (years >= FIRST_YEAR) & (years <= LAST_YEAR)
    stock, measure, age, values = zip(*series, strict=True)
    labels = [np.repeat(label, shown.sum()) for label in (stock, measure, age)]
    columns = (
        labels[0],
        labels[1],
        np.tile(years[shown], len(series)),
        labels[2],
        np.stack(values)[:, shown].ravel(),
    )
    dataset = Dataset.from_long(pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))), "Simulated bay")
    dataset = replace(dataset, simulated=True, interception=Interception(0.083, "harvest")).with_stocks(stocks)
    dataset = replace(dataset, ensemble_temperature=SIMULATED_AIR)
    return dataset.with_daily(simulated_daily(dataset, seed))


def _wander(random: np.random.Generator, length: int, memory: float) -> Array:
    """An AR(1) series with unit variance."""
    values = random.normal(size=length)
    for index in range(1, length):
        values[index] = memory * values[index - 1] + np.sqrt(1 - memory**2) * values[index]
    return values


def _river(
    random: np.random.Generator,
    years: Array,
    goal: float,
    cycle: Array,
    ocean: Array,
    step: float,
    young: float,
    late: float,
) -> tuple[Array, dict[str, Array], dict[str, Array]]:
    spawners = np.full(len(years), np.nan)
    returns = {age: np.zeros(len(years)) for age in _AGES}
    smolts = {age: np.zeros(len(years)) for age in "12"}
    for brood in range(len(years) - 8):
        run = sum(counts[brood] for counts in returns.values()) if brood >= _WARM_UP else np.inf
        spawners[brood] = round(min(goal * cycle[brood] * random.lognormal(0, 0.3), 0.85 * run))
        fry = 25 * spawners[brood] * np.exp(-0.3 * spawners[brood] / (goal * cycle.max()) + random.normal(0, 0.3))
        leave_young = random.beta(12 * young, 12 * (1 - young))
        for fresh, share in ((1, leave_young), (2, 1 - leave_young)):
            leaving = brood + fresh + 1
            smolts[str(fresh)][leaving] = round(fry * share * random.lognormal(0, 0.2))
            stepped = step * (years[leaving] + 2 >= STEP_YEAR)
            adults = fry * share * 0.1 * np.exp(ocean[leaving] + stepped + random.normal(0, 0.2))
            stay = random.beta(20 * late, 20 * (1 - late))
            jacks = 0.003 * (1 - stay) * random.lognormal(0, 0.6) * (random.random() > 0.15)
            for sea, part in ((1, jacks), (2, 1 - stay), (3, stay), (4, 0.02 * stay)):
                if (age := f"{fresh}.{sea}") in returns:
                    returns[age][leaving + sea] = round(adults * part)
    return spawners, returns, smolts
