"""One season as it stood on one day, with the slider that replays it."""

import datetime
from collections.abc import Mapping

import streamlit as st

from forecast_core.data import daily
from forecast_core.inseason.caveats import notes_on
from forecast_core.inseason.season import Estimate, Season
from forecast_core.notes import Kind, Severity
from forecast_core.topics.in_season import sentences as in_season_sentences
from forecast_core.topics.in_season.exhibits import (
    arrival,
    arrival_chart,
    districts,
    escapement,
    forecast_by_day,
    label,
    run_to_date,
)
from forecast_core.topics.in_season.numbers import charted, opening_day, replay_days
from forecast_core.topics.in_season.sentences import USUAL_CURVE, headline, key_figures, what_came
from pages.state import address
from pages.widgets import controls, frame, show


def draw(season: Season, seasons: Mapping[str, str], default_season: str, sections: Mapping[str, str]) -> None:
    """A change of day or of chart redraws this alone, without the navigation and the sidebar."""
    drawn_for = _other_choices()

    @st.fragment
    def part() -> None:
        if _other_choices() != drawn_for:
            st.rerun()
        address.publish()
        show.start_page()
        with frame.guarded():
            _draw(season, seasons, default_season, sections)

    part()


def _other_choices() -> dict[str, str]:
    return {name: value for name, value in address.choices().items() if name not in ("day", "place")}


def _draw(season: Season, seasons: Mapping[str, str], default_season: str, sections: Mapping[str, str]) -> None:
    days = replay_days(season)
    day = _chosen_day(season, days)
    show.headline(headline(season, day))
    controls.tabs("section", sections)
    places, place_name = _places(season), label(season.total)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.choose("Season", "season", seasons, default_season, width=110)
        if day and len(places) > 1:
            place_name = controls.choose("Chart", "place", {name: name for name in places}, width=220)
        if len(days) > 1:
            _slider(season, days, day)
        elif not day and (past := [year for year in seasons if int(year) < season.year]):
            st.button(f"Replay {past[0]}", on_click=address.put, args=("season", past[0]), icon=":material/replay:")
    # One container whatever it holds, so that the charts keep their places as the slider moves.
    with st.container():
        if season.has_counts(day):
            show.key_figures(*key_figures(season, day))
        notes = [note for note in notes_on(season, day) if note.kind != Kind.SIMULATED]
        show.notes(note for note in notes if note.severity > Severity.INFO)
    stamp = in_season_sentences.stamp(season)
    background = (note for note in notes if note.severity == Severity.INFO)
    details = (*in_season_sentences.details(season, day), what_came(season), *background)
    if day:
        place = _place(season, place_name)
        for column, chart in zip(st.columns(2), (run_to_date, forecast_by_day), strict=True):
            with column:
                show.chart(chart, season, place, day, source=stamp)
        show.text(*details, USUAL_CURVE)
        show.table(districts, season, day, source=stamp)
    else:
        show.text(*details)
        show.chart(arrival_chart, season, source=stamp)
        show.table(arrival, season, source=stamp)
    show.table(escapement, season, day, source=stamp)


def _places(season: Season) -> dict[str, Estimate]:
    return {label(each): each for each in charted(season)}


def _place(season: Season, name: str) -> Estimate:
    return _places(season).get(name, season.total)


def _chosen_day(season: Season, days: range) -> int:
    """0 if the season has no counts. The address holds the month and day, so that they survive a change of season."""
    if not days:
        return 0
    try:
        day = daily.day_number(datetime.date.fromisoformat(f"2000-{address.choices().get('day')}"))
    except ValueError:
        day = opening_day(season)
    return min(max(day, days[0]), days[-1])


def _slider(season: Season, days: range, day: int) -> None:
    def store(date: datetime.date) -> None:
        address.put("day", f"{date:%m-%d}")

    first, last = season.date(days[0]), season.date(days[-1])
    controls.bound(st.slider, f"day_{first}_{last}", season.date(day), store, "Date", first, last, format="D MMM")
