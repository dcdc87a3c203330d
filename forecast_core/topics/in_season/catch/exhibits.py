"""Cards, tables and charts of the season's landed catch. All are narrow enough for a phone."""

from __future__ import annotations

from collections.abc import Sequence
from math import isnan

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.display.blocks import Card, Cards, cards
from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, GREY, ORANGE, Trace, figure, fish_axis, hover
from forecast_core.formatting import fish, level_label, span, unit
from forecast_core.inseason.catch import Parts, division
from forecast_core.inseason.season import Season
from forecast_core.topics.in_season.catch import numbers, sentences
from forecast_core.topics.in_season.sentences import date_of, late_counts

_SPANS = {3: "Next three days", 7: "Next seven days"}


def district_cards(season: Season, day: int) -> Cards:
    """A card for each district, after the total's where there are several."""
    return cards(_card(season, parts, day) for parts in numbers.total_first(season))


def _card(season: Season, parts: Parts, day: int) -> Card:
    catch, pounds, limits = parts.catch, numbers.final_pounds(season, parts, day), level_label(parts.catch.level)
    facts = {
        limits: span(catch.lower[day], catch.upper[day]),
        "So far": fish(catch.to_date[day]),
        "Still to come": fish(catch.forecast[day] - catch.to_date[day]),
        **{name: fish(numbers.next_days(season, parts, day, days)[0].median) for days, name in _SPANS.items()},
        "Preseason": fish(catch.forecast[0]),
    }
    if not isnan(pounds.forecast):
        facts["Pounds in all"] = fish(pounds.forecast)
    if not isnan(pounds.upper):
        facts[f"Pounds, {limits}"] = span(*pounds[1:])
    return Card(catch.name, "", fish(catch.forecast[day]), (), "landed in all", tuple(facts.items()), parts.is_total)


def _by_district(season: Season, day: int, title: str, rows: Sequence[dict[str, float]], note: str) -> Table:
    frame = pd.DataFrame(rows)
    kinds = dict.fromkeys(frame, "fish")
    frame.insert(0, "District", [parts.run.name for parts in division(season).places_shown])
    strong = (len(frame) - 1,) if len(frame) > 1 else ()
    return Table(title, frame, kinds, f"{note} {late_counts(season, day)}".strip(), strong)


def _in_pounds(table: Table, pounds: Sequence[Sequence[float]], headings: Sequence[str]) -> Table:
    """The table with columns of pounds added, if the weight is known."""
    if np.isnan(pounds).all():
        return table
    size, name = unit(np.nanmax(pounds))
    added = pd.DataFrame(np.divide(pounds, size), columns=list(headings)).dropna(axis=1, how="all")
    kinds = {**table.kinds, **dict.fromkeys(headings, "number" if size > 1 else "whole")}
    note = f"Pounds are in {name.removesuffix(' of fish')}. {table.note}" if size > 1 else table.note
    return Table(table.title, table.frame.join(added), kinds, note, table.strong)


def _limits(season: Season) -> str:
    return f"Low and High bound the {level_label(season.total.level)} of the figure before them."


def season_catch(season: Season, day: int) -> Table:
    rows = []
    for parts in division(season).places_shown:
        catch, so_far = numbers.final_catch(parts, day), parts.catch.to_date[day]
        row = dict(zip(("In all", "Low", "High"), catch, strict=True))
        if day:
            row = {"So far": so_far, "To come": catch.median - so_far, **row, "Preseason": parts.catch.forecast[0]}
        rows.append(row)
    title = f"Landed catch on {date_of(season, day)}" if day else f"Landed catch, {season.year}"
    return _by_district(season, day, title, rows, f"{_limits(season)} {sentences.about_landings(season)}")


def season_pounds(season: Season, day: int) -> Table:
    places = division(season).places_shown
    title = (
        f"Pounds to be landed in all, as forecast on {date_of(season, day)}" if day else f"Pounds landed, {season.year}"
    )
    table = _by_district(season, day, title, [{} for _ in places], _limits(season))
    return _in_pounds(table, [numbers.final_pounds(season, parts, day) for parts in places], ("Pounds", "Low", "High"))


def next_days(season: Season, day: int, days: int) -> Table:
    ahead = [numbers.next_days(season, parts, day, days) for parts in division(season).places_shown]
    rows = [dict(zip(("Catch", "Low", "High"), catch, strict=True)) for catch, _ in ahead]
    title = f"{_SPANS[days]}' catch, to {date_of(season, day + days)}"
    table = _by_district(season, day, title, rows, _limits(season))
    return _in_pounds(table, [pounds for _, pounds in ahead], ("Pounds", "Low lb", "High lb"))


def _week(season: Season, week: numbers.Week) -> str:
    first, last = (f"{(date := season.date(end)).day} {date:%b}" if end else "" for end in week[:2])
    if first and last:
        return f"{first.removesuffix(last[-4:])}–{last}"
    return f"From {first}" if first else f"To {last}" if last else "All"


def _weeks_title(parts: Parts) -> str:
    return "Landed catch by week" if parts.is_total else f"{parts.run.name}: landed catch by week"


def by_week(season: Season, parts: Parts, day: int) -> Table:
    weeks = numbers.weeks(season, parts, day)
    frame = pd.DataFrame([week.catch for week in weeks], columns=["Catch", "Low", "High"])
    kinds = dict.fromkeys(frame, "fish")
    frame.insert(0, "Week", [_week(season, week) for week in weeks])
    note = f"Weeks run from Sunday to Saturday, and include what has been caught. {_limits(season)}"
    table = Table(_weeks_title(parts), frame, kinds, note)
    pounds = [numbers.week_pounds(season, parts, day, week) for week in weeks]
    return _in_pounds(table, pounds, ("Pounds", "Low lb", "High lb"))


def weeks_chart(season: Season, parts: Parts, day: int) -> go.Figure:
    weeks = numbers.weeks(season, parts, day)
    catch, lower, upper = np.array([week.catch for week in weeks]).T
    caught, (size, name) = np.array([week.counted for week in weeks]), fish_axis(upper)
    labels = [_week(season, week) for week in weeks]
    two_lines = [label.replace("–", "–<br>") if "–" in label else label.replace(" ", "<br>", 1) for label in labels]
    bars = {"type": "bar", "x": two_lines}
    whiskers = {"array": (upper - catch) / size, "arrayminus": (catch - lower) / size, "color": ORANGE}
    to_come = {"name": f"To come, {level_label(parts.catch.level)}", "marker": {"color": BLUE}, "error_y": whiskers}
    traces: list[Trace] = [bars | to_come | {"y": (catch - caught) / size} | hover(catch - caught)]
    if caught.any():
        traces.insert(0, bars | {"name": "Caught", "y": caught / size, "marker": {"color": GREY}} | hover(caught))
    layout: Trace = {
        "barmode": "stack",
        "showlegend": True,
        "xaxis": {"type": "category", "tickangle": 0, "tickfont": {"size": 12}},
    }
    # A blank axis title keeps room for the labels' second line.
    return figure(traces, _weeks_title(parts), " ", name, **layout)
