"""One season as it stood on one day, with the slider that replays it."""

import datetime
from collections.abc import Mapping

import streamlit as st

from forecast_core.data import daily
from forecast_core.inseason.season import Season
from forecast_core.settings import DECLARATIONS
from forecast_core.topics import in_season
from forecast_core.topics.in_season.numbers import charted, opening_day, replay_days
from forecast_core.topics.in_season.sentences import starts_on_offer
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
    show.blocks(in_season.headline(season, day))
    controls.tabs("section", sections)
    places, place = charted(season), season.total
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.choose("Season", "season", seasons, default_season, width=110)
        if len(starts := starts_on_offer(season)) > 1:
            controls.choose("Start from", "start_from", starts, width=220, help=DECLARATIONS["start_from"].help)
        if day and len(places) > 1:
            place = places[controls.choose("Cards and charts of", "place", {name: name for name in places}, width=220)]
        if len(days) > 1:
            _slider(season, days, day)
        elif not day and (past := [year for year in seasons if int(year) < season.year]):
            st.button(f"Replay {past[0]}", on_click=address.put, args=("season", past[0]), icon=":material/replay:")
    show.blocks(in_season.key_figures(season, place, day))
    if charts := list(in_season.charts(season, place, day)):
        for column, chart in zip(st.columns(len(charts)), charts, strict=True):
            with column:
                show.blocks([chart])
    show.blocks(in_season.details(season, day), in_season.by_place(season, day))


def _chosen_day(season: Season, days: range) -> int:
    """The day in the address, or 0 without counts. It is held as month and day, to survive a change of season."""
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
