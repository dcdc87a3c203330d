"""Fit the in-season regression that is pooled across rivers, once for each cut-off year.

    python -m benchmarks.train_weirs DAILY.csv [OUTPUT.json]

The file has `name, date, count`. Nothing here is random: the same file gives the same fits.
"""

import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core import Dataset, load
from forecast_core.inseason import pooled
from forecast_core.inseason.counts import MIN_SEASONS, counts_of
from forecast_core.inseason.pooled import PooledFit
from forecast_core.stats.arrays import Array

CREDIT = (
    "Fitted to the Alaska Department of Fish and Game's weir and sonar counts, from "
    "alaskafishcounts/adfg-sport-dataset. ADF&G is not responsible for errors in reproduction, analysis or "
    "interpretation."
)
FIRST_CUT_OFF, CUT_OFF_STEP = 1995, 5

_SHARES = np.linspace(0.05, 0.95, 10)  # of the usual run: the days of each season that are trained on
_SMOOTHING, _PENALTY, _ITERATIONS = 0.1, 1e-3, 30  # the first is of the absolute error near zero


class Season(NamedTuple):
    """The days that one river's season adds to the regression."""

    year: int
    terms: Array
    scale: Array
    outcome: Array  # the log of the fish that came, less its usual value


def read_series(path: Path) -> dict[str, pd.DataFrame]:
    return {str(name): rows for name, rows in pd.read_csv(path, parse_dates=["date"]).groupby("name")}


def as_dataset(rows: pd.DataFrame) -> Dataset:
    """One series, read from a file as a user's would be."""
    with tempfile.TemporaryDirectory() as folder:
        rows.rename(columns={"name": "river"}).to_csv(path := Path(folder, "weir.csv"), index=False)
        return load(path)


def seasons_of(dataset: Dataset) -> list[Season]:
    """The complete seasons that can be followed. Each is made from itself and earlier ones alone."""
    counts, seasons = counts_of(dataset), []
    (place,) = counts.districts
    for season in np.flatnonzero(place.complete)[MIN_SEASONS:]:
        year = int(counts.years[season])
        offset, usual, scale, terms = pooled.predictors(counts, place, year)
        days = np.searchsorted(counts.usual_curve(place, year), _SHARES)
        days = days[(place.last_report[season, days] > 0) & (scale[days] > 0)]
        came = np.maximum(place.final[season] - place.to_date[season, days], 0)
        seasons.append(Season(year, terms[days], scale[days], np.log(came + offset) - usual[days]))
    return seasons


def fit_to(seasons: Sequence[Season]) -> PooledFit:
    """Least absolute error, by iteratively reweighted least squares. Erratic rivers count no more than steady ones."""
    terms = np.concatenate([season.terms for season in seasons])
    scale = np.concatenate([season.scale for season in seasons])
    outcome = np.concatenate([season.outcome for season in seasons])
    design, weights = terms.reshape(len(terms), -1), 1 / (scale + pooled.LEAST_SCALE)
    slopes = np.zeros(design.shape[1])
    for _ in range(_ITERATIONS):
        weighted = design.T * weights / weights.sum() / np.hypot(outcome - design @ slopes, _SMOOTHING)
        slopes = np.linalg.solve(weighted @ design + _PENALTY * np.eye(len(slopes)), weighted @ outcome)
    spread = np.quantile(np.abs(outcome - design @ slopes) / scale, 0.8)
    return PooledFit(slopes.reshape(terms.shape[1:]), float(spread))


def train(seasons: Sequence[Season]) -> dict[int, PooledFit]:
    """By cut-off: every fifth year, and the year after the last season. One with no season before it has no fit."""
    last = max(season.year for season in seasons) + 1
    cut_offs = [*range(FIRST_CUT_OFF, last, CUT_OFF_STEP), last]
    before = {year: [season for season in seasons if season.year < year] for year in cut_offs}
    return {year: fit_to(earlier) for year, earlier in before.items() if earlier}


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    datasets = map(as_dataset, read_series(Path(sys.argv[1])).values())
    trained = train([season for dataset in datasets for season in seasons_of(dataset)])
    output = Path(sys.argv[2]) if sys.argv[2:] else pooled.FILE
    output.write_text(pooled.to_json(trained, CREDIT), "utf-8")
    print(f"Wrote {len(trained)} fits, for {min(trained)} to {max(trained)}, to {output}.")
