"""The briefing: a few screens in order, each one sentence built from the numbers and one chart."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from forecast_core.analysis.chart_data import briefing as highlights
from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.likely_misses import likely_misses
from forecast_core.analysis.productivity import productivity
from forecast_core.analysis.summary import forecast_rivers, point_forecast
from forecast_core.cache import cached
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.result import Forecast
from forecast_core.formatting import chance, fish, span
from forecast_core.present.figures import by_river, hindcasts
from forecast_core.present.figures import productivity as ocean_figures
from forecast_core.present.figures.forecast import run_history
from forecast_core.present.figures.odds import exceedance
from forecast_core.present.sentences.forecast import run_headline
from forecast_core.present.sentences.hindcasts import track_record_headline
from forecast_core.present.sentences.productivity import ocean_headline


class Screen(NamedTuple):
    key: str
    title: str
    sentence: str
    figure: Callable[[Forecast], go.Figure]


@cached
def screens(result: Forecast) -> tuple[Screen, ...]:
    """The screens in order. One that the data cannot fill is left out."""
    shown = [
        Screen("forecast", "The forecast", run_headline(result, with_range=True), run_history),
        Screen("rivers", "By river and district", _largest_sentence(result), by_river.runs),
    ]
    has_range = not np.isnan(result.upper)
    if has_range:
        shown.append(Screen("harvest", "Harvest and odds", _harvest_sentence(result), exceedance))
    record = track_record.recent(result)
    if len(record.covered):
        shown.append(Screen("record", "Track record", track_record_headline(record, TOTAL_RUN), _record_figure))
    if ocean := productivity(result):
        shown.append(Screen("ocean", "Ocean conditions", ocean_headline(ocean), _ocean_figure))
    if has_range:
        shown.append(Screen("risks", "What could make it wrong", _risks_sentence(result), by_river.range_widths))
    return tuple(shown)


def _record_figure(result: Forecast) -> go.Figure:
    return hindcasts.against_actuals(result, TOTAL_RUN, track_record.recent_years(result))


def _ocean_figure(result: Forecast) -> go.Figure:
    ocean = productivity(result)
    assert ocean
    return ocean_figures.anomalies(ocean)


def _largest_sentence(result: Forecast) -> str:
    river, leader = highlights.largest_river(result), highlights.leading_place(result)
    if leader is None:
        return run_headline(result, river)
    text = f"{leader.aggregate.label} leads with {fish(leader.run)}{result.mark(leader.aggregate)} fish"
    text += f", {leader.percent:.0f}% of the run"
    if leader.aggregate == river:
        return f"{text}."
    return f"{text}; the largest river is {river.label}, at {fish(point_forecast(result, river))}{result.mark(river)}."


def _harvest_sentence(result: Forecast) -> str:
    if np.isnan(result.harvest_limits[1]):
        floor = highlights.tenth_percentile_run(result)
        return f"There are nine chances in ten of at least {fish(floor)} fish; a harvest needs a goal for every river."
    river, risk = highlights.likeliest_shortfall(result)
    text = f"The harvest is forecast at {fish(result.total_harvest)}{result.mark(TOTAL_RUN)} fish"
    text += f" ({span(*result.harvest_limits)})"
    if np.isnan(risk):
        return f"{text}."
    if len(forecast_rivers(result)) == 1:
        return f"{text}; the chance that the run falls short of its goal is {chance(risk)}."
    return f"{text}; {river} is likeliest to fall short of its goal, with a chance of {chance(risk)}."


def _risks_sentence(result: Forecast) -> str:
    river, lower, upper = highlights.widest_range(result)
    text = f"{river} could well be anywhere from {span(lower, upper)} fish"
    flagged = next((each for each in likely_misses(result) if each.direction != "either"), None)
    if flagged is None:
        return f"{text}, and no predictor is outside its past range."
    return f"{text}, and the {flagged.where} run may be {flagged.direction} than forecast: {flagged.brief}."
