"""The chances of ending below, within or above the goals in force, and their hindcasts."""

from __future__ import annotations

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data.count_checks.record import calendar
from forecast_core.data.hierarchy import Aggregate
from forecast_core.data.history import coming_year, whole_history
from forecast_core.engine import catch, escapement, harvest, summary
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import percent_above
from forecast_core.inseason.goals import chances_of
from forecast_core.inseason.season import CHANCES, at_chance
from forecast_core.stats.arrays import Array, ratio

REAL_SHORTFALL = 5  # percent: a smaller chance of a shortfall with no fishing is not shown
_RECORD_YEARS = 20


@cached
def endings(result: Forecast) -> pd.DataFrame:
    """By river with a goal and a range: its `escapement`, the `lower` and `upper` limits of that, the fields of
    `GoalChances`, and the percent chance of a `shortfall` with no inshore fishing, where that is real or is all that
    can be told.
    """
    rows, quantiles = _chances_in(result, -1)
    point, level = escapement.divided(result).escapement[-1], result.settings.level
    largest_run = result.limits_in()[1][result.hierarchy.rivers]  # the quantiles are interpolated, and could pass it
    rows = rows.assign(
        escapement=point,
        lower=np.minimum(at_chance(quantiles, (1 - level) / 2), point),
        upper=np.clip(at_chance(quantiles, (1 + level) / 2), point, largest_run),
        shortfall=rows["shortfall"].where((rows["shortfall"] >= REAL_SHORTFALL) | rows["within"].isna()),
    )
    return rows.dropna(subset=["within", "shortfall"], how="all")


def forecast_endings(result: Forecast) -> pd.DataFrame:
    """`endings`, for the rivers whose escapement is forecast."""
    return endings(result).dropna(subset="within")


@cached
def _chances_in(result: Forecast, year_index: int) -> tuple[pd.DataFrame, Array]:
    """A row for each stock, and the quantiles of its escapement."""
    goals, drawn = goals_in_force(result), escapement.drawn(result, year_index)
    quantiles = np.quantile(drawn.escapement, CHANCES, axis=0).T  # as In season holds them
    chances = [chances_of(finals, *goals.ends(stock, year_index)) for stock, finals in enumerate(quantiles)]
    margins = _shortfall_margins(result, drawn.run, year_index)
    shortfall = np.where(np.isnan(margins[0]), np.nan, 100 * (margins > 0).mean(axis=0))
    return pd.DataFrame(chances, list(result.inputs.history.stocks)).assign(shortfall=shortfall), quantiles


def _shortfall_margins(result: Forecast, runs: Array, year_index: int) -> Array:
    """How far runs [..., stock] come inshore below the lower goal, which is for the whole run and not some ages."""
    goals, taken = goals_in_force(result), harvest.interception(result.dataset, result.settings)
    allocated = harvest.allocate(runs, goals.aim(result.settings.goal)[:, year_index], taken, result.hierarchy.in_total)
    lower = np.where(escapement.is_part_of_run(result), np.nan, goals.lower)
    return np.asarray(lower[:, year_index] - allocated.inshore_run)


def latest_years(result: Forecast) -> range:
    return range(result.year - _RECORD_YEARS, result.year)


@cached
def record(result: Forecast, aggregate: Aggregate, years: range) -> pd.DataFrame:
    """A row for each `river` and `year` that has both a chance and an outcome. For each of `below`, `above` and
    `shortfall` it has the chance that was given, as a fraction, and under `ended_below` and so on whether it came.
    """
    history, goals = whole_history(result.dataset), goals_in_force(result)
    escaped, members, cases = catch.observed_escapement(history), result.hierarchy.members(aggregate), []
    for index in np.flatnonzero(np.isin(result.inputs.years[:-1], years)).tolist():
        given = _chances_in(result, index)[0][["below", "above", "shortfall"]] / 100
        margins = {
            "below": goals.lower[:, index] - escaped[:, index],
            "above": escaped[:, index] - goals.upper[:, index],
            "shortfall": _shortfall_margins(result, history.run_of_all_ages[:, index], index),
        }
        given = given.mask(np.isnan(np.column_stack(list(margins.values()))))
        came = {f"ended_{name}": (margin > 0) & given[name].notna() for name, margin in margins.items()}
        rows = given.assign(**came, year=int(goals.years[index]), assumed=goals.assumed[:, index])
        cases.append(rows.iloc[members].dropna(subset=list(margins), how="all"))
    return pd.concat(cases).reset_index(names="river") if cases else pd.DataFrame()


def excess_of_expected(cases: pd.DataFrame, ending: str) -> float:
    """The cases of `record` expected less those seen, or 0 if that is within three cases or a fifth of those seen."""
    expected, seen = cases[ending].sum(), cases[f"ended_{ending}"].sum()
    return float(expected - seen) if abs(expected - seen) > max(3, seen / 5) else 0.0


def combined_goal(result: Forecast, end: str) -> float:
    """The sum of the forecast rivers' goals, which is unknown if one of them has none."""
    forecast = ~np.isnan(result.harvest.run) & result.hierarchy.in_total
    return float(goals_in_force(result).aim(end)[forecast, -1].sum())


def catch_levels(result: Forecast) -> list[float]:
    """Round numbers from nothing to about the top of the run's range less the goals."""
    top = max(result.upper - combined_goal(result, result.settings.goal), 0.2 * result.total, 10)
    power = 10 ** np.floor(np.log10(top / 7))
    step = next(power * digit for digit in (1, 2, 5, 10) if top / (power * digit) <= 7)
    return [float(level) for level in np.arange(0, top + step / 2, step)]


def catch_risks(result: Forecast, levels: list[float], end: str) -> pd.DataFrame:
    """For each fixed inshore catch: the `escapement` that the forecast run leaves, and the percent `chance` that the
    real run leaves less than the combined goal.
    """
    share, basis = harvest.interception(result.dataset, result.settings)

    def escapement(run: Array | float, inshore_catch: float) -> Array | float:
        return run * (1 - share) - inshore_catch if basis == "run" else run - ratio(inshore_catch, 1 - share)

    runs, goal = summary.possible_runs(result), combined_goal(result, end)
    rows = [
        (max(escapement(result.total, level), 0), percent_above(goal - np.asarray(escapement(runs, level)), 0))
        for level in levels
    ]
    return pd.DataFrame(rows, columns=["escapement", "chance"])


def has_odds(result: Forecast) -> bool:
    """Whether the tables of goals and catch levels can be made: they need a range, and every river's goal."""
    return not np.isnan(result.upper) and rivers_with_goals(result) == summary.forecast_rivers(result)


def rivers_with_goals(result: Forecast) -> list[str]:
    """The rivers that have both a goal and a forecast of their whole run."""
    lacking = np.isnan(goals_in_force(result).lowest[:, -1]) | escapement.is_part_of_run(result)[:, -1]
    return [name for name in summary.forecast_rivers(result) if not lacking[result.inputs.history.stocks.index(name)]]


def goal_ends(result: Forecast) -> list[str]:
    """The end of the goals' ranges that is in use, and the lower end too where that differs."""
    used, lowest = (goals_in_force(result).aim(end)[:, -1] for end in (result.settings.goal, "lower"))
    return [result.settings.goal] if np.array_equal(used, lowest, equal_nan=True) else [result.settings.goal, "lower"]


def tenth_percentile_run(result: Forecast) -> float:
    return float(np.quantile(summary.possible_runs(result), 0.1))


def has_daily_counts(result: Forecast) -> bool:
    """Whether the coming season is being counted, so that In season has later chances than these."""
    return result.year >= coming_year(result.dataset) and result.year in calendar(result.dataset)
