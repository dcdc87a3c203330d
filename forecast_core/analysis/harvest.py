"""The harvest by river and district."""

import numpy as np
import pandas as pd

from forecast_core.analysis import odds, summary
from forecast_core.data.dataset import Interception
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine import harvest
from forecast_core.engine.result import Forecast
from forecast_core.stats.arrays import known_sum


def interception(result: Forecast) -> Interception:
    return harvest.interception(result.dataset, result.settings)


def by_place(result: Forecast) -> pd.DataFrame:
    """A row for each of `summary.places`, with the fields of `Harvest`."""
    values = np.stack(result.harvest)
    rows = [known_sum(values[:, place.stocks], axis=1) for place in summary.places(result)]
    return pd.DataFrame(rows, columns=harvest.Harvest._fields)


def by_district(result: Forecast) -> pd.DataFrame:
    """A row for each district, or river without one, and for the total. Ocean shares are percent of the run."""
    rows = []
    for aggregate, members, nested in summary.places(result):
        if nested:
            continue
        district = Aggregate("district", result.dataset.stocks[members[0]].district or "")
        is_whole_district = aggregate.level == "river" and result.hierarchy.groups.get(district) == members
        run = summary.estimate(result, aggregate)
        lower, upper = harvest.at_runs(result.harvest, members, np.array([run.lower, run.upper]))
        rows.append(
            {
                "aggregate": district if is_whole_district else aggregate,
                "run": run.forecast,
                "harvest": known_sum(result.harvest.total[members], axis=0).item(),
                "lower": lower,
                "upper": upper,
                "two_ocean": odds.ocean_share(result, aggregate, 2),
                "three_ocean": odds.ocean_share(result, aggregate, 3),
            }
        )
    return pd.DataFrame(rows)
