"""The run through the season, in words."""

from __future__ import annotations

import numpy as np

from forecast_core.data.daily import day_and_month
from forecast_core.display.stamp import Stamp, data_label
from forecast_core.formatting import against, fish, level_label, span, spans
from forecast_core.inseason.caveats import alerts_on, doubt, notes_on
from forecast_core.inseason.paths import Interval, outlook
from forecast_core.inseason.priors import ON_SHOW, agency_starts, start_of
from forecast_core.inseason.season import Estimate, Season
from forecast_core.inseason.timing import usual_timing
from forecast_core.notes import Kind, Note, Severity
from forecast_core.settings import CORRECTIONS
from forecast_core.topics.in_season.numbers import SeasonRecord, corrected_start

USUAL_CURVE = "The usual curve is a run of the preseason size, at the timing of recent seasons."
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def stamp(season: Season, day: int = 0, with_year: bool = True) -> Stamp:
    start = started.words if (started := start_of(season.result, season.year)) else "earlier seasons"
    when = f"{season.year} in season" if with_year else "In season"
    return Stamp(data_label(season.dataset), f"{when}, from {start}", *alerts_on(season, day))


def date_of(season: Season, day: float) -> str:
    return day_and_month(season.date(day))


def cautions(season: Season, day: int) -> list[Note]:
    return [note for note in notes_on(season, day) if note.severity > Severity.INFO and note.kind != Kind.SIMULATED]


def background(season: Season, day: int) -> list[Note]:
    """The day's other notes, but for the one on simulated data, which every stamp carries."""
    return [note for note in notes_on(season, day) if note.severity == Severity.INFO and note.kind != Kind.SIMULATED]


def late_counts(season: Season, day: int) -> str:
    """The notes on places whose counts are old or missing, to go under a table."""
    kinds = Kind.OUT_OF_DATE, Kind.LEFT_OUT
    return " ".join(note for note in notes_on(season, day) if note.subject and note.kind in kinds)


def headline(season: Season, day: int) -> str:
    if warning := doubt(season, day):
        return warning
    total = season.total
    size = with_range(total, day)
    if not season.has_counts(day):
        peak = day_and_month(usual_timing(season.dataset, season.year)["peak"].iloc[-1])
        return f"The {season.year} run should peak about {peak} and bring {size} inshore."
    when, ahead = f"On {date_of(season, day)} {season.year}", outlook(season, total, day)
    if not ahead.telling:
        return f"{when} the run is heading for {size}, and it is too soon to tell its timing."
    return f"{when} the run is about {early_or_late(ahead.days_late.median)} and heading for {size}."


def with_range(estimate: Estimate, day: int) -> str:
    """A forecast and its range, such as "52.1 million (46.0 to 60.3)"."""
    middle, limits = fish(estimate.forecast[day]), span(estimate.lower[day], estimate.upper[day])
    in_millions = fish(estimate.lower[day]).endswith(" million") and limits.endswith(" million")
    return f"{middle} ({limits.removesuffix(' million') if in_millions else limits})"


def early_or_late(days_late: float, words: bool = True) -> str:
    """A run's timing, such as "three days late"."""
    days = abs(round(days_late))
    if not days:
        return "on time"
    count = _NUMBERS[days] if words and days < len(_NUMBERS) else str(days)
    return f"{count} {'day' if days == 1 else 'days'} {'late' if days_late > 0 else 'early'}"


def details(season: Season, day: int) -> list[str]:
    total, ahead = season.total, outlook(season, season.total, day)
    ranges = f"The figures in brackets are {level_label(total.level)}s."
    ranges = " ".join(filter(None, [ranges, _start(season), _unadjusted(season)]))
    if not season.has_counts(day):
        return [f"This is the preseason forecast, brought inshore. No counts for {season.year} are in yet.", ranges]
    if doubt(season, day):
        return ["An editor can fix, remove or confirm these counts under Add counts."]
    sentences = [
        f"The forecast is {against(total.forecast[day], total.forecast[0])} the preseason "
        f"{fish(total.forecast[0])}. Both are of the inshore run, which is the catch plus escapement.",
        f"Expect a run of {_fish_range(ahead.next_3_days)} in the next three days, "
        f"and {_fish_range(ahead.next_7_days)} in seven.",
        _peak(season, ahead.peak, day),
    ]
    if ahead.telling and round(ahead.days_late.lower) != round(ahead.days_late.upper):
        sentences.append(
            f"The run may prove from {early_or_late(ahead.days_late.lower)} to {early_or_late(ahead.days_late.upper)}."
        )
    return [*sentences, ranges]


def _start(season: Season) -> str | None:
    """Which preseason forecast the season starts from, wherever there could be more than one."""
    result, year = season.result, season.year
    if result is None or (start := start_of(result, year)) is None:
        return None
    chosen, text = result.settings.start_from, f"The season starts from {start.words}"
    if chosen in agency_starts(result, year):
        return f"{text}, with the spread of the {result.method.label} method."
    if chosen not in (None, ON_SHOW):
        return f"{text}, since the data have no {year} forecast by {chosen} of every river or of the total."
    return f"{text}." if season.dataset.issue_for(year) else None


def _unadjusted(season: Season) -> str | None:
    if not (season.result and (runs := corrected_start(season))):
        return None
    (adjusted, unadjusted), correction = map(fish, runs), CORRECTIONS[str(season.result.settings.correction)]
    return f"The whole preseason run is {adjusted} with the {correction} correction, and {unadjusted} unadjusted."


def starts_on_offer(season: Season) -> dict[str, str]:
    """The values of `start_from` that the season allows, with their labels. The first, "", is the default."""
    if season.result is None or start_of(season.result, season.year) is None:
        return {}
    offered = {"": "Runcast's forecast"}
    if (issue := season.dataset.issue_for(season.year)) and not issue.after_season:
        offered = {"": "The issued forecast", ON_SHOW: "The sidebar's settings"}
    return offered | {agency: start.words for agency, start in agency_starts(season.result, season.year).items()}


def _fish_range(interval: Interval) -> str:
    return f"{fish(interval.median)} ({span(interval.lower, interval.upper)})"


def _peak(season: Season, peak: Interval, day: int) -> str:
    verb = "probably came" if round(peak.median) < day else "is likely"
    first, last = date_of(season, peak.lower), date_of(season, peak.upper)
    limits = "" if first == last else f" ({first} to {last})"
    return f"The peak {verb} about {date_of(season, peak.median)}{limits}."


def what_came(season: Season) -> str | None:
    actual = season.actual(season.total.place)
    if np.isnan(actual):
        return None
    return f"This replay uses only what was known on the day. The {season.year} inshore run came to {fish(actual)}."


def effect_of_counts(before: Season | None, after: Season) -> str:
    """What new counts do to the latest forecast."""
    if not (day := after.last_report):
        return "The forecast does not change until there are counts of catch or escapement."
    if withheld := doubt(after, day):
        return withheld
    now = f"With these counts, the forecast on {date_of(after, day)} {after.year} is {with_range(after.total, day)}."
    return f"{now} It was {fish(before.total.forecast[before.last_report])}." if before else now


def record_headline(season: Season, record: SeasonRecord | None) -> str:
    if record is None:
        return "No past season can be replayed yet."
    last = record.days[-1]
    years, before = spans(record.years), f"{record.mape[0]:.0f}%"
    if (first := record.first_helpful_day) is None:
        return f"In {years} the daily counts did little to cut the preseason forecast's average miss of {before}."
    later = min(first + 7, last)
    return (
        f"In {years} the counts added little before {date_of(season, first)}. By {date_of(season, later)} "
        f"they had cut the average miss from {before} to {record.mape[later]:.0f}%."
    )
