"""The run's tables, cards and charts."""

from dataclasses import replace
from math import isnan, nan

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data import ages
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.bars import (
    MOST_BARS,
    MOST_BARS_ON_PAPER,
    bars_with_ranges,
    horizontal_bars,
    in_unit,
    row_label,
    which_rows,
)
from forecast_core.display.blocks import Card
from forecast_core.display.glossary import TERMS
from forecast_core.display.stamp import made_with, range_label, stamp
from forecast_core.display.table import Bar, Table, place_table
from forecast_core.display.theme import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    SHOWN_YEARS,
    Trace,
    age_marker,
    figure,
    fish_axis,
    hover,
    safe,
)
from forecast_core.engine import summary
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import Estimate, estimate
from forecast_core.formatting import fish, lean, listed, period, span
from forecast_core.settings import CORRECTIONS, WINDOWS
from forecast_core.stats.arrays import Array
from forecast_core.topics.harvest.numbers import harvest_estimate, kind_of_place, leads_with_surplus
from forecast_core.topics.harvest.sentences import inshore_name, pounds
from forecast_core.topics.hindcasts.comparison import (
    Contender,
    issued_records,
    issued_totals,
    last_forecast,
    totals_by_window_and_correction,
)
from forecast_core.topics.hindcasts.numbers import Record
from forecast_core.topics.run import explanation, numbers, sentences

_PAST_WIDTH = 0.7  # the share of the chart's width that past runs take; the forecast has the rest
_DENSITY_WIDTH = 0.5  # of the forecast's panel, whose axis runs from 0 to 1; its labels have the rest
_LABELLED = 0.2  # a river smaller than this share of the largest has no room for its name
# Dark enough for white lettering.
_STRESSED, _PLAIN = "#00629B", "#5F6770"


def by_river(result: Forecast) -> Table:
    estimates = (
        summary.by_place(result).rename(columns=str.capitalize).rename(columns={"Lower": "Low", "Upper": "High"})
    )
    if numbers.unadjusted_run(result) is None:
        estimates = estimates.drop(columns="Unadjusted")
    issued = numbers.issued_by_place(result, result.year).add_prefix("Issued by ")
    by_age = summary.by_place_and_age(result).dropna(axis=1, how="all")
    by_age.columns = ["Other ages" if age == "other" else f"Age {age}" for age in by_age]
    notes = (
        None if isnan(result.upper) else f"Low and High bound the {range_label(result)}.",
        "Ranges do not add up, since errors partly cancel." if len(estimates) > 1 and not isnan(result.upper) else None,
        sentences.uncorrected_rivers(result),
        sentences.left_out_of_total(result),
    )
    title = f"{result.year} run{_by(result, *(['age'] if len(by_age.columns) else []))}"
    table = place_table(result, title, estimates.join(issued).join(by_age), " ".join(filter(None, notes)))
    return replace(table, terms=dict.fromkeys(by_age, "Age") | dict.fromkeys(issued, "Issued forecast"))


def last_year_by_river(result: Forecast, year: int) -> Table:
    """The hindcast of an earlier year beside what agencies issued for it, and the run that came."""
    estimates = [estimate(result, place.aggregate, result.year - year) for place in summary.places(result)]
    issued = numbers.issued_by_place(result, year).add_prefix("Issued by ")
    frame = pd.DataFrame({"This method": [row.forecast for row in estimates]}).join(issued)
    frame["Actual"] = [row.actual for row in estimates]
    note = f"This method's figures are hindcasts, made from the years before {year} as those counts now stand."
    if frame["Actual"].isna().any():
        note += " A run is blank until all of its rivers are counted."
    table = place_table(result, f"{year} forecasts and run{_by(result)}", frame, note, marked=False)
    return replace(table, terms=dict.fromkeys(issued, "Issued forecast"))


def percentiles(result: Forecast) -> Table:
    rows = [summary.percentiles(result, place.aggregate) for place in summary.places(result)]
    frame = pd.DataFrame(rows, columns=[f"{percent}th" for percent in summary.PERCENTILES])
    notes = (
        "The chance that the run is smaller than its 25th percentile is 25%, and so on.",
        "Percentiles do not add up, since errors partly cancel." if len(frame) > 1 else None,
        sentences.left_out_of_total(result),
    )
    frame.insert(0, "Forecast", summary.by_place(result)["forecast"])
    return place_table(
        result, f"Percentiles of the {result.year} run{_by(result)}", frame, " ".join(filter(None, notes))
    )


def _by(result: Forecast, *others: str) -> str:
    """The end of a title, such as " by district, river and age", naming only what the table of `places` has."""
    levels = {place.aggregate.level for place in summary.places(result)}
    kinds = [level for level in ("district", "river") if level in levels and len(levels) > 1]
    return f" by {listed([*kinds, *others])}" if kinds or others else ""


def by_window_and_correction(result: Forecast) -> Table:
    totals = (
        totals_by_window_and_correction(result).rename(WINDOWS).rename(columns=CORRECTIONS | {"none": "No correction"})
    )
    strong = (list(WINDOWS).index(str(result.settings.window)),)
    title = "The total under each window and correction"
    return Table(title, totals.reset_index(names="Window"), dict.fromkeys(totals, "fish"), strong=strong)


def from_last_run(result: Forecast) -> Table:
    """The waterfall from the last run to the forecast, for a forecast that has a last run."""
    steps = numbers.since_last_run(result)
    return _waterfall(steps, f"From the {steps[0].name.lower()} to the forecast", stamp(result))


def to_catch(result: Forecast) -> Table:
    return _waterfall(numbers.run_to_catch(result), "From run to catch", stamp(result))


def _waterfall(steps: list[numbers.WaterfallStep], title: str, note: str) -> Table:
    totals = numbers.running_totals(steps)
    low = min(*totals, 0)
    width = max(totals) - low or 1
    bars = []
    for step, total in zip(steps, totals, strict=True):
        start, end = sorted((total - step.fish, total))
        kind = "total" if step.is_total else "rise" if step.fish > 0 else "fall"
        bars.append(Bar((start - low) / width, (end - low) / width, kind))
    changes = [nan if step.is_total else step.fish for step in steps]
    frame = pd.DataFrame({"Step": [step.name for step in steps], "Change": changes, "Total": totals})
    strong = tuple(index for index, step in enumerate(steps) if step.is_total)
    return Table(title, frame, {"Change": "change", "Total": "fish"}, note, strong, bars=tuple(bars))


def likely_misses(result: Forecast) -> Table:
    wording = {"larger": "▲ Larger", "smaller": "▼ Smaller", "either": "Either way"}
    rows = [(miss.where, miss.age, wording[miss.direction], miss.reason) for miss in explanation.likely_misses(result)]
    note = "" if rows else "No predictor of this method is outside its past range, and no uncorrected bias stands out."
    frame = pd.DataFrame(rows, columns=["Where", "Age", "Run may be", "Why"])
    if (frame["Age"] == ages.ALL).all():
        frame = frame.drop(columns="Age")
    return Table("Where the forecast is most likely to miss", frame, note=note)


def method_card(contender: Contender, shown: Forecast) -> Card:
    """A method's forecast and record. It names any override of the forecast `shown` that the method cannot take."""
    result, record = contender
    lines = [_range_line(result, result.lower, result.upper)]
    if unadjusted := sentences.unadjusted(result):
        lines.append(unadjusted.capitalize())
    lines += _record_lines(record)
    if lost := [choice for choice in shown.settings.overrides if choice not in result.settings.overrides]:
        names = listed(f"{choice.stock} {choice.age}" for choice in lost)
        lines.append(f"Without the override of {names}, which this method does not forecast")
    tip = f"{result.method.summary} {made_with(result.settings)}."
    return Card(f"{result.method.label} method", tip, fish(result.total) + result.mark(TOTAL_RUN), tuple(lines))


def issued_card(result: Forecast) -> Card | None:
    """The first agency's forecast and record, and any other's forecast."""
    if not (totals := issued_totals(result, result.year)):
        return None
    (agency, total), *others = totals.items()
    lines = [
        line for record in issued_records(result) if record.agency == agency for line in _record_lines(record.issued)
    ]
    if (last := last_forecast(result)) and agency in last.issued:
        lines.insert(0, f"Issued {fish(last.issued[agency])} for {last.year}")
    lines += [f"{other} issued {fish(its_total)}" for other, its_total in others]
    return Card(f"Issued by {agency}", TERMS["Issued forecast"], fish(total), tuple(lines))


def catch_card(result: Forecast) -> Card | None:
    """The inshore catch or, where there is none and every river has a goal, the 1991 method's surplus."""
    total, mark = harvest_estimate(result), result.mark(TOTAL_RUN)
    if not isnan(total.inshore_catch):
        name = inshore_name(result).capitalize()
        lines = [_range_line(result, total.inshore_catch_lower, total.inshore_catch_upper)]
        if not isnan(total.inshore_pounds):
            lines.append(f"About {pounds(total.inshore_pounds)}")
        return Card(name, TERMS[name], fish(total.inshore_catch) + mark, tuple(lines))
    if isnan(total.surplus) or result.without_goals or not leads_with_surplus(result):
        return None
    limits = _range_line(result, total.surplus_lower, total.surplus_upper)
    return Card("Surplus over goals", TERMS["Surplus"], fish(total.surplus) + mark, (limits,))


def _range_line(result: Forecast, lower: float, upper: float) -> str:
    return "No range yet" if isnan(upper) else f"{range_label(result)} {span(lower, upper)}"


def _record_lines(record: Record | None) -> tuple[str, ...]:
    if record is None or isnan(record.scores.mape):
        return ("No record of hindcasts yet",)
    bias, miss, _ = record.scores
    return f"Typical miss {miss:.0f}% in {period(record.covered)}", lean(bias).capitalize()


def run_history(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> go.Figure:
    """Past runs as bars and, on the same scale beside them, the forecast's distribution."""
    years, runs, partial = (values[-SHOWN_YEARS:] for values in numbers.past_runs(result, aggregate))
    expected = estimate(result, aggregate)
    size, unit = fish_axis(runs, expected.forecast, expected.upper)
    top = 1.12 * np.nanmax([*runs, expected.forecast, expected.upper, expected.actual])
    traces = [
        *_past_bars(years, runs, partial, size),
        *_means(result, aggregate, size),
        *_distribution(result, aggregate, expected, size, top),
    ]
    if not np.isnan(expected.actual):
        marker = {"symbol": "diamond", "size": 13, "color": "white", "line": {"color": "black", "width": 2}}
        point = {"x": [0.12], "y": [expected.actual / size], "xaxis": "x2", "mode": "markers", "marker": marker}
        traces.append({"name": "What came", **point, **hover([expected.actual], "What came")})
    title = "The forecast against past runs"
    return figure(
        traces,
        title if aggregate == TOTAL_RUN else f"{aggregate.label}: {title.lower()}",
        "",
        unit,
        height=360,
        barmode="overlay",
        xaxis={"tickformat": "d", "domain": [0, _PAST_WIDTH], "dtick": 1 if len(years) < 6 else None},
        yaxis={"range": [0, top / size or 1]},
        xaxis2={
            "domain": [_PAST_WIDTH + 0.01, 1],
            "range": [0, 1],
            "tickvals": [0.62],
            "ticktext": [f"<b>{result.year} forecast</b>"],
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
        },
        annotations=_forecast_labels(result, aggregate, expected, size, top),
    )


def _past_bars(years: Array, runs: Array, partial: Array, size: float) -> list[Trace]:
    return [
        {
            "type": "bar",
            "name": name,
            "x": years[shown],
            "y": runs[shown] / size,
            "width": 0.8,
            "marker": {"color": GREY, "pattern": {"shape": pattern}},
            "showlegend": bool(pattern),
            **hover(runs[shown]),
        }
        for name, wanted, pattern in (("Past runs", ~partial, ""), ("Partly counted", partial, "/"))
        if (shown := wanted & ~np.isnan(runs)).any()
    ]


def _means(result: Forecast, aggregate: Aggregate, size: float) -> list[Trace]:
    styles = zip(numbers.benchmarks(result, aggregate), (GREEN, PINK), ("dash", "dot"), strict=False)
    return [
        {
            "name": past.name.capitalize(),
            "x": [max(past.first_year, result.year - SHOWN_YEARS) - 0.5, past.last_year + 0.5],
            "y": [past.mean / size] * 2,
            "mode": "lines",
            "line": {"color": colour, "dash": dash, "width": 3},
            **hover([past.mean] * 2, past.label),
        }
        for past, colour, dash in styles
        if past.last_year >= result.year - SHOWN_YEARS
    ]


def _distribution(result: Forecast, aggregate: Aggregate, expected: Estimate, size: float, top: float) -> list[Trace]:
    runs, density = numbers.run_density(result, aggregate, top)
    inside = (runs >= expected.lower) & (runs <= expected.upper)
    parts = (("Less likely", np.ones_like(inside), 0.2), (range_label(result), inside, 0.45)) if len(runs) else ()
    traces: list[Trace] = [
        {
            "name": name,
            "x": np.concatenate([[0], _DENSITY_WIDTH * density[shown], [0]]),
            "y": np.pad(runs[shown], 1, mode="edge") / size,
            "xaxis": "x2",
            "mode": "lines",
            "line": {"color": BLUE, "width": 1},
            "fill": "toself",
            "showlegend": shown is inside,
            "fillcolor": f"rgba(15, 123, 191, {opacity})",
            "hoverinfo": "skip",
        }
        for name, shown, opacity in parts
    ]
    line = {
        "name": f"{result.year} forecast",
        "x": [0, _DENSITY_WIDTH],
        "y": [expected.forecast / size] * 2,
        "xaxis": "x2",
        "mode": "lines",
        "line": {"color": BLUE, "width": 4},
        "showlegend": False,
        "hovertemplate": f"{fish(expected.forecast)} ({span(expected.lower, expected.upper)})<extra></extra>",
    }
    return [*traces, line]


def _forecast_labels(
    result: Forecast, aggregate: Aggregate, expected: Estimate, size: float, top: float
) -> list[Trace]:
    """The forecast and the ends of its range, in the axis's unit. The ends keep clear of the forecast's label."""
    gap = 0.125 * top

    def number(count: float) -> str:
        scaled = float(f"{count:.3g}") / size
        return f"{scaled:,.{0 if size == 1 or scaled >= 100 else 1 if scaled >= 10 else 2}f}"

    low = max(min(expected.lower, expected.forecast - gap), gap / 2)
    middle = expected.forecast if np.isnan(low) else max(expected.forecast, low + gap)
    labels = [(middle, f'<b style="font-size:1.4em">{number(expected.forecast)}{result.mark(aggregate)}</b>')]
    if expected.upper > expected.lower:
        labels += [(max(expected.upper, middle + gap), number(expected.upper)), (low, number(expected.lower))]
    place = {"xref": "x2", "x": _DENSITY_WIDTH, "xanchor": "left", "xshift": 2, "showarrow": False}
    return [{"y": height / size, "text": text, **place} for height, text in labels]


def catch_history(result: Forecast) -> go.Figure:
    """Past inshore catches as bars, and the forecast with its range."""
    past, total = numbers.past_totals(result)["catch"].iloc[-SHOWN_YEARS:].dropna(), harvest_estimate(result)
    size, unit = fish_axis(past.to_numpy(), total.inshore_catch, total.inshore_catch_upper)
    whisker = {
        "array": [(total.inshore_catch_upper - total.inshore_catch) / size],
        "arrayminus": [(total.inshore_catch - total.inshore_catch_lower) / size],
        "color": ORANGE,
    }
    name = f"{result.year} forecast, {fish(total.inshore_catch)}"
    name += "" if isnan(total.inshore_catch_upper) else f", with its {range_label(result)}"
    traces: list[Trace] = [
        {"name": "Past catches", "x": past.index.to_numpy(), "y": past.to_numpy() / size, "marker": {"color": GREY}},
        {
            "name": name,
            "x": [result.year],
            "y": [total.inshore_catch / size],
            "marker": {"color": BLUE},
            "error_y": whisker,
        },
    ]
    bars = [{"type": "bar", "width": 0.8} | trace for trace in traces]
    return figure(
        bars, f"The {inshore_name(result)} against past catches", "", unit, barmode="overlay", xaxis={"tickformat": "d"}
    )


def river_bars(result: Forecast) -> go.Figure:
    rows = _ranges(numbers.river_forecasts(result))
    title = f"{result.year} run by river{which_rows(len(rows), 'largest', MOST_BARS_ON_PAPER)}"
    return bars_with_ranges(result, rows, title, MOST_BARS_ON_PAPER)


def district_bars(result: Forecast) -> go.Figure:
    """A bar for each district, divided into its rivers."""
    districts, rivers = numbers.district_runs(result), numbers.river_forecasts(result)
    size, unit = fish_axis(districts["run"].to_numpy())
    rows = []
    for place, (district, run, _) in enumerate(districts.iloc[:MOST_BARS].itertuples(index=False)):
        members = rivers.loc[rivers.index.isin([stock.name for stock in numbers.rivers_of(result, district)]), "run"]
        for name, river_run in members.items():
            stressed = place == 0 or name == rivers.index[0]
            named = (len(members) > 1 or name != district.name) and river_run >= _LABELLED * rivers["run"].iloc[0]
            text = f"{safe(name)} {in_unit(river_run, size)}" if named else ""
            rows.append((row_label(result, district, in_unit(run, size)), river_run / size, text, stressed))
    labels, lengths, texts, stress = zip(*rows, strict=True)
    trace = {
        "y": labels,
        "x": lengths,
        "text": texts,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "white"},
        "marker": {
            "color": [_STRESSED if leads else _PLAIN for leads in stress],
            "line": {"color": "white", "width": 1},
        },
        "hoverinfo": "y+text",
    }
    title = f"{result.year} run by {kind_of_place(result)}{which_rows(len(districts), 'largest')}"
    return horizontal_bars([trace], title, unit.capitalize(), len(set(labels))).update_layout(barmode="stack")


def age_bars(result: Forecast) -> go.Figure:
    by_age = numbers.run_by_age(result)
    size, unit = fish_axis(by_age["fish"].to_numpy())
    traces: list[Trace] = [
        {
            "y": [f"{'Other ages' if age == numbers.OTHER_AGES else f'Age {age}'}  <b>{percent:.0f}%</b>"],
            "x": [count / size],
            "marker": {"color": GREY} if age == numbers.OTHER_AGES else age_marker(age),
            "hovertext": fish(count),
            "hoverinfo": "y+text",
            "showlegend": False,
        }
        for age, count, percent in by_age.itertuples()
    ]
    return horizontal_bars(traces, f"{result.year} run by age", unit.capitalize(), len(traces))


def widest_ranges(result: Forecast) -> go.Figure:
    rows = _ranges(numbers.river_forecasts(result).sort_values("width", ascending=False, kind="stable"))
    title = f"{result.year} run{' by river' if len(rows) > 1 else ''}{which_rows(len(rows), 'least sure')}"
    return bars_with_ranges(result, rows, title)


def _ranges(rivers: pd.DataFrame) -> list[tuple[Aggregate, float, float, float]]:
    return [(Aggregate("river", river.Index), river.run, river.lower, river.upper) for river in rivers.itertuples()]
