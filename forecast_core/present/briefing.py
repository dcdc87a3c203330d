"""The briefing: a few screens in order, each one sentence built from the numbers and a chart that shows it."""

from collections.abc import Callable, Iterator
from math import isnan
from typing import NamedTuple

import plotly.graph_objects as go

from forecast_core.analysis import harvest, release
from forecast_core.analysis.chart_data.map import has_map
from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.likely_misses import likely_misses
from forecast_core.analysis.productivity import productivity
from forecast_core.analysis.summary import forecast_rivers
from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, chance, fish, listed, span
from forecast_core.present.figures import briefing as bars
from forecast_core.present.figures import hindcasts
from forecast_core.present.figures.forecast import run_history
from forecast_core.present.figures.map import run_map
from forecast_core.present.figures.odds import exceedance
from forecast_core.present.figures.productivity import anomalies
from forecast_core.present.sentences.forecast import range_label, run_headline
from forecast_core.present.sentences.harvest import catch_headline
from forecast_core.present.sentences.hindcasts import track_record_headline
from forecast_core.present.sentences.odds import goal_name
from forecast_core.present.sentences.productivity import ocean_headline


class Screen(NamedTuple):
    """Its sentence and chart are made only when it is shown."""

    key: str
    title: str
    sentence: Callable[[Forecast], str]
    figure: Callable[[Forecast], go.Figure]


@cached
def screens(result: Forecast) -> tuple[Screen, ...]:
    """The screens in order. One that the data cannot fill is left out."""
    return tuple(_screens(result))


def _screens(result: Forecast) -> Iterator[Screen]:
    several_rivers, has_range = len(forecast_rivers(result)) > 1, not isnan(result.upper)
    yield Screen("forecast", "The forecast", _forecast, run_history)
    if has_map(result):
        yield Screen("map", "Where", _where, run_map)
    if several_rivers and result.total > 0:
        yield Screen("rivers", "By district and river", _largest, bars.run_by_district)
    if len(release.run_by_age(result).dropna()) > 1:
        yield Screen("ages", "By age", _ages, bars.run_by_age)
    if release.district_catches(result):
        yield Screen("catch", "The catch", _catch, bars.catch_by_district)
    if has_range and len(release.shortfall_chances(result)):
        yield Screen("harvest", "The odds of missing a goal", _shortfall, bars.shortfall_chances)
    elif has_range:
        yield Screen("harvest", "The odds", _floor, exceedance)
    if len(track_record.recent(result).covered):
        yield Screen("record", "Track record", _record, _record_figure)
    if productivity(result):
        yield Screen("ocean", "Ocean conditions", _ocean, _ocean_figure)
    if has_range:
        yield Screen("risks", "What could make it wrong", _risks, bars.widest_ranges)


def _forecast(result: Forecast) -> str:
    return run_headline(result, with_range=True)


def _where(result: Forecast) -> str:
    if not (extremes := release.strongest_and_weakest(result)):
        return run_headline(result)
    (strongest, above), (weakest, below) = (
        (site.aggregate.label, against(site.forecast, usual.mean)) for site, usual in extremes
    )
    return f"{strongest} looks strongest, {above} its 10-year mean, and {weakest} weakest, {below} its own."


def _largest(result: Forecast) -> str:
    district, run, percent = release.district_runs(result).iloc[0]
    rivers = release.river_runs(result)["run"]
    river = Aggregate("river", rivers.index[0])
    text = f"{district.label} leads with {fish(run)}{result.mark(district)} fish, {percent:.0f}% of the run"
    if [stock.name for stock in release.rivers_of(result, district)] == [river.name]:
        return f"{text}."
    return f"{text}; the largest river is {river.label}, at {fish(rivers.iloc[0])}{result.mark(river)}."


def _ages(result: Forecast) -> str:
    by_age = release.run_by_age(result).drop(release.OTHER_AGES, errors="ignore").sort_values("fish", ascending=False)
    age, count, percent = next(by_age.itertuples())
    text = f"Age {age} should be the largest part of the run, at {fish(count)} fish ({percent:.0f}%)"
    if len(by_age) == 1:
        return f"{text}."
    return f"{text}, followed by age {by_age.index[1]} ({by_age['percent'].iloc[1]:.0f}%)."


def _catch(result: Forecast) -> str:
    (district, largest), *others = release.district_catches(result)
    if not others and harvest.has_catch(result):
        return catch_headline(result)
    return f"{catch_headline(result)} {district.label} leads with {fish(largest.inshore_catch)}{result.mark(district)}."


def _shortfall(result: Forecast) -> str:
    chances, goal = release.shortfall_chances(result), goal_name(result, result.settings.goal)
    river, risk = chances.index[0], chance(chances.iloc[0])
    if len(chances) == 1:
        return f"Even with no inshore fishing, the chance that {river} falls short of {goal} is {risk}."
    return f"{river} is likeliest to fall short of {goal}, with a chance of {risk} even with no inshore fishing."


def _floor(result: Forecast) -> str:
    return f"There are nine chances in ten of a run of at least {fish(release.tenth_percentile_run(result))} fish."


def _record(result: Forecast) -> str:
    return track_record_headline(track_record.recent(result), TOTAL_RUN)


def _record_figure(result: Forecast) -> go.Figure:
    return hindcasts.against_actuals(result, TOTAL_RUN, track_record.recent_years(result))


def _ocean(result: Forecast) -> str:
    ocean = productivity(result)
    assert ocean
    return ocean_headline(ocean)


def _ocean_figure(result: Forecast) -> go.Figure:
    ocean = productivity(result)
    assert ocean
    return anomalies(ocean)


def _risks(result: Forecast) -> str:
    rivers = release.river_runs(result).sort_values("width", ascending=False, kind="stable")
    widest = next(rivers.itertuples())
    limits = f"its {range_label(result)} is {span(widest.lower, widest.upper)} fish"
    text = (
        f"{widest.Index} could miss by the most: {limits}."
        if len(rivers) > 1
        else f"{widest.Index} could miss: {limits}."
    )
    flagged = (each for each in likely_misses(result) if each.where == widest.Index and each.direction != "either")
    if miss := next(flagged, None):
        text += f" It may be {miss.direction} than forecast: {miss.brief}."
    return text


def effect_of_change(result: Forecast, before: Forecast) -> str:
    """What a what-if value, or a setting changed since pinning, has done."""
    now, was = (harvest.harvest_estimate(each) for each in (result, before))
    changes = [
        f"the {name} from {fish(old)} to {fish(new)}"
        for name, old, new in (
            ("run", was.run, now.run),
            ("catch", was.catch, now.catch),
            ("surplus", was.surplus, now.surplus),
        )
        if fish(old) != fish(new)
    ]
    return f"The change moves {listed(changes)}." if changes else "The change hardly moves the run, catch or surplus."
