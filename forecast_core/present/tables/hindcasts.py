"""The tables of the Hindcasts page."""

from collections.abc import Mapping

import pandas as pd

from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.analysis.summary import scored_places
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.present.tables.base import Table
from forecast_core.settings import CORRECTIONS

_KINDS = {"n": "whole", "MPE": "signed", "MAPE": "score", "MAE": "count"}
_SIGN = "A negative MPE means that forecasts ran low."


def scores(record: Record) -> dict[str, object]:
    years, (mpe, mape, mae) = record.covered, record.scores
    period = f"{years[0]}-{years[-1]}" if len(years) else ""
    return {"Years": period, "n": len(years), "MPE": mpe, "MAPE": mape, "MAE": mae}


def score_table(title: str, heading: str, records: Mapping[str, Record], note: str = _SIGN) -> Table:
    return Table(title, pd.DataFrame([{heading: name, **scores(each)} for name, each in records.items()]), _KINDS, note)


def windows(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    records = {name: each.within(years) for name, each in track_record.by_window(result, aggregate).items()}
    return score_table(
        f"{aggregate.label}: each window on the same years", "Window", track_record.on_common_years(records)
    )


def by_place(result: Forecast, years: range) -> Table:
    records = {
        aggregate.label: track_record.record(result, aggregate).within(years) for aggregate in scored_places(result)
    }
    return score_table("Track record by side, district and river", "Where", records)


def corrections(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    records = {
        label: track_record.error_model(result, aggregate, kind)[1].within(years) for kind, label in CORRECTIONS.items()
    }
    return score_table(
        f"{aggregate.label}: each correction on the same years",
        "Correction",
        track_record.on_common_years(records),
    )


def against_issued(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    own = track_record.record(result, aggregate).within(years)
    records: dict[str, Record] = {}
    for name, theirs in track_record.issued(result, aggregate).items():
        pair = track_record.on_common_years(
            {name: theirs, f"These hindcasts, in {name.rpartition(',')[0]}'s years": own}
        )
        records |= pair if len(pair) == 2 and len(pair[name].covered) else {}
    return score_table(f"{aggregate.label}: against forecasts as issued", "Forecast", records, track_record.REVISED)


def by_year(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    record = track_record.record(result, aggregate).within(years)
    frame = pd.DataFrame(
        {
            "Year": record.years,
            "Unadjusted": track_record.record(result, aggregate, adjusted=False).forecast,
            "Forecast": record.forecast,
            "Actual": record.actual,
            "Error": record.error,
            "Percent error": record.percent_error,
        }
    ).dropna(subset="Forecast")
    kinds = dict.fromkeys(frame.columns[1:4], "fish") | {
        "Year": "year",
        "Error": "change",
        "Percent error": "signed",
    }
    note = "A year is scored over the rivers that have an actual run."
    return Table(f"{aggregate.label}: hindcasts by year", frame[::-1], kinds, note)
