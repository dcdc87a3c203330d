"""The chances of missing escapement goals, in words."""

import math

from forecast_core.engine.result import Forecast
from forecast_core.formatting import UNKNOWN, chance, fish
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


def goal_name(result: Forecast, end: str) -> str:
    if end == "lower":
        return "the lower end of its goal"
    return "the middle of its goal" if len(numbers.goal_ends(result)) > 1 else "its goal"


def any_shortfall(result: Forecast) -> str | None:
    """The chance that any river misses its goal. None without a goal or a range."""
    (goal, percent), *others = (
        (goal_name(result, end), numbers.any_shortfall_chance(result, end))
        for end in reversed(numbers.goal_ends(result))
    )
    if math.isnan(percent):
        return None
    rivers = numbers.rivers_with_goals(result)
    who = rivers[0] if len(rivers) == 1 else "at least one river"
    sentences = [f"Even with no inshore fishing, the chance that {who} falls short of {goal} is {_rounded(percent)}."]
    sentences += [f"For {goal}, it is {_rounded(percent)}." for goal, percent in others]
    if result.without_goals:
        sentences.append("Rivers with no goal are left out.")
    elif not numbers.has_odds(result):
        sentences.append("Rivers where the ages chosen are only part of the run are left out.")
    return " ".join(sentences)


def _rounded(percent: float) -> str:
    return f"about {odds_in_words(percent)}" if 1 <= percent <= 99 else odds_in_words(percent)


def likeliest_shortfall(result: Forecast) -> str:
    chances, goal = numbers.shortfall_chances(result), goal_name(result, result.settings.goal)
    river, risk = chances.index[0], chance(chances.iloc[0])
    if len(chances) == 1:
        return f"Even with no inshore fishing, the chance that {river} falls short of {goal} is {risk}."
    return f"{river} is likeliest to fall short of {goal}, with a chance of {risk} even with no inshore fishing."


def likely_minimum(result: Forecast) -> str:
    return f"There are nine chances in ten of a run of at least {fish(numbers.tenth_percentile_run(result))} fish."
