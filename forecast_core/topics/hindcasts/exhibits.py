"""Tables and charts of the track record: by place, year, window, correction, method and agency."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.stamp import made_with, range_label
from forecast_core.display.table import Table
from forecast_core.display.theme import (
    BLUE,
    DASHES,
    GREY,
    ORANGE,
    SERIES,
    SYMBOLS,
    Trace,
    figure,
    fish_axis,
    hover,
    safe,
)
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import scored_places
from forecast_core.formatting import level_label, listed, period, spans
from forecast_core.models.methods import METHODS
from forecast_core.settings import CORRECTIONS, WINDOWS
from forecast_core.stats.arrays import Array
from forecast_core.topics.hindcasts import calibration, comparison, numbers
from forecast_core.topics.hindcasts.comparison import Runs, every_method, method_scores, methods_with_ranges
from forecast_core.topics.hindcasts.numbers import Record, range_scores, scored_with_rivers

BIAS, PERCENT_MISS, MISS = "Bias (MPE)", "Typical miss (MAPE)", "Miss in fish (MAE)"
SCORE_KINDS = {BIAS: "signed", PERCENT_MISS: "score", MISS: "fish"}
SCORE_TERMS = {BIAS: "MPE", PERCENT_MISS: "MAPE", MISS: "MAE"}
SIGN = "A negative bias means that forecasts ran low."
_RANGE_KINDS = {"Cases": "whole", "Held": "percent", "Mean width": "fish", "Interval score": "fish"}
_SCORE = "The interval score is the width plus a penalty for each run outside the range. Smaller is better."
_KINDS = dict.fromkeys(["Forecast", "Low", "High"], "fish") | SCORE_KINDS | {"Rank": "whole", "Held": "percent"}
_HEADINGS = {"rank": "Rank", "mape": PERCENT_MISS, "mpe": BIAS, "mae": MISS, "held": "Held"}
_COLUMNS = ["Method", "Rank", "Forecast", "Low", "High", PERCENT_MISS, BIAS, MISS, "Held", "Made with"]


def _scores(record: Record) -> dict[str, object]:
    years = record.covered
    return {
        "Years": period(years) if len(years) else "",
        "Cases": len(years),
        **dict(zip(SCORE_KINDS, record.scores, strict=True)),
    }


def _score_table(title: str, heading: str, records: Mapping[str, Record], note: str = "", in_use: str = "") -> Table:
    frame = pd.DataFrame([{heading: name, **_scores(record)} for name, record in records.items()])
    strong = tuple(position for position, name in enumerate(records) if name == in_use)
    return Table(title, frame, {"Cases": "whole", **SCORE_KINDS}, f"{SIGN} {note}".strip(), strong, terms=SCORE_TERMS)


def _choices(
    heading: str, aggregate: Aggregate, records: Mapping[str, Record], in_use: str, years: range, note: str = ""
) -> Table:
    within = {name: record.within(years) for name, record in records.items()}
    common = numbers.on_common_years(within)
    if in_use in common:
        note = f"The {heading.lower()} in use is in bold. {note}"
        if len(common[in_use].covered) < len(within[in_use].covered):
            note += (
                f" Years that any {heading.lower()} lacks are left out, so these scores cover fewer years than others."
            )
    return _score_table(f"{aggregate.label}: each {heading.lower()} on the same years", heading, common, note, in_use)


def by_window(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    records = numbers.records_by_window(result, aggregate)
    return _choices("Window", aggregate, records, WINDOWS[str(result.settings.window)], years)


def by_place(result: Forecast, years: range) -> Table:
    places = scored_places(result)
    records = {place.label: numbers.hindcast_record(result, place).within(years) for place in places}
    records = {label: record for label, record in records.items() if len(record.covered)}
    levels = [level for level in ("side", "district", "river") if any(place.level == level for place in places)]
    return _score_table(f"Track record by {listed(levels)}" if levels else "Track record", "Where", records)


def by_correction(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    records, in_use = numbers.records_by_correction(result, aggregate), CORRECTIONS[str(result.settings.correction)]
    note = " ".join(
        f"{listed(rivers)} {'is' if len(rivers) == 1 else 'are'} left uncorrected by {listed(labels)}."
        for rivers, labels in numbers.uncorrected_rivers(result, aggregate).items()
    )
    return _choices("Correction", aggregate, records, in_use, years, note)


def against_issued(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    own = numbers.hindcast_record(result, aggregate).within(years)
    records: dict[str, Record] = {}
    for name, theirs in numbers.records_as_issued(result, aggregate).items():
        pair = numbers.on_common_years({name: theirs, f"These hindcasts, in {name.rpartition(',')[0]}'s years": own})
        records |= pair if len(pair) == 2 and len(pair[name].covered) else {}
    note = numbers.REVISED
    if aggregate.level != "river" and len(result.dataset.stocks) > 1:
        note += " A year counts only if every river was forecast: single rivers may have more years."
    return _score_table(f"{aggregate.label}: against forecasts as issued", "Forecast", records, note)


def against_issued_by_river(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    rows, strong = [], []
    for agency, yearly, overall in comparison.records_by_river(result, aggregate, years):
        for misses in [*reversed(yearly), overall] if len(yearly) > 1 else yearly:
            closer = agency if misses.issued < misses.hindcast else "Hindcasts"
            closer = "Neither" if misses.issued == misses.hindcast else closer
            rows.append((period(misses.years), agency, misses.cases, misses.issued, misses.hindcast, closer))
        strong.append(len(rows) - 1)
    kinds = {"Cases": "whole", "Miss as issued": "fish", "Miss of these hindcasts": "fish"}
    frame = pd.DataFrame(rows, columns=["Year", "Issued by", *kinds, "Closer"])
    note = (
        "A case is a river with an issued forecast, a hindcast and a counted run, and a miss is the mean over the "
        f"cases (MAE). {numbers.REVISED}"
    )
    how = "year by year" if aggregate.level == "river" or len(result.dataset.stocks) == 1 else "river by river"
    return Table(f"{aggregate.label}: against forecasts as issued, {how}", frame, kinds, note, tuple(strong))


def by_year(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    record = numbers.hindcast_record(result, aggregate).within(years)
    frame = pd.DataFrame(
        {
            "Year": record.years,
            "Unadjusted": numbers.hindcast_record(result, aggregate, adjusted=False).forecast,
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


def ranges_held(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    rows = [
        (label, *range_scores({label: result}, place, years)[label])
        for label, place in scored_with_rivers(result, aggregate).items()
    ]
    frame = pd.DataFrame(rows, columns=["Where", *_RANGE_KINDS])
    return Table(f"How often the {range_label(result)} held the run", frame, _RANGE_KINDS, _SCORE)


def held_by_method(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    results = methods_with_ranges(result, years)
    rows = [
        (label, method, *scores)
        for label, place in scored_with_rivers(result, aggregate).items()
        for method, scores in range_scores(results, place, years).items()
    ]
    note = f"Each method with its own window and correction, on the years that all of them cover. {_SCORE}"
    frame = pd.DataFrame(rows, columns=["Where", "Method", *_RANGE_KINDS])
    return Table(f"The {range_label(result)} of every method", frame, _RANGE_KINDS, note)


def odds_against_outcomes(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    tallies = {}
    for label, place in scored_with_rivers(result, aggregate).items():
        for level in calibration.LEVELS:
            tallies[f"{label}: inside the {level_label(level)}"] = calibration.range_tally(result, place, years, level)
        for side, tally in zip(("below", "above"), calibration.tail_tallies(result, place, years), strict=True):
            tallies[f"{label}: {side} the {range_label(result)}"] = tally
    return _tally_table("Ranges: what was expected and what happened", tallies)


def _tally_table(title: str, tallies: dict[str, calibration.Tally]) -> Table:
    kinds = dict.fromkeys(["Cases", "Expected", "Happened"], "whole")
    rows = [(event, *tally) for event, tally in tallies.items() if tally.cases]
    note = "Expected is the sum of the chances given."
    return Table(title, pd.DataFrame(rows, columns=["Event", *kinds]), kinds, note)


def method_comparison(result: Forecast, runs: Runs | None = None) -> Table:
    """Ranked by MAPE. A caller that caches the table passes `every_method(result)`, which changes with slow work."""
    runs = runs or every_method(result)
    (scores, years), by_name = method_scores(runs), dict(runs)
    rows, shown = [], []
    for position, (name, own) in enumerate(scores.rename(columns=_HEADINGS).iterrows()):
        run = by_name[name]
        if isinstance(run, str):
            rows.append({"Method": METHODS[name].label, **own, "Made with": run})
            continue
        forecast = {"Forecast": run.total, "Low": run.lower, "High": run.upper}
        rows.append({"Method": run.method.label, **own, **forecast, "Made with": made_with(run.settings)})
        if run.settings == result.settings:
            shown.append(position)
    if len(years):
        note = f"Scored on hindcasts of the total run in {spans(years)}. {SIGN}"
    else:
        note = "These data are too short to score the methods."
    if result.settings.overrides:
        note += " Overrides are left out."
    frame = pd.DataFrame(rows, scores.index, _COLUMNS)
    return Table(
        f"Each method's {result.year} forecast and track record", frame, _KINDS, note, tuple(shown), terms=SCORE_TERMS
    )


def errors_chart(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> go.Figure:
    own = {"These hindcasts": numbers.hindcast_record(result, aggregate)}
    records = own | numbers.records_as_issued(result, aggregate)
    return _error_chart(records, f"{aggregate.label}: forecast minus actual", years, percent, bars=True)


def against_actuals(result: Forecast, aggregate: Aggregate, years: range) -> go.Figure:
    shown_years, point, actual, lower, upper = numbers.hindcast_ranges(result, aggregate, years)
    size, unit = fish_axis(point, actual, upper)
    whiskers = {"array": (upper - point) / size, "arrayminus": (point - lower) / size, "color": ORANGE, "thickness": 2}
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": "What came",
            "x": shown_years,
            "y": actual / size,
            "marker": {"color": GREY, "opacity": 0.6},
            **hover(actual),
        },
        {
            "name": f"Hindcast and {range_label(result)}",
            "x": shown_years,
            "y": point / size,
            "mode": "markers",
            "marker": {"color": BLUE, "size": 13, "symbol": "diamond"},
            "error_y": whiskers,
            **hover(point),
        },
    ]
    return figure(traces, f"{aggregate.label}: hindcasts against what came", "", unit, xaxis={"tickformat": "d"})


def reliability(result: Forecast, aggregate: Aggregate, years: range) -> go.Figure:
    line = {"color": GREY, "dash": "dot"}
    traces: list[Trace] = [
        {"name": "Right odds", "x": [0, 100], "y": [0, 100], "mode": "lines", "line": line, "hoverinfo": "skip"}
    ]
    for index, (label, place) in enumerate(scored_with_rivers(result, aggregate).items()):
        traces.append(
            {
                "name": safe(label),
                "x": calibration.PERCENTS,
                "y": calibration.percent_below(result, place, years),
                "mode": "lines+markers",
                "marker": {"color": SERIES[index], "symbol": SYMBOLS[index], "size": 9},
                "hovertemplate": "Given a %{x}% chance, it happened %{y:.0f}% of the time",
            }
        )
    chart = figure(traces, "Did the odds come true?", "The chance that was given", "How often it happened")
    axis = {"range": [-2, 102], "ticksuffix": "%", "dtick": 20, "showgrid": True}
    return chart.update_layout(xaxis=axis, yaxis=axis)


def windows_chart(result: Forecast, aggregate: Aggregate, years: range, percent: bool) -> go.Figure:
    records = numbers.records_by_window(result, aggregate)
    return _error_chart(records, f"{aggregate.label}: errors under each window", years, percent, bars=False)


def corrected_errors(result: Forecast, aggregate: Aggregate, years: range, percent: bool, kind: str) -> go.Figure:
    records = {"Corrected": numbers.records_by_correction(result, aggregate)[CORRECTIONS[kind]]}
    return _error_chart(
        records, f"{aggregate.label}: errors left after the {CORRECTIONS[kind]} correction", years, percent, bars=True
    )


def error_model_chart(result: Forecast, aggregate: Aggregate, years: range, kind: str) -> go.Figure:
    observed, fitted, in_fish, largest_error = numbers.fitted_errors(result, aggregate, years, kind)
    size, unit = fish_axis(largest_error) if in_fish else (1, "% of forecast")
    line = {"color": ORANGE, "width": 3}
    traces = [
        _trace("Unadjusted error", observed.years, observed.values / size, type="bar", marker={"color": GREY}),
        _trace(f"{CORRECTIONS[kind]} model", fitted.years, fitted.values / size, mode="lines", line=line),
    ]
    title = f"{aggregate.label}: the {CORRECTIONS[kind]} model of errors"
    return figure(traces, title, "", f"Error ({unit})", xaxis={"tickformat": "d"})


def _error_chart(records: Mapping[str, Record], title: str, years: range, percent: bool, bars: bool) -> go.Figure:
    by_name = {name: numbers.error_series(record, years, percent) for name, record in records.items()}
    size, unit = (1, "% of actual") if percent else fish_axis(*(series.values for series in by_name.values()))
    traces = []
    for index, (name, series) in enumerate(by_name.items()):
        marker = {
            "color": SERIES[index % len(SERIES)],
            "symbol": SYMBOLS[index % len(SYMBOLS)],
            "size": 9,
            "line": {"color": "white", "width": 1},
        }
        if bars and index == 0:
            style: Trace = {"type": "bar", "marker": {"color": BLUE}}
        else:
            line = {"dash": DASHES[index % len(DASHES)], "width": 1.5}
            style = {"mode": "markers" if bars else "lines+markers", "marker": marker, "line": line}
        traces.append(_trace(name, series.years, series.values / size, **style))
    return figure(traces, title, "", f"Error ({unit})", xaxis={"tickformat": "d"}, yaxis={"zerolinecolor": GREY})


def _trace(name: str, years: Array, values: Array, **style: object) -> Trace:
    return {"name": safe(name), "x": years, "y": values, "hovertemplate": "%{x}: %{y:+,.1f}", **style}
