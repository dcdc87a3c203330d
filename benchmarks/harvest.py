"""The record of catch and weight on `bristol-bay`, and of the catch's range on many other stocks."""

import pandas as pd

from benchmarks.stocks_data import FOLDER, stock_groups
from forecast_core import Settings, forecast, load
from forecast_core.engine import pipeline
from forecast_core.topics.harvest.numbers import harvest_rows
from forecast_core.topics.harvest.record import issued_scores, weight_score

FIRST, LAST = 2005, 2025
HELD = "lower <= actual <= upper"


def bristol_bay(method: str) -> dict[str, float]:
    result = forecast(load("bristol-bay"), Settings(method=method))
    rows = harvest_rows(result, range(FIRST, LAST + 1))
    rivers, districts, total = (rows[rows["level"] == level] for level in ("river", "district", "total"))
    weights, (issued,) = weight_score(result), issued_scores(result)
    assert weights is not None
    return {
        "River MAE of the catch, millions": rivers.eval("abs(forecast - actual)").mean() / 1e6,
        "River MAE of the surplus, millions": rivers.eval("abs(surplus - actual)").mean() / 1e6,
        "Bay MAPE": 100 * total.eval("abs(forecast / actual - 1)").mean(),
        "Bay MPE": 100 * total.eval("forecast / actual - 1").mean(),
        "80% range held, rivers": 100 * rivers.eval(HELD).mean(),
        "80% range held, districts": 100 * districts.eval(HELD).mean(),
        "80% range held, bay": 100 * total.eval(HELD).mean(),
        "MAPE of the inshore catch, in issued years": issued.hindcast.mape,
        f"The same, as issued by {issued.agency}": issued.issued.mape,
        "MAE of the mean weight, pounds": weights.error,
        "The same, repeating last year's": weights.error_of_last_years,
    }


def other_stocks() -> pd.DataFrame:
    tables = []
    for group in stock_groups():
        result = pipeline.hindcast(group.dataset, Settings(method="ensemble"))
        if result.year > FIRST and (group.region, group.species) != ("Bristol Bay", "sockeye"):
            tables.append(harvest_rows(result, range(FIRST, result.year)))
    return pd.concat(tables).query("level == 'river'").dropna(subset=["actual", "upper"])


def main() -> None:
    print(pd.DataFrame({method: bristol_bay(method) for method in ("ensemble", "adfg", "best", "weighted")}).round(2))
    if FOLDER.exists():
        rows = other_stocks()
        print(f"{rows['name'].nunique()} other stocks: the 80% range held {rows.eval(HELD).mean():.0%} of {len(rows)}")


if __name__ == "__main__":
    main()
