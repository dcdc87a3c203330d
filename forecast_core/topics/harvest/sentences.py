"""The forecast catch, surplus and pounds in words, with their odds and their record."""

from __future__ import annotations

from math import isnan

from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine import summary
from forecast_core.engine.result import Forecast
from forecast_core.formatting import UNKNOWN, against, chance, fish, lean, level_label, listed, period, span
from forecast_core.stats.arrays import Array
from forecast_core.topics.harvest import numbers, record


def pounds(value: float) -> str:
    """A weight in words, such as "153 million pounds"."""
    return UNKNOWN if isnan(value) else f"{fish(value)} pounds"


def inshore_name(result: Forecast) -> str:
    """Where nothing is intercepted, the inshore catch is just the catch."""
    return "inshore catch" if numbers.interception(result).share else "catch"


def odds_name(result: Forecast) -> str:
    """What `numbers.possible_catches` holds."""
    return inshore_name(result) if numbers.has_total_catch(result) else "surplus"


def by_places(result: Forecast, with_rivers: bool = True) -> str:
    """The end of a title, such as " by district and river". It is empty for one stock."""
    if len(summary.forecast_rivers(result)) < 2:
        return ""
    kind = numbers.kind_of_place(result)
    return " by district and river" if with_rivers and kind == "district" else f" by {kind}"


def catch_headline(result: Forecast) -> str:
    total, mark = numbers.harvest_estimate(result), result.mark(TOTAL_RUN)
    if total.inshore_catch < 0.5:
        return f"Little or no {inshore_name(result)} is expected from the {result.year} run of {fish(total.run)}{mark}."
    if not isnan(total.inshore_catch):
        text = f"The {result.year} {inshore_name(result)} is forecast at {fish(total.inshore_catch)}{mark} fish"
        return f"{text}." if isnan(total.inshore_pounds) else f"{text}, or about {pounds(total.inshore_pounds)}."
    if numbers.leads_with_surplus(result) and not isnan(total.surplus) and not result.without_goals:
        return f"The {result.year} run is forecast to leave a surplus of {fish(total.surplus)}{mark} fish over goals."
    lacking = "only part of its catch can" if numbers.has_catch(result) else "its catch cannot"
    return f"The {result.year} run is forecast at {fish(total.run)}{mark} fish, but {lacking} be forecast."


def run_division(result: Forecast) -> str | None:
    total = numbers.harvest_estimate(result)
    if isnan(total.catch):
        return None
    if total.catch < 0.5:
        return "In recent years, runs of this size have been left to spawn."
    text = f"Of a run of {fish(total.run)}, about {fish(total.escapement)} should escape to spawn"
    if total.intercepted_catch > 0:
        where = f" ({result.dataset.intercepted_by})" if result.dataset.intercepted_by else ""
        return f"{text} and {fish(total.intercepted_catch)} be intercepted on the way{where}."
    return f"{text}."


def surplus_over_goals(result: Forecast) -> str | None:
    total = numbers.harvest_estimate(result)
    if isnan(total.surplus):
        return None
    text = f"The surplus over goals is {fish(total.surplus)}"
    if not isnan(total.surplus_upper):
        text += f" ({level_label(result.settings.level)} {span(total.surplus_lower, total.surplus_upper)})"
    return f"{text}, leaving out {listed(result.without_goals)}." if result.without_goals else f"{text}."


def about_actual_catch(result: Forecast) -> str:
    """How an actual inshore catch is found. It is empty where nothing is intercepted."""
    if not numbers.interception(result).share:
        return ""
    return "An actual inshore catch is the run less the spawners, less the share that is taken to be intercepted."


def about_districts(result: Forecast) -> str | None:
    if not numbers.has_catch(result) or len(numbers.harvest_districts(result)) < 2:
        return None
    return (
        "Each catch is of the fish bound for that place's rivers, wherever they are netted, so it can differ from "
        "the landings there. Ranges do not add up, since errors partly cancel."
    )


def catch_that_came(result: Forecast) -> str | None:
    """The actual catch against its forecast, if the forecast year is past."""
    total = numbers.harvest_estimate(result)
    forecast, actual = total.inshore_catch, total.actual_inshore_catch
    if isnan(forecast + actual):
        return None
    miss = f"the forecast of {fish(forecast)} was {against(forecast, actual)} it"
    return f"The {result.year} {inshore_name(result)} came to {fish(actual)}: {miss}."


def catch_track_record(result: Forecast) -> str | None:
    if not record.has_record(result):
        return None
    years, miss, bias = record.catch_score(result)
    missed = f"hindcasts of the {inshore_name(result)} typically missed by {miss:.0f}%"
    return f"In {_scored_years(years)}, {missed}, and {lean(bias)}."


def issued_track_record(result: Forecast) -> str | None:
    sentences = [
        f"In {_scored_years(issued.years)}, the {inshore_name(result)} forecast by {agency} typically missed by "
        f"{issued.mape:.0f}%, and these hindcasts by {hindcast.mape:.0f}%."
        for agency, issued, hindcast in record.issued_scores(result)
    ]
    return " ".join(sentences) or None


def weight_track_record(result: Forecast) -> str | None:
    if (score := record.weight_score(result)) is None:
        return None
    return (
        f"In {_scored_years(score.years)}, hindcasts of the mean weight typically missed by {score.error:.2f} pounds; "
        f"repeating the last season's weight missed by {score.error_of_last_years:.2f}."
    )


def partial_harvest(result: Forecast) -> str | None:
    if result.without_goals and not isnan(result.total_harvest):
        return f"The surplus leaves out {listed(result.without_goals)}, because no escapement goal is set there."
    return None


def _scored_years(years: Array) -> str:
    """The span of these years, with their number if it has gaps."""
    return period(years) if len(years) > years[-1] - years[0] else f"{len(years)} of the years {period(years)}"


def chance_above(result: Forecast, threshold: float) -> str:
    of_run = summary.percent_above(summary.possible_runs(result), threshold)
    of_catch = summary.percent_above(numbers.possible_catches(result), threshold)
    text = f"The chance of more than {fish(threshold)} fish is {chance(of_run)} for the run"
    return f"{text}." if isnan(of_catch) else f"{text}, and {chance(of_catch)} for the {odds_name(result)}."


def leading_district(result: Forecast) -> str:
    (district, largest), *others = numbers.district_catches(result)
    if not others and numbers.has_catch(result):
        return catch_headline(result)
    return f"{catch_headline(result)} {district.label} leads with {fish(largest.inshore_catch)}{result.mark(district)}."
