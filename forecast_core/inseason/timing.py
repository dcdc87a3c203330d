"""When each district's run usually arrives."""

from __future__ import annotations

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data import daily
from forecast_core.data.dataset import Dataset
from forecast_core.inseason.counts import MIN_SEASONS, counts_of, day_when, peak_day, total_of

_COLUMNS = ["name", "start", "peak", "end", "earliest_peak", "latest_peak"]


@cached
def usual_timing(dataset: Dataset, year: int) -> pd.DataFrame:
    """A row for each district with enough daily counts, and `Total`, from the seasons before `year`. May be empty.

    The columns are dates in `year`. A tenth of the run is usually in by `start`, and nine tenths by `end`.
    Eight seasons in ten have peaked between `earliest_peak` and `latest_peak`. Recent seasons count for more.
    """
    counts = counts_of(dataset)
    districts = tuple(place for place in counts.districts if len(counts.earlier(place, year)) >= MIN_SEASONS)
    rows = []
    for place in (*districts, total_of(districts)) if districts else ():
        if len(earlier := counts.earlier(place, year)):
            curves, weights = place.curve[earlier], counts.weights(earlier)
            peaks = np.quantile(peak_day(curves), [0.5, 0.1, 0.9], weights=weights, method="inverted_cdf")
            days = (weights @ day_when(curves, 0.1), peaks[0], weights @ day_when(curves, 0.9), *peaks[1:])
            rows.append((place.name, *(daily.date_of(year, float(day)) for day in days)))
    return pd.DataFrame(rows, columns=_COLUMNS)
