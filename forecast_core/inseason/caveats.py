"""What a reader of an in-season forecast must know."""

from __future__ import annotations

from collections.abc import Iterator

from forecast_core.data import count_checks
from forecast_core.data.daily import day_and_month
from forecast_core.engine.caveats import SIMULATED
from forecast_core.formatting import listed
from forecast_core.inseason.counts import MIN_SEASONS, Place
from forecast_core.inseason.season import Season
from forecast_core.notes import Kind, Note, Severity

_MISSING_SHARE = 0.05  # a count's absence is worth a note once this share of it usually came in the days it lacks
_STALE_DAYS, _STALE_SHARE = 2, 0.01  # a river is this far behind its district, on days that usually bring this share


def alerts_on(season: Season, day: int) -> tuple[Note, ...]:
    """The alerts on the counts that were known by `day`, and those of the preseason forecast."""
    alerts = tuple(note for note in _on_counts(season, day) if note.severity == Severity.ALERT)
    if (result := season.result) and result.year == season.year:
        alerts += tuple(note for note in result.alerts if note not in result.count_alerts)
    return alerts


def doubt(season: Season, day: int) -> str | None:
    """What a headline says in place of the forecast, where a likely slip makes that worthless."""
    grave = [finding.date for finding in count_checks.findings(season.dataset, season.year, day) if finding.grave]
    if not grave:
        return None
    dates = listed(map(day_and_month, dict.fromkeys(grave)), 3)
    return f"The {season.year} in-season forecast cannot be trusted until the counts of {dates} are checked."


def notes_on(season: Season, day: int) -> tuple[Note, ...]:
    notes = [SIMULATED] if season.dataset.simulated else []
    notes += [*alerts_on(season, day), *(note for note in _on_counts(season, day) if note.severity < Severity.ALERT)]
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
    if weirs := [place.name for place in followed if all(series.continuous for series in place.series)]:
        text = f"Only escapement is counted daily for {listed(weirs)}, so the run here leaves out any catch."
        notes.append(Note(text, Kind.ASSUMPTION))
    if last := int(season.total.place.last_report[season.index, day]):
        notes += [*_about_gaps(season, day, last), *_about_stale_rivers(season, day)]
        if revision := season.counts.revision(season.year):
            text = (
                f"Totals reported on the day have run about {revision:.0%} below the revised ones. "
                "The upper end of each range allows for that."
            )
            notes.append(Note(text, Kind.RANGE))
    return tuple(notes)


def _on_counts(season: Season, day: int) -> tuple[Note, ...]:
    return count_checks.notes(season.dataset, season.year, day)


def _about_gaps(season: Season, day: int, last: int) -> list[Note]:
    notes = []
    if last < day and not season.ended:
        text = f"The latest counts are for {day_and_month(season.date(last))}."
        notes.append(Note(text, Kind.OUT_OF_DATE, Severity.WARNING))
    if behind := [
        district.name for district in season.districts if _uncounted(season, district.place, last) > _MISSING_SHARE
    ]:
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


def _about_stale_rivers(season: Season, day: int) -> Iterator[Note]:
    for district in season.districts:
        latest = district.place.last_report[season.index, day]
        for river in season.counts.rivers_of(district.place):
            own = river.last_report[season.index, day]
            if own and latest - own >= _STALE_DAYS and len(season.counts.earlier(river, season.year)):
                usual = season.counts.usual_curve(river, season.year)
                if usual[latest] - usual[own] > _STALE_SHARE:
                    text = (
                        f"The escapement of {river.name} is counted only to {day_and_month(season.date(own))}, "
                        f"{latest - own} days before the latest count of its district."
                    )
                    yield Note(text, Kind.OUT_OF_DATE, Severity.WARNING, river.name)


def _uncounted(season: Season, place: Place, day: int) -> float:
    """The share of the usual count that came, up to `day`, on days that this season lacks."""
    if not len(earlier := season.counts.earlier(place, season.year)):
        return 0.0
    missed = place.curve[earlier, day] - place.as_reported_in(season.index, earlier)[:, day]
    return float(season.counts.weights(earlier) @ (missed / place.final[earlier]))
