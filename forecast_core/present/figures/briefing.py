"""The briefing's bar charts. Each has few enough rows to be read in a room, and stresses what its headline names."""

from collections.abc import Sequence
from math import isnan

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis import harvest, release
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import chance, fish, span
from forecast_core.present.figures.by_river import horizontal_bars
from forecast_core.present.figures.theme import BLUE, GREY, ORANGE, Trace, age_marker, fish_axis, safe
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.sentences.harvest import inshore_name
from forecast_core.present.sentences.odds import goal_name

_MOST_ROWS = 6
_LABELLED = 0.2  # a river smaller than this share of the largest has no room for its name
# Dark enough for white lettering.
_STRESSED, _PLAIN = "#00629B", "#5F6770"


def run_by_district(result: Forecast) -> go.Figure:
    """A bar for each district, divided into its rivers."""
    districts, rivers = release.district_runs(result), release.river_runs(result)
    size, unit = fish_axis(districts["run"].to_numpy())
    rows = []
    for place, (district, run, _) in enumerate(districts.iloc[:_MOST_ROWS].itertuples(index=False)):
        members = rivers.loc[rivers.index.isin([stock.name for stock in release.rivers_of(result, district)]), "run"]
        for name, river_run in members.items():
            stressed = place == 0 or name == rivers.index[0]
            named = (len(members) > 1 or name != district.name) and river_run >= _LABELLED * rivers["run"].iloc[0]
            text = f"{safe(name)} {_in_unit(river_run, size)}" if named else ""
            rows.append((_row_label(result, district, _in_unit(run, size)), river_run / size, text, stressed))
    labels, lengths, texts, stress = zip(*rows, strict=True)
    trace = {
        "y": labels,
        "x": lengths,
        "text": texts,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "white"},
        "marker": {"color": [_STRESSED if each else _PLAIN for each in stress], "line": {"color": "white", "width": 1}},
        "hoverinfo": "y+text",
    }
    title = f"{result.year} run by {_kind_of_place(result)}{_which(len(districts), 'largest')}"
    return horizontal_bars([trace], title, unit.capitalize(), len(set(labels))).update_layout(barmode="stack")


def run_by_age(result: Forecast) -> go.Figure:
    by_age = release.run_by_age(result)
    size, unit = fish_axis(by_age["fish"].to_numpy())
    traces: list[Trace] = [
        {
            "y": [f"{'Other ages' if age == release.OTHER_AGES else f'Age {age}'}  <b>{percent:.0f}%</b>"],
            "x": [count / size],
            "marker": {"color": GREY} if age == release.OTHER_AGES else age_marker(age),
            "hovertext": fish(count),
            "hoverinfo": "y+text",
            "showlegend": False,
        }
        for age, count, percent in by_age.itertuples()
    ]
    return horizontal_bars(traces, f"{result.year} run by age", unit.capitalize(), len(traces))


def catch_by_district(result: Forecast) -> go.Figure:
    rows = [
        (district, each.inshore_catch, each.inshore_catch_lower, each.inshore_catch_upper)
        for district, each in release.district_catches(result)
    ]
    title = f"{result.year} {inshore_name(result)} by {_kind_of_place(result)}{_which(len(rows), 'largest')}"
    return _with_ranges(result, rows, title)


def shortfall_chances(result: Forecast) -> go.Figure:
    every = release.shortfall_chances(result)
    chances = every.iloc[:_MOST_ROWS]
    trace = {
        "y": [_row_label(result, Aggregate("river", name), safe(chance(each))) for name, each in chances.items()],
        "x": chances.to_numpy(),
        "marker": {"color": [ORANGE, *[GREY] * (len(chances) - 1)]},
        "hoverinfo": "y",
    }
    title = f"Chance below {goal_name(result, result.settings.goal)}{_which(len(every), 'highest')}"
    return horizontal_bars([trace], title, "Percent", len(chances)).update_xaxes(range=[0, 100])


def widest_ranges(result: Forecast) -> go.Figure:
    rivers = release.river_runs(result).sort_values("width", ascending=False, kind="stable")
    rows = [(Aggregate("river", each.Index), each.run, each.lower, each.upper) for each in rivers.itertuples()]
    return _with_ranges(result, rows, f"{result.year} run by river{_which(len(rows), 'least sure')}")


def _with_ranges(result: Forecast, rows: Sequence[tuple[Aggregate, float, float, float]], title: str) -> go.Figure:
    """Each row is a place, its forecast and its limits. The first is stressed."""
    places, *numbers = zip(*rows[:_MOST_ROWS], strict=True)
    point, lower, upper = map(np.array, numbers)
    size, unit = fish_axis(point, upper)
    labels = [_row_label(result, place, _in_unit(value, size)) for place, value in zip(places, point, strict=True)]
    trace = {
        "y": labels,
        "x": point / size,
        "marker": {"color": [BLUE, *[GREY] * (len(labels) - 1)]},
        "error_x": {
            "array": (upper - point) / size,
            "arrayminus": (point - lower) / size,
            "color": ORANGE,
            "thickness": 3,
        },
        "hovertext": [span(*pair) for pair in zip(lower, upper, strict=True)],
        "hoverinfo": "y+text",
    }
    whiskers = "" if isnan(upper[0]) else f", {range_label(result)}"
    return horizontal_bars([trace], title, f"{unit.capitalize()}{whiskers}", len(labels))


def _in_unit(count: float, size: float) -> str:
    """Without the unit's name, which the axis gives."""
    return f"{count / size:,.{1 if size > 1 else 0}f}"


def _row_label(result: Forecast, place: Aggregate, value: str) -> str:
    return f"{safe(place.name)}{result.mark(place)}  <b>{value}</b>"


def _kind_of_place(result: Forecast) -> str:
    return "district" if any(each.level == "district" for each in harvest.harvest_districts(result)) else "river"


def _which(count: int, superlative: str) -> str:
    return f": the {_MOST_ROWS} {superlative}" if count > _MOST_ROWS else ""
