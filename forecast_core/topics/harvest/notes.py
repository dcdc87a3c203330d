"""What a reader of the catch must know: what is missing, and where the past is a poor guide."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine import catch, weight
from forecast_core.engine.escapement import is_part_of_run
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.notes import Kind, Note, Severity
from forecast_core.stats.arrays import Array
from forecast_core.topics.harvest.numbers import (
    harvest_estimate,
    has_total_catch,
    last_catch,
    river_runs,
    river_values,
)
from forecast_core.topics.harvest.record import catch_score

_BEYOND_RECORD = 1.25  # a run this many times the largest fitted, or as much below the smallest, is remarked on
_UNFISHED = 0.05  # a last catch under this share of the forecast one suggests a closed fishery
_POOR_RECORD = 50  # percent
_PART_OF_RUN = "the ages chosen are only part of the run"


@cached
def harvest_notes(result: Forecast) -> tuple[Note, ...]:
    """Warnings bear on the catch itself. The other notes say what more data would add."""
    checks = (_missing_catch, _doubtful_catch, _missing_goals, _about_last_catch, _about_weight)
    return tuple(note for check in checks for note in check(result))


def _named(result: Forecast, stocks: Array) -> str:
    """The names of the stocks in this mask that have a forecast. Empty if there are none."""
    return listed(np.array(result.inputs.history.stocks)[stocks & ~np.isnan(river_runs(result)[:, -1])])


def _missing_catch(result: Forecast) -> Iterator[Note]:
    lines = catch.escapement_lines(result.inputs.history)
    n = lines.n[:, -1]
    reasons = {
        "no escapements are loaded. Add spawners or catches on the Data page": n == 0,
        f"fewer than {catch.FEWEST_YEARS} years have both a run and an escapement": n < catch.FEWEST_YEARS,
        f"no escapement was counted in the last {catch.STALE_YEARS} years": lines.stale[:, -1],
        "spawners outnumber the run in most years, so the two cannot count the same fish": lines.incomparable[:, -1],
    }
    explained = is_part_of_run(result)[:, -1].copy()
    if names := _named(result, explained):
        text = f"There is no catch, surplus, weight or chance of a shortfall for {names}: {_PART_OF_RUN}."
        yield Note(text, Kind.LEFT_OUT, Severity.WARNING, names)
    for reason, applies in reasons.items():
        if names := _named(result, applies & ~explained):
            yield Note(f"No catch is forecast for {names}, because {reason}.", Kind.LEFT_OUT, Severity.WARNING, names)
        explained |= applies


def _doubtful_catch(result: Forecast) -> Iterator[Note]:
    lines, run = catch.escapement_lines(result.inputs.history), river_runs(result)[:, -1]
    caught = river_values(result, "catch")
    fished = caught > 0
    beyond = (run > _BEYOND_RECORD * lines.largest_run[:, -1]) | (_BEYOND_RECORD * run < lines.smallest_run[:, -1])
    if names := _named(result, fished & beyond):
        text = f"The run forecast for {names} is well outside the recent runs from which the catch is learned."
        yield Note(text, Kind.EXTRAPOLATION, Severity.WARNING, names)
    if names := _named(result, fished & (run < goals_in_force(result).lowest[:, -1])):
        text = (
            f"The run forecast for {names} is below the lowest escapement goal. The catch shown follows earlier "
            "years, and would be smaller if fishing were closed."
        )
        yield Note(text, Kind.IMPLAUSIBLE, Severity.WARNING, names)
    latest = (last_catch(result, Aggregate("river", stock.name)) for stock in result.dataset.stocks)
    unfished = np.array([last is not None and last.inshore_catch < _UNFISHED * last.forecast for last in latest])
    if names := _named(result, unfished):
        text = f"Hardly any fish were caught from {names} last season. The catch shown assumes that fishing resumes."
        yield Note(text, Kind.IMPLAUSIBLE, Severity.WARNING, names)
    if (miss := catch_score(result).mape) > _POOR_RECORD and has_total_catch(result):
        text = f"The catch is only a rough guide: its hindcasts missed by {miss:,.0f}% on average."
        yield Note(text, Kind.METHOD, Severity.WARNING)
    if np.isnan(river_values(result, "catch_upper")[fished]).any():
        text = "The catch has no range, because there are too few earlier hindcasts of the run."
        yield Note(text, Kind.RANGE, Severity.WARNING)


def _missing_goals(result: Forecast) -> Iterator[Note]:
    if np.isnan(result.total_harvest):
        yield Note("There is no surplus without escapement goals. Enter them on the Data page.", Kind.GOALS)
    elif names := listed(result.without_goals):
        yield Note(f"The surplus leaves out {names}, because no escapement goal is set there.", Kind.GOALS)


def _about_last_catch(result: Forecast) -> Iterator[Note]:
    if has_total_catch(result) and (last := last_catch(result)) and last.uncounted:
        yield Note(f"The total catch of {last.year} leaves out {listed(last.uncounted)}, for lack of a count.")


def _about_weight(result: Forecast) -> Iterator[Note]:
    if is_part_of_run(result)[:, -1].any():
        return
    history = result.inputs.history
    years = history.years[~np.isnan(weight.observed_weight(history)).all(axis=0)]
    weighed = ~np.isnan(river_values(result, "mean_weight"))
    if not len(years):
        yield Note("There are no pounds, because the data have no earlier mean weights.", Kind.LEFT_OUT)
    elif names := _named(result, ~weighed):
        text = f"There are no pounds for {names}: no mean weight in the last {catch.STALE_YEARS} years."
        yield Note(text, Kind.LEFT_OUT)
    if weighed.any():
        if len(years) < weight.FEWEST_YEARS:
            text = f"With fewer than {weight.FEWEST_YEARS} years of weights, the mean weight is that of recent years."
            yield Note(text, Kind.FALLBACK)
        if years[-1] < result.year - 1:
            yield Note(f"The latest weight in the data is from {years[-1]}.", Kind.OUT_OF_DATE)
        if weight.is_shared(history)[-1] and weighed.sum() > 1:
            text = (
                "Weights are known only for all rivers together, so those of districts are estimated from their ages."
            )
            yield Note(text, Kind.ASSUMPTION)
    if np.isnan(harvest_estimate(result).three_ocean_percent):
        yield Note("The share of three-ocean fish needs returns by ocean age, such as 1.2 and 1.3.", Kind.LEFT_OUT)
