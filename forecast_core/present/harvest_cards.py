"""A card for each district: how many fish, how many pounds, what size, and when."""

from math import isnan
from typing import NamedTuple

from forecast_core.analysis import harvest
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, span
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.sentences.harvest import inshore_name


class Card(NamedTuple):
    place: Aggregate
    title: str
    figure: str
    figure_name: str
    facts: dict[str, str]  # only those that are known


def harvest_cards(result: Forecast) -> list[Card]:
    """The total first, where there are several districts."""
    places = harvest.harvest_districts(result)
    if len(places) > 1 and not isnan(harvest.harvest_estimate(result).catch):
        places.insert(0, TOTAL_RUN)
    return [_card(result, place) for place in places]


def cards_note(result: Forecast) -> str | None:
    if not harvest.has_catch(result) or len(harvest.harvest_districts(result)) < 2:
        return None
    return (
        "Each catch is of the fish bound for that place's rivers, wherever they are netted, so it can differ from "
        "the landings there. Ranges do not add up, since errors partly cancel."
    )


def _card(result: Forecast, place: Aggregate) -> Card:
    each = harvest.harvest_estimate(result, place)
    if not isnan(each.inshore_catch):
        name, figure = inshore_name(result), each.inshore_catch
        limits = each.inshore_catch_lower, each.inshore_catch_upper
    elif not isnan(each.surplus):
        name, figure, limits = "surplus over goals", each.surplus, (each.surplus_lower, each.surplus_upper)
    else:
        name, figure, limits = "run; no catch is forecast", each.run, result.range_of(place)

    facts = {}
    if not isnan(limits[1]):
        facts[range_label(result)] = span(*limits)
    if not isnan(each.inshore_pounds):
        facts["Pounds"] = fish(each.inshore_pounds)
    if not isnan(each.mean_weight):
        facts["Mean weight"] = f"{each.mean_weight:.1f} pounds"
    if not isnan(each.three_ocean_percent):
        facts["Larger, three-ocean fish"] = f"{each.three_ocean_percent:.0f}%"
    if peak := harvest.usual_peak(result, place):
        facts["Usual peak"] = f"{peak.day} {peak:%B}"
    if each.intercepted_catch > 0 and not isnan(each.catch):
        facts["With intercepted catch"] = fish(each.catch)
    if not isnan(each.actual_catch):
        facts[f"Catch in {result.year}"] = fish(each.actual_catch)
    if not isnan(each.last_catch):
        facts[f"Catch in {each.last_catch_year:.0f}"] = fish(each.last_catch)
    return Card(place, place.label, fish(figure) + result.mark(place), name, facts)
