"""The season's landed catch, in words."""

from __future__ import annotations

from math import isclose, isnan

from forecast_core.engine.issued import State, standing
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, chance, counted, fish, level_label, span
from forecast_core.inseason.catch import Parts, division, preseason_catch
from forecast_core.inseason.caveats import doubt
from forecast_core.inseason.landings import landings
from forecast_core.inseason.priors import start_of
from forecast_core.inseason.season import Season
from forecast_core.topics.in_season.catch import numbers
from forecast_core.topics.in_season.sentences import date_of, with_range

LANDINGS = (
    "A district's landed catch includes fish bound for other districts, so it differs from the catch of its own rivers."
)


def headline(season: Season, day: int) -> str:
    if warning := doubt(season, day):
        return warning
    total = division(season).total
    text = f"The {season.year} catch is heading for {with_range(total.catch, day)} fish"
    if not isnan(pounds := numbers.final_pounds(season, total, day).forecast):
        text += f", or about {fish(pounds)} pounds"
    if not total.catch.place.last_report[season.index, day]:
        return f"{text}."
    return f"{text}, with {fish(total.catch.to_date[day])} caught by {date_of(season, day)}."


def under_way(season: Season) -> str:
    day, divided = season.last_report, division(season)
    if warning := doubt(season, day):
        return f"The {season.year} season is under way. {warning}"
    opening = f"The {season.year} season {'has been counted to its end' if season.ended else 'is under way'}."
    text = (
        f"{opening} On {date_of(season, day)} the inshore run is heading for {with_range(season.total, day)}, "
        f"against {fish(season.total.forecast[0])} before the season"
    )
    return f"{text}, and the catch for {with_range(divided.total.catch, day)}." if divided.fished else f"{text}."


def beside_preseason(result: Forecast, season: Season) -> str:
    """The latest numbers, for a page, file or command whose own are from before the season."""
    start = start_of(season.result, season.year)
    starts_elsewhere = standing(result).state == State.EXPLORING or result.settings.start_from
    source = (
        f" That update starts from {start.words}."
        if start and starts_elsewhere and not doubt(season, season.last_report)
        else ""
    )
    return f"{under_way(season)}{source} The main forecast here is the preseason one."


def against_preseason(season: Season, day: int) -> str:
    catch = division(season).total.catch
    start = f", from {started.words}" if (started := start_of(season.result, season.year)) else ""
    return (
        f"The catch now forecast is {against(catch.forecast[day], catch.forecast[0])} the preseason "
        f"{fish(catch.forecast[0])}{start}. The figures in brackets are {level_label(catch.level)}s."
    )


def about_landings(season: Season) -> str:
    """Why these catches differ from those of the preseason forecast, where they do."""
    divided, inshore = division(season), preseason_catch(season)[0]
    sentences = [LANDINGS] if len(season.districts) > 1 else []
    if not isnan(inshore) and not isclose(landed := divided.total.catch.forecast[0], inshore, rel_tol=1e-3):
        sentences.append(
            f"Before the season, the landed catch was put at {fish(landed)} and the catch of the rivers' whole runs at "
            f"{fish(inshore)}. The first is only of the fish that the daily counts have covered in past seasons."
        )
    return " ".join(sentences)


def _where(parts: Parts) -> str:
    return "all districts" if parts.is_total else parts.run.name


def biggest_day(season: Season, parts: Parts, day: int) -> str:
    when, size = landings(season, parts, day).biggest_day()
    if size.upper < 1:
        return f"No more catch is expected in {_where(parts)}."
    first, last = date_of(season, when.lower), date_of(season, when.upper)
    text = (
        f"In {_where(parts)}, the biggest day{' still to come' if day else ''} is likely about "
        f"{date_of(season, when.median)}{'' if first == last else f' ({first} to {last})'}, "
        f"with {fish(size.median)} fish ({span(*size[1:])})"
    )
    pounds = numbers.weight_of(season, parts, day).of(*size)
    if isnan(pounds.forecast):
        return f"{text}."
    return f"{text}, or {fish(pounds.forecast)} pounds{'' if isnan(pounds.upper) else f' ({span(*pounds[1:])})'}."


def over_capacity(season: Season, parts: Parts, day: int, capacity: float, in_pounds: bool) -> str:
    in_fish = capacity / numbers.weight_of(season, parts, day).pounds if in_pounds else capacity
    percent, days = landings(season, parts, day).over(in_fish)
    text = (
        f"The chance that a day's catch in {_where(parts)} exceeds {fish(capacity)} "
        f"{'pounds' if in_pounds else 'fish'}{f' after {date_of(season, day)}' if day else ''} is {chance(percent)}."
    )
    if not days.upper:
        return text
    likely = counted(int(days.median), "such day") if days.median else "no such day"
    return f"{text} Expect {likely} ({level_label(parts.catch.level)} {days.lower:.0f} to {days.upper:.0f})."
