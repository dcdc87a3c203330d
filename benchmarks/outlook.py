"""The outlook's errors and ranges at each horizon, on Bristol Bay and on the many stocks, and its cost.

Run `python -m benchmarks.outlook [RETURNS.csv]` after `runcast fetch`.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.stocks_data import FIRST_SCORED_YEAR, FOLDER, scored_years, stock_groups
from forecast_core import Dataset, Settings, cache, load
from forecast_core.data.dataset import TOTAL
from forecast_core.data.history import History, whole_history
from forecast_core.engine import pipeline
from forecast_core.engine.outlook import outlook

BAY_YEARS = range(1999, 2026)
_MEAN_YEARS, _FEWEST_SCORED = 10, 6


def hindcasts(dataset: Dataset, settings: Settings, years: range) -> pd.DataFrame:
    rows = outlook(pipeline.hindcast(dataset, settings)).rows(years).dropna(subset="actual")
    held = rows["actual"].between(rows["lower"], rows["upper"]).where(rows["upper"].notna()).astype(float)
    error = rows["forecast"] - rows["actual"]
    return rows.assign(held=100 * held, miss=error.abs(), percent=100 * error / rows["actual"])


def on_the_bay(dataset: Dataset, settings: Settings) -> pd.DataFrame:
    rows = hindcasts(dataset, settings, BAY_YEARS)
    total, rivers = (rows[(rows["stock"] == TOTAL) == wanted].groupby("ahead") for wanted in (True, False))
    columns = {
        "MAPE": total["percent"].agg(lambda percent: percent.abs().mean()),
        "mean error": total["percent"].mean(),
        "river MAE": rivers["miss"].mean() / 1e6,
        "rivers held": rivers["held"].mean(),
        "total held": total["held"].mean(),
    }
    return pd.DataFrame(columns)


def ten_year_mean(history: History, rows: pd.DataFrame) -> list[float]:
    """For each row, the mean run of the ten years before its origin."""
    means = pd.DataFrame(history.run.T, history.years, history.stocks).rolling(_MEAN_YEARS, min_periods=1).mean()
    return [means.at[row.year - row.ahead, row.stock] for row in rows.itertuples()]


def on_many_stocks(path: Path, settings: Settings) -> pd.DataFrame:
    """The geometric mean over stocks of the error against that of the ten-year mean, and how often ranges held."""
    parts = []
    for group in stock_groups(path):
        history = whole_history(group.dataset)
        scored = {(history.stocks[stock], history.years[year]) for stock, year in np.argwhere(scored_years(history))}
        rows = hindcasts(group.dataset, settings, range(FIRST_SCORED_YEAR, history.year))
        rows = rows.loc[[case in scored for case in zip(rows["stock"], rows["year"], strict=True)]]
        parts.append(rows.assign(data=group.dataset.name, plain=(rows["actual"] - ten_year_mean(history, rows)).abs()))
    rows = pd.concat(parts)
    by_stock = rows.groupby(["ahead", "data", "stock"])
    ratios = (by_stock["miss"].sum() / by_stock["plain"].sum())[by_stock.size() >= _FEWEST_SCORED]
    columns = {
        "against the ten-year mean": np.exp(np.log(ratios).groupby("ahead").mean()),
        "too high": 100 * (rows["percent"] > 0).groupby(rows["ahead"]).mean(),
        "held": rows.groupby("ahead")["held"].mean(),
    }
    return pd.DataFrame(columns)


def cost_in_forecasts(dataset: Dataset, settings: Settings) -> float:
    cache.clear()
    start = time.process_time()
    result = pipeline.forecast(dataset, settings)
    result.limits_in()
    middle = time.process_time()
    outlook(result).rows()
    return (time.process_time() - middle) / (middle - start)


def main(path: Path = FOLDER / "returns.csv") -> None:
    bay, ensemble = load("bristol-bay"), Settings(method="ensemble")
    choices = {"ensemble": ensemble, "ensemble, uncorrected": Settings(method="ensemble", correction="none")}
    for name, settings in (choices | {"1991 report": Settings(method="adfg")}).items():
        print(f"\nBristol Bay, 1999-2025: {name}\n{on_the_bay(bay, settings).round(2)}")
    print(f"\nThe outlook takes {cost_in_forecasts(bay, ensemble):.1f} times the processor time of the forecast.")
    for name, settings in choices.items() if path.exists() else ():
        print(f"\nThe many stocks, from {FIRST_SCORED_YEAR}: {name}\n{on_many_stocks(path, settings).round(3)}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
