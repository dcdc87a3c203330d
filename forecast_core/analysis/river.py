"""One river's forecast by age and by model, and against its past runs."""

import numpy as np
import pandas as pd

from forecast_core.analysis import summary
from forecast_core.analysis.past_runs import benchmarks
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.prediction_table import prediction_table
from forecast_core.engine.result import Forecast
from forecast_core.models.composition import RUNAWAY
from forecast_core.stats.arrays import ratio


def by_age(result: Forecast, river: str) -> pd.DataFrame:
    """A row for each major age and then the river: its `aggregate`, `Estimate`, percent `share` and `last_year`."""
    major = summary.major_ages(result, river)
    only_age = len(summary.forecast_ages(result, river)) == 1
    aggregates = [] if only_age else [Aggregate("age", river, age) for age in major]
    aggregates.append(Aggregate("river", river))
    table = pd.DataFrame([summary.estimate(result, aggregate) for aggregate in aggregates])
    forecast = table["forecast"].to_numpy()
    history = result.inputs.history
    stock = history.stocks.index(river)
    last_year = [history.returned(each.age)[stock, -1 - history.years_since_run[stock]] for each in aggregates]
    return table.assign(aggregate=aggregates, share=100 * ratio(forecast, forecast[-1]), last_year=last_year)


def model_predictions(result: Forecast, river: str, age: str) -> pd.DataFrame:
    """This year's rows of `Forecast.predictions` for one age, the largest weight first, with `runaway` added."""
    inputs = result.inputs
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    rows = prediction_table(inputs, result.members, result.combined.weights, slice(-1, None), cell)
    rows["runaway"] = rows["point"] > RUNAWAY * np.nanmax(inputs.returns[cell], initial=0) + 1
    return rows.sort_values("weight", ascending=False, kind="stable")


def against_past_runs(result: Forecast, aggregate: Aggregate) -> pd.DataFrame:
    point = summary.point_forecast(result, aggregate)
    rows = [
        (past.label, past.mean, past.lowest, past.highest, 100 * (ratio(point, past.mean).item() - 1))
        for past in benchmarks(result, aggregate)
    ]
    return pd.DataFrame(rows, columns=["label", "mean", "lowest", "highest", "percent_above"])
