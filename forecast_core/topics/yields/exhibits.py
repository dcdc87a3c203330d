"""The standard figures and tables of a goal review."""

from math import isnan

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, DASHES, GREEN, GREY, ORANGE, PURPLE, Trace, figure, fish_axis, hover
from forecast_core.engine.goals import range_in_words
from forecast_core.formatting import UNKNOWN, fish, period, signed_fish, span
from forecast_core.stats.arrays import Array
from forecast_core.topics.yields import sentences
from forecast_core.topics.yields.curve import (
    MSY_SHARES,
    Band,
    Curve,
    Estimate,
    at_escapement,
    profiles_along,
    recruits_along,
)
from forecast_core.topics.yields.numbers import RECENT_YEARS, Review
from forecast_core.topics.yields.simulation import YEARS, Comparison

_HEIGHT = 420
_GOAL_SHADE, _RANGE_SHADE = "rgba(0, 158, 115, 0.2)", "rgba(15, 123, 191, 0.18)"
_PARAMETERS = {
    "ln_alpha": "ln α (a): productivity",
    "ln_alpha_corrected": "ln α with the mean correction",
    "beta": "β (b): crowding, per spawner",
    "phi": "φ: how far a brood's error carries to the next",
    "sigma": "σ: standard deviation of the new error",
    "smsy": "Smsy: spawners for the greatest yield",
    "smax": "Smax: spawners for the largest return",
    "seq": "Seq: spawners that just replace themselves",
    "umsy": "Umsy: harvest rate at the greatest yield",
    "msy": "MSY: the greatest yield, in fish",
}
_NEED_A_PEAK = ("smsy", "smax", "seq", "msy")
_MEASURES = {
    "mean_catch": "Mean catch",
    "catch_sd": "Year-to-year spread of the catch (standard deviation)",
    "mean_escapement": "Mean escapement",
    "below_goal": "Years below its own lower goal",
    "below_todays_goal": "Years below today's lower goal",
}


def escapements(review: Review) -> go.Figure:
    record = review.record
    size, unit = fish_axis(record.spawners, record.upper)
    excess = np.nan_to_num(record.excess)
    bars = {"type": "bar", "x": record.years}
    traces: list[Trace] = [
        bars
        | {"name": "Escapement", "y": (record.spawners - excess) / size, "marker": {"color": GREY}}
        | hover(record.spawners)
    ]
    if excess.any():
        traces.append(
            bars | {"name": "Above the goal", "y": excess / size, "marker": {"color": ORANGE}} | hover(excess)
        )
    edges = np.repeat(record.years, 2) + np.tile([-0.5, 0.5], len(record.years))
    for name, years, dash in (("Goal", ~record.assumed, "solid"), ("Today's goal", record.assumed, "dot")):
        ends = [np.repeat(np.where(years, end, np.nan), 2) / size for end in (record.lower, record.upper)]
        if not np.isnan(ends).all():
            x, y = np.concatenate([edges, [np.nan], edges]), np.concatenate([ends[0], [np.nan], ends[1]])
            traces.append(_line(name, x, y, GREEN, dash=dash))
    if (goal := review.percentiles) and goal.applies:
        x, y = np.array([edges[0], edges[-1], np.nan] * 2), np.repeat([goal.lower, goal.upper], 3) / size
        traces.append(_line("Percentile range", x, y, BLUE, dash="dash"))
    layout: Trace = {"barmode": "stack", "xaxis": {"tickformat": "d"}}
    return figure(traces, sentences.record_title(review), "", f"Spawners ({unit})", _HEIGHT, **layout)


def spawners_and_recruits(review: Review, curve: Curve) -> go.Figure:
    reach = 1.05 * max(curve.spawners.max(), *review.goal.ends, 0)
    spawners, recruits, _ = recruits_along(curve, reach)
    size, unit = fish_axis(curve.recruits, reach)
    traces = [
        *_with_range("Curve", spawners / size, recruits, size),
        _line("Replacement", spawners[[0, -1]] / size, spawners[[0, -1]] / size, GREY, dash="dash", width=2),
        *_broods(curve, curve.recruits, size),
    ]
    title = f"{(curve.yields > 0).sum()} of {len(curve.years)} broods more than replaced themselves"
    return _by_escapement(review, traces, title, f"Return ({unit})", reach, size, unit, {"rangemode": "tozero"})


def expected_yield(review: Review, curve: Curve) -> go.Figure:
    reach = _yield_reach(review, curve)
    spawners, _, yields = recruits_along(curve, reach)
    size, unit = fish_axis(yields.upper, reach)
    traces = _with_range("Expected yield", spawners / size, yields, size)
    title = "Yield shows no clear peak in the escapements seen"
    if curve.has_peak:
        title = f"The best yield is about {sentences.about(curve.estimates['msy'].estimate)} fish a brood"
    return _by_escapement(review, traces, title, f"Yield ({unit})", reach, size, unit, {"rangemode": "tozero"})


def yield_profiles(review: Review, curve: Curve) -> go.Figure:
    return _profiles(review, curve, sentences.profile_title(curve), "Chance of that yield (%)", overfishing=False)


def overfishing_profiles(review: Review, curve: Curve) -> go.Figure:
    title = "Small escapements give up yield"
    if curve.near_best:
        title = f"Under about {sentences.about(curve.near_best[0])} spawners, yield is likely lost"
    return _profiles(review, curve, title, "Chance of too few spawners (%)", overfishing=True)


def _profiles(review: Review, curve: Curve, title: str, y: str, overfishing: bool) -> go.Figure:
    reach = _yield_reach(review, curve)
    spawners, optimal, too_small = profiles_along(curve, reach)
    size, unit = fish_axis(reach)
    traces = [
        _line(f"{share:.0%} of best", spawners / size, 100 * chances, BLUE, dash, 4 if dash == "solid" else 2)
        | {"hoverinfo": None, "hovertemplate": "%{y:.0f}% at %{x:,.3r}"}
        for share, chances, dash in zip(MSY_SHARES, too_small if overfishing else optimal, DASHES, strict=False)
    ]
    return _by_escapement(review, traces, title, y, reach, size, unit, {"range": [0, 102]})


def _yield_reach(review: Review, curve: Curve) -> float:
    """Far enough to show the peak, the goal and any proposal. With no peak, the curve is not drawn beyond the data."""
    curve_ends = (
        min(curve.estimates["seq"].estimate, 2.5 * curve.smsy.estimate) if curve.has_peak else curve.spawners.max()
    )
    return float(
        max(curve_ends, *(1.1 * end for end in (*review.goal.ends, *(review.proposal or review.goal).ends)), 0)
    )


def _by_escapement(
    review: Review, traces: list[Trace], title: str, y: str, reach: float, size: float, unit: str, yaxis: Trace
) -> go.Figure:
    """A chart along escapement, with the goal shaded and any proposal outlined."""
    shapes = []
    for name, goal, look in (
        ("Goal", review.goal, {"fillcolor": _GOAL_SHADE, "line": {"width": 1, "color": GREEN}, "layer": "below"}),
        ("Proposal", review.proposal, {"line": {"width": 2, "color": PURPLE, "dash": "dash"}}),
    ):
        if goal and goal.ends:
            lower, upper = 0 if isnan(goal.lower) else goal.lower, reach if isnan(goal.upper) else goal.upper
            box = {"type": "rect", "x0": lower / size, "x1": upper / size, "yref": "paper", "y0": 0, "y1": 1}
            shapes.append(box | look | {"name": name, "showlegend": True})
    layout: Trace = {"shapes": shapes, "xaxis": {"range": [0, reach / size]}, "yaxis": yaxis, "showlegend": True}
    return figure(traces, title, f"Spawners ({unit})", y, _HEIGHT, **layout)


def _line(name: str, x: Array, y: Array, colour: str, dash: str = "solid", width: float = 3) -> Trace:
    line = {"color": colour, "dash": dash, "width": width}
    return {"name": name, "x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip"}


def _with_range(name: str, x: Array, values: Band, size: float) -> list[Trace]:
    outline = np.concatenate([x, x[::-1]]), np.concatenate([values.lower, values.upper[::-1]]) / size
    return [
        _line("90% range", *outline, BLUE, width=0) | {"fill": "toself", "fillcolor": _RANGE_SHADE, "legendrank": 1001},
        _line(name, x, values.middle / size, BLUE, width=4) | {"hoverinfo": None} | hover(values.middle, "%{x:.4~r}"),
    ]


def _broods(curve: Curve, values: Array, size: float) -> list[Trace]:
    earlier, latest = slice(-RECENT_YEARS), slice(-RECENT_YEARS, None)
    return [
        {
            "name": period(curve.years[years]),
            "x": curve.spawners[years] / size,
            "y": values[years] / size,
            "mode": "markers",
            "marker": marker,
            "customdata": [
                f"{year}: {fish(spawners)} spawners returned {fish(value)}"
                for year, spawners, value in zip(curve.years[years], curve.spawners[years], values[years], strict=True)
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        }
        for years, marker in (
            (earlier, {"color": GREY, "size": 8}),
            (latest, {"color": ORANGE, "size": 10, "symbol": "diamond"}),
        )
        if len(curve.years[years])
    ]


def catch_change(review: Review, comparison: Comparison) -> go.Figure:
    size, unit = fish_axis(*comparison.catch_change)
    traces = [
        *_with_range("Change in fish caught (median)", comparison.years, comparison.catch_change, size),
        _line("Today's goal" if review.goal.ends else "Today", comparison.years[[0, -1]], np.zeros(2), GREY, "dash"),
    ]
    title = sentences.long_run_title(review, comparison)
    return figure(traces, title, "", unit.removesuffix(" of fish"), _HEIGHT, xaxis={"tickformat": "d"})


def parameters(review: Review, curve: Curve) -> Table:
    rows = [
        (_PARAMETERS[name], *map(_rounded, values))
        for name, values in curve.estimates.items()
        if curve.has_peak or name not in _NEED_A_PEAK
    ]
    frame = pd.DataFrame(rows, columns=["Quantity", "Median", "5th percentile", "95th percentile"])
    correction = review.settings.mean_correction
    note = f"ln(return / spawners) = a − b × spawners + an AR(1) error. The mean correction is {correction}."
    note += "" if curve.has_peak else " The data show no peak, so Smsy, Smax, Seq and MSY are not given."
    title = f"{review.name}'s Ricker curve, broods {period(curve.years)}"
    return Table(title, frame, dict.fromkeys(frame.columns[1:], "precise"), note)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def yields_at_goals(review: Review, curve: Curve) -> Table:
    """What each end of the goal, and of any proposal, is expected to yield."""
    rows = [
        (f"{kind} {end} goal", at.spawners, *at.expected_yield, 100 * at.optimal, 100 * at.overfishing)
        for kind, goal in (("Today's", review.goal), ("Proposed", review.proposal))
        if goal
        for end, spawners in goal._asdict().items()
        if not isnan(spawners) and (at := at_escapement(curve, spawners))
    ]
    counts = ["Spawners", "Expected yield", "5th percentile", "95th percentile"]
    chances = ["Chance of 90% of the best yield", "Chance of too few spawners for it"]
    frame = pd.DataFrame(rows, columns=["Escapement", *counts, *chances]).drop(
        columns=[] if curve.has_peak else chances
    )
    kinds = dict.fromkeys(counts, "fish") | dict.fromkeys(chances, "chance")
    return Table(f"What the ends of {review.name}'s goal yield", frame, kinds)


def above_goal(review: Review) -> Table:
    record = review.record
    counts = {"Escapement": record.spawners, "Upper goal": record.upper, "Fish above it": record.excess}
    frame = pd.DataFrame(
        {"Year": record.years} | counts | {"Pounds above it": [_rounded(pounds) for pounds in record.pounds]}
    )
    frame = frame[record.excess > 0][::-1].dropna(axis=1, how="all")
    kinds = {"Year": "year", "Pounds above it": "whole"} | dict.fromkeys(counts, "fish")
    note = f"{sentences.weights(record)} Not all of these fish could have been caught or processed."
    return Table(f"Years in which {review.name} passed its upper goal", frame, kinds, note)


def every_stock(reviewed: tuple[Review, ...]) -> Table:
    rows = [
        (
            review.name,
            range_in_words(*review.goal).capitalize(),
            _finding(review),
            period(review.curve.years) if review.curve else UNKNOWN,
        )
        for review in reviewed
    ]
    frame = pd.DataFrame(
        rows, columns=["Stock", f"Goal for {reviewed[0].season}", "Spawners for the greatest yield", "Broods"]
    )
    note = f"Medians, with 90% ranges. The mean correction is {reviewed[0].settings.mean_correction}."
    return Table("Each stock's goal, and the escapement that yields most", frame, note=note)


def _finding(review: Review) -> str:
    if review.shows_no_peak:
        return "No peak in the data"
    if review.curve:
        return f"{sentences.about(review.curve.smsy.estimate)} ({sentences.about_span(*review.curve.smsy[1:])})"
    if (goal := review.percentiles) and goal.applies:
        return f"Unknown; percentile range {span(goal.lower, goal.upper)}"
    return "Too few broods"


def long_run(review: Review, comparison: Comparison) -> Table:
    assert review.proposal
    rows = [("Goal", range_in_words(*review.goal).capitalize(), range_in_words(*review.proposal).capitalize(), "")]
    for name, (today, proposal, change) in comparison.measures.items():
        cells = _shares if name.startswith("below") else _counts
        rows.append((_MEASURES[name], cells(today), cells(proposal), cells(change, signed=True)))
    note = (
        "Fish a year in the median future, and the share of all simulated years below a goal. Brackets hold 90% of the "
        "futures. The change is surer than either figure, since both cases meet the same good and bad years."
    )
    frame = pd.DataFrame(rows, columns=["Measure", "Today", "Proposal", "Change"])
    return Table(f"{review.name} over {YEARS} simulated years, {period(comparison.years)}", frame, note=note)


def _counts(values: Estimate, signed: bool = False) -> str:
    middle, lower, upper = map(signed_fish if signed else fish, values)
    return f"{middle} ({lower} to {upper})" if signed else f"{middle} ({span(*values[1:])})"


def _shares(values: Estimate, signed: bool = False) -> str:
    middle, lower, upper = (100 * share for share in values)
    if isnan(middle):
        return UNKNOWN
    if signed:
        return f"{middle:+z.1f} points ({lower:+z.0f} to {upper:+z.0f})".replace("-", "−").replace("+0)", "0)")
    return f"{middle:.1f}% ({lower:.0f} to {upper:.0f}%)"
