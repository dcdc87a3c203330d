"""Tables and a chart of the chances of meeting escapement goals."""

import pandas as pd
import plotly.graph_objects as go

from forecast_core.data.dataset import TOTAL
from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.bars import MOST_BARS, horizontal_bars
from forecast_core.display.stamp import range_label
from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, GREY, ORANGE, safe
from forecast_core.engine.goals import proposals
from forecast_core.engine.result import Forecast
from forecast_core.formatting import chance, period
from forecast_core.topics.goals import numbers, sentences
from forecast_core.topics.harvest.sentences import inshore_name

# For the goal in use and then its lower end: its name within a heading.
_GOAL_NAMES = ("goal", "lower end")
_ENDINGS = {"below": "Below goal", "within": "Within", "above": "Above"}
_MOST_RIVERS = 10  # on a slide


def endings(result: Forecast) -> Table:
    chances = _ENDINGS | {"shortfall": "Short with no fishing"}
    counts = {"escapement": "Escapement", "lower": "Low", "upper": "High"}
    counts |= {"goal_lower": "Lower goal", "goal_upper": "Upper goal"}
    rows = numbers.endings(result)[[*chances, *counts]].dropna(axis=1, how="all")
    frame = rows.rename(columns=chances | counts, index=lambda river: river + result.mark(Aggregate("river", river)))
    notes = [sentences.raised_goals(result)]
    if "escapement" in rows:
        notes.insert(0, f"If fishing goes as in past years. Low and High bound the escapement's {range_label(result)}.")
    if "shortfall" in rows:
        notes.append("A river is short with no fishing if its whole inshore run is below the lower goal.")
    if len(numbers.forecast_endings(result)) < len(numbers.rivers_with_goals(result)):
        notes.append("A river needs five recent years of escapements for its chance of each ending.")
    kinds = dict.fromkeys(counts.values(), "fish") | dict.fromkeys(chances.values(), "chance")
    which = "preseason chance" if numbers.has_daily_counts(result) else "chance"
    title = f"The {which} of ending below, within or above the goal, {result.year}"
    return Table(title, frame.reset_index(names="River"), kinds, " ".join(filter(None, notes)))


def endings_chart(result: Forecast) -> go.Figure:
    """Rivers with a proposal come first, and then those least likely to end within their goals."""
    every = numbers.forecast_endings(result).sort_values("within", kind="stable")
    proposed = every.index.isin([proposal.stock for proposal in proposals(result.settings)])
    changed = proposed.any() or result.settings.what_if  # the controls and the notes then take some of the slide
    rows = pd.concat([every[proposed], every[~proposed]]).iloc[: MOST_BARS if changed else _MOST_RIVERS]
    percents = rows[list(_ENDINGS)].fillna(0)
    traces = [
        {
            "name": label,
            "y": [safe(river) + result.mark(Aggregate("river", river)) for river in rows.index],
            "x": percents[ending].to_numpy(),
            "marker": {"color": colour},
            "text": [chance(percent) if percent >= 5 else "" for percent in percents[ending]],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"color": "white"},
            "hovertext": [safe(chance(percent)) for percent in percents[ending]],
            "hoverinfo": "y+name+text",
        }
        for (ending, label), colour in zip(_ENDINGS.items(), (ORANGE, GREY, BLUE), strict=True)
    ]
    title = "Chance of each ending, in percent" + (
        f": {len(rows)} of {len(every)} rivers" if len(rows) < len(every) else ""
    )
    chart = horizontal_bars(traces, title, "", len(rows)).update_xaxes(range=[0, 100])
    return chart.update_layout(barmode="stack", showlegend=True, legend={"traceorder": "normal"})


def record(result: Forecast, aggregate: Aggregate, years: range) -> Table:
    cases = numbers.record(result, aggregate, years)
    by_river, names = cases.groupby("river", sort=False), {"below": "below", "above": "above"}
    if 100 * by_river["shortfall"].mean().max() >= numbers.REAL_SHORTFALL or cases["below"].isna().all():
        names["shortfall"] = "short with no fishing"
    frame, kinds = by_river.size().to_frame("Years"), {"Years": "whole"}
    for ending, name in names.items():
        if (expected := by_river[ending].sum(min_count=1)).notna().any():
            frame[f"Expected {name}"] = expected
            frame[f"Ended {name}"] = by_river[f"ended_{ending}"].sum().where(expected.notna())
            kinds |= {f"Expected {name}": "number", f"Ended {name}": "whole"}
    if several := len(frame) > 1:
        frame.loc[TOTAL] = frame.sum()
    notes = ["Expected is the sum of the chances given.", sentences.judged_by_todays_goal(result, aggregate, years)]
    title = f"Endings against the goals, expected and seen, {period(set(cases['year']))}"
    strong = (len(frame) - 1,) if several else ()
    return Table(title, frame.reset_index(names="River"), kinds, " ".join(filter(None, notes)), strong)


def harvest_risks(result: Forecast, added: tuple[float, ...] = ()) -> Table:
    levels = sorted({*numbers.catch_levels(result), *added})
    catch, pooled = f"If the {inshore_name(result)} is", len(numbers.rivers_with_goals(result)) > 1
    frame, kinds = pd.DataFrame({catch: levels}), {catch: "fish", "Escapement left": "fish"}
    for end, name in zip(numbers.goal_ends(result), _GOAL_NAMES, strict=False):
        rows, heading = numbers.catch_risks(result, levels, end), f"Chance below {'combined ' * pooled}{name}"
        frame["Escapement left"], frame[heading], kinds[heading] = rows["escapement"], rows["chance"], "chance"
    note = "For a catch fixed before the season."
    if pooled:
        note += " All rivers are taken together: one can miss its goal while the combined goal is met."
    return Table("Catch levels against the risk of missing goals", frame, kinds, note, tuple(map(levels.index, added)))
