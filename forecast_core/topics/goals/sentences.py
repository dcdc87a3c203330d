"""The chances of meeting escapement goals, in words."""

import math

import numpy as np

from forecast_core.data.dataset import Dataset
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine.goals import goals_in_force, range_in_words
from forecast_core.engine.result import Forecast
from forecast_core.formatting import UNKNOWN, chance, counted, fish, listed, period
from forecast_core.topics.goals import numbers

_FRACTIONS = [(3, 10), (2, 5), *((1, cases) for cases in (2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 30, 50, 100))]


def odds_in_words(percent: float) -> str:
    """The nearest simple fraction: 1 in 5, 2 in 3, less than 1 in 100."""
    if math.isnan(percent):
        return UNKNOWN
    if not 1 <= percent <= 99:
        return "less than 1 in 100" if percent < 1 else "more than 99 in 100"
    rarer = min(percent, 100 - percent) / 100
    times, cases = min(_FRACTIONS, key=lambda pair: abs(pair[0] / pair[1] - rarer))
    return f"{times if percent <= 50 else cases - times} in {cases}"


def likeliest_endings(result: Forecast) -> str:
    """Which rivers are likely to end above their goals, and which is likeliest to end below."""
    text = _likeliest_endings(result)
    return f"Before the season: {text}" if text and numbers.has_daily_counts(result) else text


def _likeliest_endings(result: Forecast) -> str:
    rows = numbers.forecast_endings(result)
    if rows.empty:
        return ""
    if len(rows) == 1:
        given = rows.iloc[0][["within", "above", "below"]].dropna().sort_values(ascending=False, kind="stable")
        first, *others = given.items()
        text = f"The chance that {rows.index[0]} ends {first[0]} its goal is {chance(first[1])}"
        return f"{text}, against {listed(f'{chance(percent)} {ending} it' for ending, percent in others)}."
    likely = {ending: rows.index[rows[ending] > 50] for ending in ("above", "below")}
    clauses = [
        f"{listed(names, 5)} {'are' if len(names) > 1 else 'is'} likely to end {ending} "
        f"{'their goals' if len(names) > 1 else 'its goal'}"
        for ending, names in likely.items()
        if len(names)
    ]
    text = f"{', and '.join(clauses) or 'No river is likely to end above its goal'}."
    if len(likely["below"]) or rows["below"].isna().all():
        return text
    if (risk := rows["below"].max()) < 1:
        return f"{text} No river's chance of ending below is as much as 1%."
    return f"{text} {rows['below'].idxmax()} is likeliest to end below, at about {odds_in_words(risk)}."


def real_shortfalls(result: Forecast) -> str | None:
    chances = numbers.endings(result)["shortfall"].dropna().sort_values(ascending=False, kind="stable")
    if chances.empty:
        return None
    each_river = listed((f"{chance(percent)} for {river}" for river, percent in chances.items()), 5)
    return f"Even with no inshore fishing, the chance of falling short of the lower goal is {each_river}."


def raised_goals(result: Forecast) -> str | None:
    """Which upper goals a rule on the forecast has raised in the forecast year."""
    goals, names = goals_in_force(result), [stock.name for stock in result.dataset.stocks]
    raised = [
        f"{names[stock]}'s by {fish(goals.added[stock, -1])}"
        + (" (on this forecast)" if goals.by_own_forecast[stock, -1] else "")
        for stock in np.flatnonzero(goals.added[:, -1] > 0)
    ]
    return f"A rule on the preseason forecast raises the upper goal: {listed(raised)}." if raised else None


def other_than_todays(dataset: Dataset) -> str | None:
    """Next season's goals, where a dated goal or a rule makes them other than the stocks' own."""
    goals = goals_in_force(dataset)
    other = [
        f"{stock.name}, {range_in_words(*goals.ends(index))}"
        + (" before its rule, which will read Runcast's forecast" if np.isnan(goals.added[index, -1]) else "")
        for index, stock in enumerate(dataset.stocks)
        if goals.added[index, -1] != 0
        or range_in_words(*goals.ends(index)) != range_in_words(stock.goal_lower, stock.goal_upper)
    ]
    return f"In force in {goals.years[-1]}: {'; '.join(other)}." if other else None


def record(result: Forecast, aggregate: Aggregate, years: range) -> str | None:
    cases = numbers.record(result, aggregate, years)
    if cases.empty:
        return None
    places = {"above": "above the goal", "below": "below the goal"}
    if cases[list(places)].isna().all(axis=None):
        places = {"shortfall": "short of the goal even with no fishing"}
    tallies = [
        f"{counted(round(cases[ending].sum()), 'case')} {place}, and {cases[f'ended_{ending}'].sum() or 'none'} came"
        for ending, place in places.items()
        if cases[ending].notna().any()
    ]
    text = f"In {period(set(cases['year']))}, the chances expected about {'; they expected about '.join(tallies)}."
    misses = [
        f"ending {place} have been too {'large' if excess > 0 else 'small'}"
        for ending, place in places.items()
        if (excess := numbers.excess_of_expected(cases, ending))
    ]
    return f"{text} So with these settings the chances of {', and those of '.join(misses)}." if misses else text


def judged_by_todays_goal(result: Forecast, aggregate: Aggregate, years: range) -> str | None:
    cases = numbers.record(result, aggregate, years)
    if not (rivers := listed(cases.loc[cases["assumed"], "river"].unique())):
        return None
    return f"Where a year's own goal is not known, today's is used: for {rivers}."


def likely_minimum(result: Forecast) -> str:
    return f"There are nine chances in ten of a run of at least {fish(numbers.tenth_percentile_run(result))} fish."
