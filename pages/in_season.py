"""The run through the season: its size and timing, each river's goal, the day's counts, and the record."""

import streamlit as st

from forecast_core.errors import InputError
from forecast_core.inseason.season import Season, counted_years, current_year, follow, without_waiting
from forecast_core.topics.in_season import sentences as in_season_sentences
from forecast_core.topics.in_season.exhibits import goal_record_by_date, record_by_date, record_chart
from forecast_core.topics.in_season.numbers import season_record
from forecast_core.topics.in_season.sentences import record_headline
from pages.parts.in_season import daily_entry, season_day
from pages.state import address
from pages.state import view as state_view
from pages.state.view import current
from pages.widgets import controls, show

SECTIONS = {"run": "The run", "add": "Add counts", "record": "Record"}


def chosen_season(view: state_view.View) -> tuple[Season, dict[str, str], str]:
    """With the seasons on offer and the default one, which is the sidebar's year if that has daily counts."""
    years = sorted({current_year(view.dataset), *counted_years(view.dataset)}, reverse=True)
    offered = {str(year): str(year) for year in years}
    default = str(view.settings.year if view.settings.year in years else years[0])
    chosen = address.choices().get("season", default)
    year = int(chosen if chosen in offered else default)
    settings = without_waiting(view.dataset, view.settings, year)
    return follow(view.dataset, settings, year), offered, default


def show_record(view: state_view.View, season: Season) -> None:
    found = season_record(view.dataset, without_waiting(view.dataset, view.settings))
    show.headline(record_headline(season, found) if found else "No past season can be replayed yet.")
    controls.tabs("section", SECTIONS)
    if found:
        stamp = in_season_sentences.stamp(found.seasons[0], with_year=False)
        show.chart(record_chart, season, found, source=stamp)
        show.table(record_by_date, season, found, source=stamp)
        if any(stock.goal_lower or stock.goal_upper for stock in view.dataset.stocks):
            show.table(goal_record_by_date, season, found, source=stamp)


view = current()
try:
    season, seasons, default_season = chosen_season(view)
except InputError as refusal:
    show.headline("The run cannot be followed through the season yet.")
    st.info(show.plain(refusal))
    daily_entry.draw(view)
else:
    section = address.choices().get("section")
    if section == "record":
        show_record(view, season)
    elif section == "add":
        show.headline("Add the day's catch and escapement.")
        controls.tabs("section", SECTIONS)
        daily_entry.draw(view)
    else:
        season_day.draw(season, seasons, default_season, SECTIONS)
