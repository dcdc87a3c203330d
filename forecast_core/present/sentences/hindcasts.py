"""How hindcasts have fared."""

import numpy as np

from forecast_core.analysis.comparison.track_record import Record
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate


def track_record_headline(record: Record, aggregate: Aggregate) -> str:
    years = record.covered
    where = f"the {'total' if aggregate == TOTAL_RUN else aggregate.label} run"
    bias, miss, _ = record.scores
    if np.isnan(miss):
        return f"There are no hindcasts of {where} to score yet."
    lean = f"ran {abs(bias):.0f}% {'low' if bias < 0 else 'high'} on average" if abs(bias) >= 0.5 else "had no bias"
    return f"In {years[0]}-{years[-1]}, hindcasts of {where} typically missed by {miss:.0f}%, and {lean}."
