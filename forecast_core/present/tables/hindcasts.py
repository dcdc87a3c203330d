"""The tables of the Hindcasts page."""

from collections.abc import Mapping

import pandas as pd

from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.comparison.track_record import Record
from forecast_core.analysis.summary import scored_places
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.present.tables.base import Table
from forecast_core.settings import CORRECTIONS, WINDOWS

BIAS, PERCENT_MISS, MISS = "Bias (MPE)", "Typical miss (MAPE)", "Miss in fish (MAE)"
SCORE_KINDS = {BIAS: "signed", PERCENT_MISS: "score", MISS: "fish"}
SCORE_TERMS = {BIAS: "MPE", PERCENT_MISS: "MAPE", MISS: "MAE"}
SIGN = "A negative bias means that forecasts ran low."


def scores(record: Record) -> dict[str, object]:
    years = record.covered
    period = f"{years[0]}-{years[-1]}" if len(years) else ""
    return {"Years": period, "Cases": len(years), **dict(zip(SCORE_KINDS, record.scores, strict=True))}


def score_table(title: str, heading: str, records: Mapping[str, Record], note: str = "", in_use: str = "") -> Table:
    frame = pd.DataFrame([{heading: name, **scores(each)} for name, each in records.items()])
    strong = tuple(position for position, name in enumerate(records) if name == in_use)
    return Table(title, frame, {"Cases": "whole", **SCORE_KINDS}, f"{SIGN} {note}".strip(), strong, terms=SCORE_TERMS)


def _choices(
    heading: str, aggregate: Aggregate, records: Mapping[str, Record], in_use: str, years: range, note: str = ""
) -> Table:
    within = {name: each.within(years) for name, each in records.items()}
    common = track_record.on_common_years(within)
    if in_use in common:
        note = f"The {heading.lower()} in use is in bold. {note}"
        if len(common[in_use].covered) < len(within[in_use].covered):
            note += (
                f" Years that any {heading.lower()} lacks are left out, so these scores cover fewer years than others."
            )
    return score_table(f"{aggregate.label}: each {heading.lower()} on the same years", heading, common, note, in_use)


def windows(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    records = track_record.by_window(result, aggregate)
    return _choices("Window", aggregate, records, WINDOWS[str(result.settings.window)], years)


def by_place(result: Forecast, years: range) -> Table:
    records = {
        aggregate.label: track_record.record(result, aggregate).within(years) for aggregate in scored_places(result)
    }
    return score_table("Track record by side, district and river", "Where", records)


def corrections(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    records, in_use = track_record.by_correction(result, aggregate), CORRECTIONS[str(result.settings.correction)]
    left = track_record.uncorrected_rivers(result, aggregate)
    note = f"These settings leave {listed(left)} uncorrected, whichever is chosen." if left else ""
    return _choices("Correction", aggregate, records, in_use, years, note)


def against_issued(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    own = track_record.record(result, aggregate).within(years)
    records: dict[str, Record] = {}
    for name, theirs in track_record.issued(result, aggregate).items():
        pair = track_record.on_common_years(
            {name: theirs, f"These hindcasts, in {name.rpartition(',')[0]}'s years": own}
        )
        records |= pair if len(pair) == 2 and len(pair[name].covered) else {}
    note = track_record.REVISED
    if aggregate.level != "river" and len(result.dataset.stocks) > 1:
        note += " A year counts only if every river was forecast: single rivers may have more years."
    return score_table(f"{aggregate.label}: against forecasts as issued", "Forecast", records, note)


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
    note = "A year is left out until all of its rivers are counted." if aggregate.level != "river" else ""
    return Table(f"{aggregate.label}: hindcasts by year", frame[::-1], kinds, note)
