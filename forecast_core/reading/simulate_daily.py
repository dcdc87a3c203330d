"""Daily counts for the invented bay, which add up to its yearly runs and escapements."""

from __future__ import annotations

import numpy as np
import pandas as pd

from forecast_core.data import daily
from forecast_core.data.dataset import RETURN, SPAWNERS, Dataset
from forecast_core.stats.arrays import Array

SEASONS = 30
_DAYS = np.arange(163, 213)  # 12 June to 31 July
_MIDPOINT, _WIDTH = 186, 3.6  # of a logistic curve, in days
_INTERCEPTED = 0.08  # of the fish that do not spawn
_DAYS_UPRIVER = 2


def simulated_daily(dataset: Dataset, seed: int) -> pd.DataFrame:
    """Catch by district and escapement by river in the latest seasons. The random numbers are its own."""
    random = np.random.default_rng([seed, len(_DAYS)])
    returns, escaped = dataset.block(RETURN), dataset.block(SPAWNERS)
    runs, spawners = np.nansum(returns.values, axis=1)[:, -SEASONS:], escaped.values[:, 0, -SEASONS:]
    years = returns.first_year + np.arange(returns.values.shape[-1])[-SEASONS:]
    dates = daily.dates_of(years[:, None], _DAYS).ravel()
    shared_delay = random.normal(0, 2.2, (len(years), 1))
    counts: list[tuple[str, str, Array]] = []
    for order, district in enumerate(dict.fromkeys(str(stock.district) for stock in dataset.stocks)):
        rivers = [index for index, stock in enumerate(dataset.stocks) if stock.district == district]
        midpoint = _MIDPOINT + order - 2 + shared_delay + random.normal(0, 1, shared_delay.shape)
        catch = (1 - _INTERCEPTED) * np.maximum(runs[rivers] - spawners[rivers], 0).sum(axis=0)
        counts.append((daily.district_label(district), daily.CATCH, _spread(random, catch, midpoint)))
        for river in rivers:
            passing = _spread(random, spawners[river], midpoint + _DAYS_UPRIVER)
            counts.append((dataset.stocks[river].name, daily.ESCAPEMENT, passing))
    names, measures, values = zip(*counts, strict=True)
    name, measure = (np.repeat(np.array(labels, object), len(dates)) for labels in (names, measures))
    return daily.rows(name, measure, np.tile(dates, len(counts)), np.ravel(values))


def _spread(random: np.random.Generator, totals: Array, midpoint: Array) -> Array:
    """[year, day]: whole fish that add up to `totals`, arriving in pulses about a bell-shaped curve."""
    width = _WIDTH * random.lognormal(0, 0.12, midpoint.shape)
    arriving = np.cosh((_DAYS - midpoint) / (2 * width)) ** -2 * random.lognormal(0, 0.45, (len(totals), len(_DAYS)))
    cumulative = arriving.cumsum(axis=1)
    return np.diff(np.round(totals[:, None] * cumulative / cumulative[:, -1:]), prepend=0)
