"""The briefing: a few screens in order, each one sentence built from the numbers and one chart."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis import odds, track_record
from forecast_core.analysis.likely_misses import deviations
from forecast_core.analysis.productivity import productivity
from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import chance, fish, span
from forecast_core.present import sentences
from forecast_core.present.figures import by_river, hindcasts
from forecast_core.present.figures import productivity as ocean_figures
from forecast_core.present.figures.forecast import run_history
from forecast_core.present.figures.odds import exceedance
from forecast_core.present.tables.forecast import places
from forecast_core.present.tables.river import forecast_rivers


class Screen(NamedTuple):
    key: str
    title: str
    sentence: str
    figure: Callable[[Forecast], go.Figure]


@cached
def screens(result: Forecast) -> tuple[Screen, ...]:
    """A screen that the data cannot fill is left out."""
    found = [
        Screen("forecast", "The forecast", sentences.run(result, with_range=True), run_history),
        Screen("rivers", "By river and district", _largest(result), by_river.runs),
    ]
    has_range = not np.isnan(result.upper)
    if has_range:
        found.append(Screen("harvest", "Harvest and odds", _harvest(result), exceedance))
    record = track_record.recent(result)
    if len(record.covered):
        found.append(Screen("record", "Track record", sentences.track_record(record, TOTAL_RUN), _record_figure))
    if ocean := productivity(result):
        found.append(Screen("ocean", "Ocean conditions", sentences.ocean(ocean), _ocean_figure))
    if has_range:
        found.append(Screen("risks", "What could make it wrong", _risks(result), by_river.room_for_error))
    return tuple(found)


def _record_figure(result: Forecast) -> go.Figure:
    return hindcasts.against_actuals(result, TOTAL_RUN, track_record.recent_years(result))


def _ocean_figure(result: Forecast) -> go.Figure:
    found = productivity(result)
    assert found
    return ocean_figures.deviations(found)


def _run(result: Forecast, aggregate: Aggregate) -> float:
    return float(result.sums.forecast[result.hierarchy.row[aggregate], -1])


def _largest(result: Forecast) -> str:
    river = max(
        (Aggregate("river", name) for name in forecast_rivers(result)), key=lambda aggregate: _run(result, aggregate)
    )
    parts = [place.aggregate for place in places(result) if not place.nested and place.aggregate != TOTAL_RUN]
    if len(parts) == 1 or not result.total:
        return sentences.run(result, river)
    top = max(parts, key=lambda aggregate: _run(result, aggregate))
    text = f"{top.label} leads with {fish(_run(result, top))}{result.mark(top)} fish"
    text += f", {100 * _run(result, top) / result.total:.0f}% of the run"
    if top == river:
        return f"{text}."
    return f"{text}; the largest river is {river.label}, at {fish(_run(result, river))}{result.mark(river)}."


def _harvest(result: Forecast) -> str:
    if np.isnan(result.harvest_limits[1]):
        floor = np.quantile(odds.possible_runs(result), 0.1)
        return f"There are nine chances in ten of at least {fish(floor)} fish; a harvest needs a goal for every river."
    risks = {
        name: odds.shortfall_chance(result, Aggregate("river", name), result.settings.goal)
        for name in forecast_rivers(result)
    }
    worst = max(risks, key=lambda name: np.nan_to_num(risks[name]))
    text = f"The harvest is forecast at {fish(result.total_harvest)}{result.mark(TOTAL_RUN)} fish"
    text += f" ({span(*result.harvest_limits)})"
    if np.isnan(risks[worst]):
        return f"{text}."
    if len(risks) == 1:
        return f"{text}; the chance that the run falls short of its goal is {chance(risks[worst])}."
    return f"{text}; {worst} is likeliest to fall short of its goal, with a chance of {chance(risks[worst])}."


def _risks(result: Forecast) -> str:
    rows = {name: result.hierarchy.row[Aggregate("river", name)] for name in forecast_rivers(result)}
    widest = max(rows, key=lambda name: np.nan_to_num((result.limits[1] - result.limits[0])[rows[name], -1]))
    text = f"{widest} could well be anywhere from {span(*(each[rows[widest], -1] for each in result.limits))} fish"
    flagged = next((each for each in deviations(result) if each.direction != "either"), None)
    if flagged is None:
        return f"{text}, and no predictor is outside its past range."
    return f"{text}, and the {flagged.where} run may be {flagged.direction} than forecast: {flagged.brief}."
