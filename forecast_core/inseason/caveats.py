"""What a reader of an in-season forecast must know."""

from __future__ import annotations

from forecast_core.data.daily import day_and_month
from forecast_core.engine.caveats import SIMULATED
from forecast_core.formatting import listed
from forecast_core.inseason.counts import MIN_SEASONS, Place
from forecast_core.inseason.season import Season
from forecast_core.notes import Kind, Note, Severity

_MISSING_SHARE = 0.05  # a count's absence is worth a note once this share of it usually came in the days it lacks


def notes_on(season: Season, day: int) -> tuple[Note, ...]:
    notes = [SIMULATED] if season.dataset.simulated else []
    if season.result and season.result.year == season.year:
        notes += season.result.alerts
    followed = [estimate.place for estimate in season.districts]
    if short := [place.name for place in season.counts.districts if place not in followed]:
        text = f"The total leaves out {listed(short)}, with fewer than {MIN_SEASONS} complete seasons of daily counts."
        notes.append(Note(text, Kind.LEFT_OUT, Severity.ALERT))
    if season.without_preseason:
        text = (
            f"There is no preseason forecast for {listed(season.without_preseason)} in {season.year}, "
            "so the update starts from the counts of earlier seasons."
        )
        notes.append(Note(text, Kind.FALLBACK, Severity.WARNING))
    if weirs := [place.name for place in followed if all(each.continuous for each in place.series)]:
        text = f"Only escapement is counted daily for {listed(weirs)}, so the run here leaves out any catch."
        notes.append(Note(text, Kind.ASSUMPTION))
    if last := int(season.total.place.last_report[season.index, day]):
        notes += _about_gaps(season, day, last)
        if revision := season.counts.revision(season.year):
            text = (
                f"Totals reported on the day have run about {revision:.0%} below the revised ones. "
                "The upper end of each range allows for that."
            )
            notes.append(Note(text, Kind.RANGE))
    return tuple(notes)


def _about_gaps(season: Season, day: int, last: int) -> list[Note]:
    notes = []
    if last < day and not season.ended:
        text = f"The latest counts are for {day_and_month(season.date(last))}."
        notes.append(Note(text, Kind.OUT_OF_DATE, Severity.WARNING))
    if behind := [each.name for each in season.districts if _uncounted(season, each.place, last) > _MISSING_SHARE]:
        text = (
            f"Some counts are missing for {listed(behind)}. The forecast allows for those fish, and the run to date "
            "does not. Give cumulative counts, or a zero for each day with no fishing."
        )
        notes.append(Note(text, Kind.DOUBTFUL_DATA, Severity.WARNING))
    for district in season.districts:
        rivers = season.counts.rivers_of(district.place)
        reported = [river for river in rivers if river.last_report[season.index, last]]
        silent = [river.name for river in rivers if river not in reported and _uncounted(season, river, last) > 0.25]
        if reported and silent:
            text = (
                f"There is no escapement count for {listed(silent)}. Unless the district's own count includes those "
                f"fish, the run of {district.name} leaves them out."
            )
            notes.append(Note(text, Kind.LEFT_OUT, Severity.WARNING, district.name))
    return notes


def _uncounted(season: Season, place: Place, day: int) -> float:
    """The share of the usual count that came, up to `day`, on days that this season lacks."""
    if not len(earlier := season.counts.earlier(place, season.year)):
        return 0.0
    missed = place.curve[earlier, day] - place.as_reported_in(season.index, earlier)[:, day]
    return float(season.counts.weights(earlier) @ (missed / place.final[earlier]))
