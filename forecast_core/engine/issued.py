"""A forecast beside those that were issued: the data set's own issues, and agencies' forecasts among its series."""

from __future__ import annotations

from dataclasses import replace
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from forecast_core.cache import cached
from forecast_core.data.dataset import ISSUED, ISSUED_TOTAL, Dataset
from forecast_core.data.hierarchy import Aggregate
from forecast_core.data.history import History
from forecast_core.data.issues import PLACE, Issue, in_force
from forecast_core.engine import escapement, weight
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.formatting import fish, listed
from forecast_core.settings import AFTER_FORECAST, Settings, without
from forecast_core.stats.arrays import Array, known_sum
from forecast_core.version import __version__

_KINDS = {"inshore_catch": "catches", "pounds": "pounds", "goal_lower": "goals", "goal_upper": "goals"}


class State(StrEnum):
    UNISSUED = auto()  # nothing has been issued for the season
    ISSUED = auto()  # it is the issued forecast, number for number
    EXPLORING = auto()  # its settings are not those issued
    CHANGED = auto()  # it has the issued settings but other numbers


class Standing(NamedTuple):
    """How a forecast stands to the issue in force for its season."""

    state: State
    issue: Issue | None
    label: str  # a few words, for a stamp or a footer
    sentence: str  # empty if nothing has been issued


@cached
def standing(result: Forecast) -> Standing:
    if (issue := result.dataset.issue_for(result.year)) is None:
        return Standing(State.UNISSUED, None, "Unofficial: not issued by any fishery agency", "")
    byline = _byline(result, issue)
    issued = f"the {fish(issue.total['forecast'])} fish issued {byline}"
    if not has_issued_settings(result.settings, issue):
        sentence = f"Exploring: these settings are not those of {issued}."
        return Standing(State.EXPLORING, issue, f"Exploring: not the forecast issued {byline}", sentence)
    if moved := _moved(result, issue):
        cause = "the data have been revised"
        if issue.version != __version__:
            cause = f"Runcast has gone from version {issue.version} to {__version__}, or {cause}"
        now = f"{fish(result.total)} fish" if fish(result.total) != fish(issue.total["forecast"]) else ""
        sentence = (
            f"The {issue.season} forecast stands at {issued}. Since then {cause}, and the same settings now give "
            f"{now or f'other {listed(moved)}'}. Whatever is not marked as issued has been recomputed."
        )
        return Standing(State.CHANGED, issue, f"Recomputed: not the numbers issued {byline}", sentence)
    sentence = f"The {issue.season} forecast was issued {byline}, at {fish(issue.total['forecast'])} fish."
    if result.dataset.revised:
        sentence += " It is shown without the later revisions to the yearly data."
    return Standing(State.ISSUED, issue, f"Issued {byline}", sentence)


def _byline(result: Forecast, issue: Issue) -> str:
    """Where the data hold another forecast of the season by the same agency, the two must not share a label."""
    series = (agencies_by_river(result), agencies_totals(result))
    if any(np.isfinite(by_agency[issue.issuer][..., -1]).any() for by_agency in series if issue.issuer in by_agency):
        return replace(issue, issuer=issuer_name(result.dataset, issue)).byline
    return issue.byline


def has_issued_settings(settings: Settings, issue: Issue) -> bool:
    """`settings` have their year, window and correction filled in, as a forecast's do."""
    try:
        return without(settings, *AFTER_FORECAST) == issue.chosen_settings()
    except InputError:
        return False


def _moved(result: Forecast, issue: Issue) -> list[str]:
    """The kinds of number that differ from those issued, by more than another machine's rounding would move them."""
    places = [result.hierarchy.row.get(Aggregate(*place), -1) for place in issue.rows[PLACE].to_numpy()]
    runs = np.vstack([result.sums.forecast[:, -1], result.limits_in(by_age=True)])
    runs = np.where(np.array(places) < 0, np.nan, runs[:, places])
    if not _same(runs[0], issue.rows["forecast"].to_numpy()):
        return ["forecasts for some rivers or ages"]
    history, caught = result.inputs.history, escapement.divided(result)
    pounds = caught.total.T * weight.mean_weights(history, result.cells, result.inputs.ages, caught.total.T)
    goals = goals_in_force(result)
    by_river = {"inshore_catch": caught.inshore[-1], "pounds": pounds[:, -1]}
    by_river |= {"goal_lower": goals.lower[:, -1], "goal_upper": goals.upper[:, -1]}
    moved = [] if _same(runs[1:], issue.rows[["lower", "upper"]].to_numpy().T) else ["ranges"]
    moved += [
        _KINDS[column]
        for column, now in by_river.items()
        if not _same(now, frozen_by_stock(issue, result.dataset, column))
    ]
    return list(dict.fromkeys(moved))


def _same(now: Array, then: Array) -> bool:
    """Only the numbers that were issued are compared."""
    return np.allclose(now[~np.isnan(then)], then[~np.isnan(then)], rtol=1e-9, atol=0.01)


def frozen_by_stock(issue: Issue, dataset: Dataset, column: str = "forecast") -> Array:
    """[stock]: one of an issue's numbers."""
    return np.array([issue.number(column, "river", stock.name) for stock in dataset.stocks])


def issuer_name(dataset: Dataset, issue: Issue) -> str:
    """The name under which an issue joins the record, apart from any series of the same agency's forecasts."""
    taken = {*dataset.named(ISSUED).values(), *dataset.named(ISSUED_TOTAL).values()}
    return f"{issue.issuer} (in Runcast)" if issue.issuer in taken else issue.issuer


def issues_on_record(result: Forecast) -> list[Issue]:
    """The issues that can be scored as forecasts of whole runs in the forecast's years."""
    return [
        issue
        for issue in in_force(result.dataset.issues).values()
        if issue.season in result.inputs.years and not issue.after_season and not issue.settings.get("ages")
    ]


@cached
def agencies_by_river(result: Forecast) -> dict[str, Array]:
    """By agency, [stock, year]: the forecast of the whole run, as stated or else as the sum of its ages.

    Agencies forecast whole runs, so there is nothing to compare with a forecast of some ages alone.
    """
    if result.inputs.history.only_ages:
        return {}
    history, forecasts = _through_forecast_year(result), {}
    for measure, agency in result.dataset.named(ISSUED).items():
        by_age = np.stack([history.series(measure, age) for age in result.dataset.block(measure).ages])
        stated = history.series(measure)
        forecasts[agency] = np.where(np.isnan(stated), known_sum(by_age, axis=0), stated)[:, :-1]
    return forecasts


def agencies_totals(result: Forecast) -> dict[str, Array]:
    """By agency, [year]: the total as it stated it, which need not be the sum of its rivers."""
    if result.inputs.history.only_ages:
        return {}
    history = _through_forecast_year(result)
    return {agency: history.series(measure)[0, :-1] for measure, agency in result.dataset.named(ISSUED_TOTAL).items()}


def _through_forecast_year(result: Forecast) -> History:
    """A history ends before its own year, and an issued forecast is dated to the year that it is for."""
    return History(result.dataset, result.year + 1)
