"""The tables and chart of an issued forecast and of its review."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data import ages
from forecast_core.data.dataset import Dataset
from forecast_core.data.hierarchy import Aggregate
from forecast_core.data.issues import Issue
from forecast_core.display.bars import MOST_BARS_ON_PAPER, horizontal_bars, which_rows
from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, GREY, ORANGE, fish_axis, hover, safe
from forecast_core.engine.goals import range_in_words
from forecast_core.topics.review import sentences
from forecast_core.topics.review.numbers import Review, against_ends, members, review_issue, scored

_HEADINGS = {"forecast": "Forecast", "lower": "Low", "upper": "High"}
_HEADINGS |= {"surplus": "Surplus", "catch": "Catch", "pounds": "Pounds"}
_UNCOUNTED = "A sum is blank until all of its rivers are counted."


def as_issued(issued: Issue) -> Table:
    """Every river and age of a saved forecast, in whole fish."""
    rows = issued.rows[issued.rows["level"] != "district"].reset_index(drop=True)
    whole = rows["age"] == ages.ALL
    # Each stock's own row goes above its ages.
    rows = rows.iloc[np.lexsort((~whole, pd.factorize(rows["name"])[0]))]
    whole = (rows["age"] == ages.ALL).to_numpy()
    frame = rows[list(_HEADINGS)].rename(columns=_HEADINGS).dropna(axis=1, how="all")
    kinds = dict.fromkeys(frame, "whole")
    frame.insert(0, "Where", rows["name"].where(whole, rows["name"] + " " + rows["age"]))
    title = f"The forecast as issued on {issued.date}, in fish{' and pounds' if 'Pounds' in frame else ''}"
    note = " ".join([f"{issued.stamp}.", *issued.notes])
    return Table(title, frame, kinds, note, tuple(np.flatnonzero(whole)), tuple(np.flatnonzero(~whole)))


def as_saved(saved: Issue) -> Table:
    table = as_issued(saved)
    return replace(table, title=table.title.replace("as issued", "as saved"))


def issued_numbers(review: Review) -> Table:
    rows, issue = review.places, review.issue
    columns = {"Forecast": "forecast", "Low": "lower", "High": "upper"}
    if not np.allclose(rows["unadjusted"], rows["without_overrides"]):
        columns["Unadjusted"] = "unadjusted"
    columns |= {sentences.catch_name(issue).capitalize(): "inshore_catch", "Escapement": "escapement"}
    frame = pd.DataFrame({heading: rows[column] for heading, column in columns.items()})
    return _by_place(review, f"{issue.season} forecast, as issued {issue.byline}", frame, _bounds(review))


def issued_catch(review: Review) -> Table:
    """By district, or by river where there are no districts."""
    issue, rows = review.issue, review.places
    name = sentences.catch_name(issue)
    columns = {"Catch": "inshore_catch", "Low": "inshore_catch_lower", "High": "inshore_catch_upper"}
    frame = pd.DataFrame({heading: rows[column] for heading, column in columns.items()})
    notes = [f"Low and High bound the catch's {sentences.range_name(issue)}."] if frame["High"].notna().any() else []
    if weighed := rows["inshore_pounds"].notna().any():
        size, pounds = (1e6, "Million pounds") if rows["inshore_pounds"].max() >= 1e6 else (1e3, "Thousand pounds")
        frame[pounds] = rows["inshore_pounds"] / size
    title = f"{issue.season} {name}{' and pounds' if weighed else ''}, as issued"
    table = _by_place(review, title, frame, " ".join(notes))
    # A district of one river goes by the district's name, as it does on the Harvest page.
    districts = issue.rows.loc[issue.rows["level"] == "district", "name"]
    lone = {rivers[0]: district for district in districts if len(rivers := members(issue, district)) == 1}
    names = rows["name"].where(rows["level"] != "river", rows["name"].replace(lone))
    marks = np.where(table.frame["Where"].str.endswith("*") & ~rows["name"].str.endswith("*"), "*", "")
    shown = table.frame.assign(Where=names + marks)[~rows["nested"]].reset_index(drop=True)
    kinds = {heading: "fish" if heading in columns else "number" for heading in table.kinds}
    return Table(title, shown, kinds, table.note, (len(shown) - 1,) if len(shown) > 1 else ())


def issued_run(review: Review) -> Table:
    return _narrowed(issued_numbers(review), f"{review.issue.season} run, as issued", "Forecast", "Low", "High")


def outcome(review: Review, whole: Callable[[Review], Table]) -> Table:
    """One of the review's tables, without the ranges and goals that make it too wide for a phone."""
    table = whole(review)
    narrow = _narrowed(table, table.title, "Issued", "Actual", "Error", "Against the goal")
    return replace(narrow, note=table.note.replace(_bounds(review), "").strip())


def _narrowed(table: Table, title: str, *columns: str) -> Table:
    return replace(table, title=title, frame=(frame := table.frame.filter(["Where", *columns])), kinds=_kinds(frame))


def run_by_place(review: Review) -> Table:
    title = f"{review.issue.season} run: as issued, and what came"
    return _by_place(review, title, scored(review.places), _note(review, "actual"))


def run_by_age(review: Review) -> Table:
    frame = scored(review.by_age).reset_index(names="Age")
    note = "Each age is added over the rivers where it has been counted. Minor ages are left out."
    return Table(f"{review.issue.season} run by age", frame, _kinds(frame), note)


def run_by_river_and_age(review: Review) -> Table:
    cells = review.major_ages
    frame = pd.concat([cells[["name", "age"]].set_axis(["Where", "Age"], axis=1), scored(cells)], axis=1)
    title = f"{review.issue.season} run by {'river and ' if len(review.rivers) > 1 else ''}age"
    return Table(title, frame, _kinds(frame), f"Minor ages are left out. {_note(review)}")


def catch_by_place(review: Review) -> Table:
    name, rows = sentences.catch_name(review.issue), review.places
    frame = scored(rows, "inshore_catch", "actual_inshore_catch", "inshore_catch_lower", "inshore_catch_upper")
    basis = "The actual catch is the run less the escapement"
    basis += "." if name == "catch" else ", and less the share that is taken to be intercepted."
    title = f"{review.issue.season} {name}: as issued, and what came"
    return _by_place(review, title, frame, f"{basis} {_note(review, 'actual_inshore_catch')}")


def escapement_by_place(review: Review) -> Table:
    rows = review.places
    frame, actual = scored(rows, "escapement", "actual_escapement", "", ""), rows["actual_escapement"]
    ends = rows[["goal_lower", "goal_upper"]]
    if (has_goal := ends.notna().any(axis=1)).any():
        frame["Goal"] = pd.Series([range_in_words(*goal) for goal in ends.to_numpy()]).where(has_goal)
        against_goal = against_ends(actual, rows["goal_lower"], rows["goal_upper"], "Within")
        frame["Against the goal"] = against_goal.where(has_goal & actual.notna())
    title = f"{review.issue.season} escapement: as issued"
    if actual.isna().all():
        return _by_place(review, title, frame, "")
    return _by_place(review, f"{title}, and what came", frame, _UNCOUNTED if actual.isna().any() else "")


def overrides(review: Review) -> Table:
    rows = [
        (_cell(outcome.override.stock, outcome.override.age), *outcome[1:], sentences.verdict(outcome))
        for outcome in review.overrides
    ]
    frame = pd.DataFrame(rows, columns=["Where", "Issued", "Without overrides", "Actual", "Outcome"])
    frame["Reason given"] = [outcome.override.reason for outcome in review.overrides]
    note = "An override helped if it brought its own river and age closer to the run that came."
    return Table(f"{review.issue.season} overrides", frame, _kinds(frame), note)


def every_issue(dataset: Dataset, label: str) -> Table:
    """Latest first. `label` keeps apart equal data that two users have named differently."""
    issues = sorted(dataset.issues, key=lambda issue: issue.season)[::-1]
    frame = scored(pd.DataFrame([review_issue(dataset, issue).total for issue in issues]).reset_index(drop=True))
    about = [(issue.season, issue.date, issue.issuer) for issue in issues]
    frame = pd.concat([pd.DataFrame(about, columns=["Season", "Date", "Issued by"]), frame], axis=1)
    frame["Status"] = np.where(frame["Season"].duplicated(), "Superseded", "In force")
    return Table("Issued forecasts", frame, _kinds(frame) | {"Season": "year"})


def rivers_chart(review: Review) -> go.Figure:
    rivers = review.rivers.sort_values("forecast", ascending=False)
    shown = rivers.head(MOST_BARS_ON_PAPER)
    point, lower, upper, actual = shown[["forecast", "lower", "upper", "actual"]].to_numpy().T
    size, unit = fish_axis(point, upper, actual)
    names = [safe(name) for name in shown["name"]]
    whiskers = {"array": (upper - point) / size, "arrayminus": (point - lower) / size, "color": GREY, "thickness": 2}
    label = "Issued" + ("" if np.isnan(upper).all() else f", with its {sentences.range_name(review.issue)}")
    traces = [
        {"name": label, "y": names, "x": point / size, "marker": {"color": BLUE}, "error_x": whiskers}
        | hover(point, "%{y}")
    ]
    title = f"{review.issue.season} run, as issued"
    if review.has_counts:
        marker = {"color": ORANGE, "symbol": "diamond", "size": 12, "line": {"color": "white", "width": 1}}
        came = {"type": "scatter", "mode": "markers", "name": "Actual", "y": names, "x": actual / size}
        traces.append(came | {"marker": marker} | hover(actual, "%{y}"))
        title += ", and what came"
    title += which_rows(len(rivers), "largest", MOST_BARS_ON_PAPER)
    return horizontal_bars(traces, title, unit.capitalize(), len(names) + 1).update_layout(showlegend=True)


def _kinds(frame: pd.DataFrame) -> dict[str, str]:
    return {name: "signed" if name == "Error" else "fish" for name in frame.select_dtypes(float)}


def _bounds(review: Review) -> str:
    has_range = review.rows["upper"].notna().any()
    return f"Low and High bound the {sentences.range_name(review.issue)}." if has_range else ""


def _note(review: Review, actual: str = "") -> str:
    text = f"{_bounds(review)} An error is the forecast less what came, as a percent of what came.".strip()
    return f"{text} {_UNCOUNTED}" if actual and review.places[actual].isna().any() else text


def _cell(river: str, age: str) -> str:
    return river if age == ages.ALL else f"{river} {age}"


def _by_place(review: Review, title: str, frame: pd.DataFrame, note: str) -> Table:
    places, frame = review.places, frame.dropna(axis=1, how="all")
    overridden = {outcome.override.stock for outcome in review.overrides}
    labels = [
        Aggregate(level, name).label
        + ("*" if overridden & ({name} if level == "river" else set(members(review.issue, name))) else "")
        for level, name in zip(places["level"], places["name"], strict=True)
    ]
    frame.insert(0, "Where", labels)
    strong = ~places["nested"] if places["nested"].any() else places["level"] == "total"
    note = f"{note} * Includes an override." if overridden else note
    strong_rows, nested_rows = (tuple(np.flatnonzero(rows).tolist()) for rows in (strong, places["nested"]))
    return Table(title, frame, _kinds(frame), note.strip(), strong_rows, nested_rows)
