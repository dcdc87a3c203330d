"""Tables, cards and charts of the catch and the surplus. The Harvest page's are narrow enough for a phone."""

from math import isnan

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.cache import cached
from forecast_core.data.goal_notes import without_goal_sources
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.bars import bars_with_ranges, which_rows
from forecast_core.display.blocks import Card, Cards, cards
from forecast_core.display.stamp import range_label
from forecast_core.display.table import Table, place_table
from forecast_core.display.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, hover
from forecast_core.engine import summary
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed, span
from forecast_core.notes import Kind, of_kind
from forecast_core.topics.harvest import numbers, record
from forecast_core.topics.harvest.pounds import inshore_pounds
from forecast_core.topics.harvest.sentences import (
    about_actual_catch,
    by_places,
    inshore_name,
    odds_name,
    partial_harvest,
)

_CATCH_NOTE = "Escapement is what runs of this size have left in recent years, and the catch is the rest of the run."


def harvest_by_river(result: Forecast) -> Table:
    """The catch and the surplus side by side, for a wide page."""
    columns = _division(result) | {"Goal": "goal", "Surplus": "surplus", "Shortfall": "shortfall"}
    if numbers.interception(result).share:
        columns["Inshore run"] = "inshore_run"
    notes = [*_division_notes(result), *_goal_notes(result)]
    return _by_place(result, f"{result.year} harvest{by_places(result)}", columns, notes)


def division_of_run(result: Forecast) -> Table:
    return _by_place(result, f"Where the {result.year} run will go", _division(result), _division_notes(result))


def catch_by_river(result: Forecast) -> Table:
    name = inshore_name(result)
    columns = {name.capitalize(): "inshore_catch", "Low": "inshore_catch_lower", "High": "inshore_catch_upper"}
    columns["Actual"] = "actual_inshore_catch"
    notes = [f"Low and High bound the {range_label(result)}."]
    return _by_place(result, f"{result.year} {name}{by_places(result)}", columns, notes)


def surplus_by_river(result: Forecast) -> Table:
    columns = {"Goal": "goal", "Surplus": "surplus", "Low": "surplus_lower", "High": "surplus_upper"}
    if numbers.interception(result).share:
        columns["Inshore surplus"] = "inshore_surplus"
    notes = [f"Low and High bound the surplus's {range_label(result)}.", *_goal_notes(result)]
    return _by_place(result, f"{result.year} surplus over goals", columns, notes)


def by_district(result: Forecast) -> Table:
    places = numbers.harvest_districts(result)
    if len(places) > 1:
        places.append(TOTAL_RUN)
    rows = _estimates(result, places)
    name, field = inshore_name(result).capitalize(), "inshore_catch"
    if rows[field].isna().all():
        name, field = "Surplus", "surplus"
    size, weighed = (1e6, "Million pounds") if rows["inshore_pounds"].max() >= 1e6 else (1e3, "Thousand pounds")
    columns = {
        "Where": [place.label + result.mark(place) for place in places],
        "Run": rows["run"],
        name: rows[field],
        "Low": rows[f"{field}_lower"],
        "High": rows[f"{field}_upper"],
        weighed: rows["inshore_pounds"] / size,
        "Mean weight": rows["mean_weight"],
        "Three-ocean": rows["three_ocean_percent"],
    }
    frame = pd.DataFrame(columns).dropna(axis=1, how="all")
    kinds = dict.fromkeys(["Run", name, "Low", "High"], "fish")
    kinds |= {weighed: "number", "Mean weight": "number", "Three-ocean": "percent"}
    notes = []
    if "Low" in frame:
        notes.append(f"Low and High bound the {range_label(result)} of the {name.lower()}.")
    if "Mean weight" in frame:
        notes.append("Mean weight is in pounds a fish.")
    if "Three-ocean" in frame:
        notes.append("Three-ocean fish are the larger ones; the share is of the run.")
    strong = (len(places) - 1,) if len(places) > 1 else ()
    sizes = " and size of fish" if "Mean weight" in frame or "Three-ocean" in frame else ""
    title = f"{result.year} {name.lower()}{sizes}{by_places(result, with_rivers=False)}"
    return Table(title, frame, kinds, " ".join(notes), strong)


def catch_scores(result: Forecast) -> Table:
    rows = []
    for place in summary.places(result):
        caught = record.catch_score(result, place.aggregate)
        surplus = record.catch_score(result, place.aggregate, "inshore_surplus")
        rows.append((len(caught.years), caught.mape, caught.mpe, surplus.mape))
    frame = pd.DataFrame(rows, columns=["Years", "Typical miss", "Bias", "Miss of surplus"])
    note = f"Over the latest {record.RECORD_YEARS} years that can be scored, or as many as there are."
    if frame["Miss of surplus"].notna().any():
        note += " The last column takes the surplus over today's goals as the forecast of the catch."
    table = place_table(result, f"How hindcasts of the {inshore_name(result)} did", frame, note, marked=False)
    kinds = {"Years": "whole", "Typical miss": "percent", "Bias": "signed", "Miss of surplus": "percent"}
    return Table(table.title, table.frame, kinds, table.note, table.strong, table.indented)


def catch_by_year(result: Forecast) -> Table:
    past = record.catch_record(result, with_limits=True)[::-1].reset_index(drop=True)
    headings = {"year": "Year", "forecast": "Hindcast", "lower": "Low", "upper": "High", "actual": "Actual"}
    frame = past[list(headings)].rename(columns=headings).dropna(axis=1, how="all")
    note, held = "", past["held"].dropna()
    if len(held):
        note = f"The {range_label(result)} held the catch in {held.sum():.0f} of {len(held)} years."
    if (held == 0).any():
        note += " The years that it missed are in bold."
    kinds = dict.fromkeys(headings.values(), "fish") | {"Year": "year"}
    note = f"{note} {about_actual_catch(result)}".strip()
    return Table(f"The {inshore_name(result)}, year by year", frame, kinds, note, tuple(held.index[held == 0]))


def issued_by_year(result: Forecast) -> Table:
    past = record.issued_record(result)[::-1]
    frame = past.rename(columns={"year": "Year", "forecast": "Hindcast", "actual": "Actual"})
    kinds = dict.fromkeys(frame, "fish") | {"Year": "year"}
    return Table(f"The {inshore_name(result)}, beside the forecasts issued", frame, kinds, about_actual_catch(result))


def rows_in_full(result: Forecast, rows: pd.DataFrame) -> Table:
    """The rows of `runcast harvest` as a table for a terminal."""
    kinds = dict.fromkeys(numbers.ROW_COLUMNS[3:], "whole") | {"year": "year"}
    note = f"The forecast is the catch, intercepted fish included, and lower and upper bound its {range_label(result)}."
    return Table("Surplus and catch, in fish", rows, kinds, note)


def _estimates(result: Forecast, places: list[Aggregate]) -> pd.DataFrame:
    return pd.DataFrame([numbers.harvest_estimate(result, place) for place in places])


def _by_place(result: Forecast, title: str, columns: dict[str, str], notes: list[str]) -> Table:
    """A table by district and river. `columns` maps a heading to a field of `HarvestEstimate`."""
    rows = _estimates(result, [place.aggregate for place in summary.places(result)])
    return place_table(result, title, rows[list(columns.values())].set_axis(list(columns), axis=1), " ".join(notes))


def _division(result: Forecast) -> dict[str, str]:
    columns = {"Run": "run", "Escapement": "escapement"}
    if numbers.interception(result).share:
        return columns | {"Intercepted catch": "intercepted_catch", "Inshore catch": "inshore_catch"}
    return columns | {"Catch": "catch"}


def _division_notes(result: Forecast) -> list[str]:
    notes = [_CATCH_NOTE] if numbers.has_catch(result) else []
    share, basis = numbers.interception(result)
    if share:
        whole = "run" if basis == "run" else "catch"
        notes.append(f"The intercepted catch is {100 * share:g}% of the {whole}, charged to rivers by their runs.")
    return notes


def _goal_notes(result: Forecast) -> list[str]:
    if not numbers.has_surplus(result):
        return []
    end = "middle" if result.settings.goal == "middle" else "lower end"
    sources = of_kind(result.dataset.notes, Kind.GOALS)
    if result.settings.proposal or any(change.measure.startswith("goal") for change in result.settings.what_if):
        sources = without_goal_sources(sources)
    return [f"Each goal is the {end} of the range in force.", *sources, *filter(None, [partial_harvest(result)])]


@cached
def district_cards(result: Forecast) -> Cards:
    """A card for each district, after the total's where there are several."""
    places = numbers.harvest_districts(result)
    if len(places) > 1 and numbers.has_total_catch(result):
        places.insert(0, TOTAL_RUN)
    return cards(_card(result, place) for place in places)


def _card(result: Forecast, place: Aggregate) -> Card:
    estimate = numbers.harvest_estimate(result, place)
    if not isnan(estimate.inshore_catch):
        name, figure = inshore_name(result), estimate.inshore_catch
        limits = estimate.inshore_catch_lower, estimate.inshore_catch_upper
    elif numbers.leads_with_surplus(result) and not isnan(estimate.surplus):
        name, figure, limits = "surplus over goals", estimate.surplus, (estimate.surplus_lower, estimate.surplus_upper)
    else:
        name, figure, limits = "run; no catch is forecast", estimate.run, result.range_of(place)

    facts = {}
    if not isnan(limits[1]):
        facts[range_label(result)] = span(*limits)
    if not isnan(estimate.inshore_pounds):
        facts["Pounds"] = fish(estimate.inshore_pounds)
    if not isnan((pounds := inshore_pounds(result, place)).upper):
        facts[f"Pounds, {range_label(result)}"] = span(pounds.lower, pounds.upper)
    if not isnan(estimate.mean_weight):
        facts["Mean weight"] = f"{estimate.mean_weight:.1f} pounds"
    if not isnan(estimate.three_ocean_percent):
        facts["Larger, three-ocean fish"] = f"{estimate.three_ocean_percent:.0f}%"
    if peak := numbers.usual_peak(result, place):
        facts["Usual peak"] = f"{peak.day} {peak:%B}"
    caught = inshore_name(result).capitalize()
    if not isnan(estimate.actual_inshore_catch):
        facts[f"{caught} in {result.year}"] = fish(estimate.actual_inshore_catch)
    if last := numbers.last_catch(result, place):
        lacking = listed(last.uncounted) if len(last.uncounted) < 3 else f"{len(last.uncounted)} rivers"
        facts[f"{caught} in {last.year}" + (f", without {lacking}" if lacking else "")] = fish(last.inshore_catch)
        if lacking and not isnan(last.forecast):
            facts[f"Forecast without {lacking}"] = fish(last.forecast)
    number = fish(figure) + result.mark(place)
    return Card(place.label, "", number, quantity=name, facts=tuple(facts.items()), stressed=place == TOTAL_RUN)


def catch_hindcasts(result: Forecast) -> go.Figure:
    past = record.catch_record(result)
    years, caught, hindcasts = (past[name].to_numpy() for name in ("year", "actual", "forecast"))
    total = numbers.harvest_estimate(result)
    point, lower, upper = total.inshore_catch, total.inshore_catch_lower, total.inshore_catch_upper
    size, unit = fish_axis(caught, hindcasts, point, upper)
    bars = {"type": "bar", "name": inshore_name(result).capitalize(), "marker": {"color": GREY}, "width": 0.8}
    traces: list[Trace] = [{**bars, "x": years, "y": caught / size, **hover(caught)}]
    marker = {"color": ORANGE, "size": 10, "symbol": "diamond", "line": {"color": "white", "width": 1}}
    dots = {"name": "Hindcast", "mode": "markers", "marker": marker}
    traces.append({**dots, "x": years, "y": hindcasts / size, **hover(hindcasts)})
    name = f"{result.year} forecast" if np.isnan(upper) else f"{result.year} forecast and {range_label(result)}"
    whisker = {"array": [(upper - point) / size], "arrayminus": [(point - lower) / size], "thickness": 2.5}
    traces.append(
        {
            "name": name,
            "x": [result.year],
            "y": [point / size],
            "mode": "markers",
            "marker": {"color": BLUE, "size": 13},
            "error_y": whisker | {"color": BLUE},
            "hovertemplate": f"{fish(point)} ({span(lower, upper)})",
        }
    )
    title = f"Hindcasts against the {inshore_name(result)}"
    return figure(traces, title, "", unit, xaxis={"tickformat": "d"}, yaxis={"rangemode": "tozero"})


def exceedance(result: Forecast) -> go.Figure:
    percent, run, catch = numbers.exceedance_curves(result)
    curves = {"Run": (run, BLUE, "solid"), odds_name(result).capitalize(): (catch, ORANGE, "dash")}
    size, unit = fish_axis(run)
    traces: list[Trace] = [
        {
            "name": name,
            "x": values / size,
            "y": percent,
            "mode": "lines",
            "line": {"color": colour, "dash": dash, "width": 4},
            "customdata": [fish(value) for value in values],
            "hovertemplate": "%{y:.0f}% chance of %{customdata} or more",
        }
        for name, (values, colour, dash) in curves.items()
        if not np.isnan(values).any()
    ]
    axes: Trace = {"yaxis": {"range": [0, 100], "ticksuffix": "%"}, "xaxis": {"rangemode": "tozero", "showgrid": True}}
    return figure(traces, "The chance of at least this many fish", unit.capitalize(), "Chance", showlegend=True, **axes)


def catch_bars(result: Forecast) -> go.Figure:
    rows = [
        (district, estimate.inshore_catch, estimate.inshore_catch_lower, estimate.inshore_catch_upper)
        for district, estimate in numbers.district_catches(result)
    ]
    title = (
        f"{result.year} {inshore_name(result)}{by_places(result, with_rivers=False)}{which_rows(len(rows), 'largest')}"
    )
    return bars_with_ranges(result, rows, title)
