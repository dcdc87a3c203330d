"""The run through the season: its size and timing, each river's goal, the day's counts, and the record."""

import streamlit as st

from forecast_core.errors import InputError
from forecast_core.inseason.season import Season, counted_years, current_year, follow, without_waiting
from forecast_core.topics import in_season
from forecast_core.topics.in_season.numbers import season_record
from pages.parts.in_season import daily_entry, season_day
from pages.state import address
from pages.state.view import View, current
from pages.widgets import controls, show

SECTIONS = {"run": "The run", "add": "Add counts", "record": "Record"}


def chosen_season(view: View) -> tuple[Season, dict[str, str], str]:
    """The season to show, those on offer, and the default, which is the sidebar's year if that has daily counts."""
    years = sorted({current_year(view.dataset), *counted_years(view.dataset)}, reverse=True)
    offered = {str(year): str(year) for year in years}
    default = str(view.settings.year if view.settings.year in years else years[0])
    chosen = address.choices().get("season", default)
    year = int(chosen if chosen in offered else default)
    settings = without_waiting(view.dataset, view.settings, year)
    return follow(view.dataset, settings, year), offered, default


view = current()
try:
    season, seasons, default_season = chosen_season(view)
except InputError as refusal:
    show.headline("The run cannot be followed through the season yet.")
    st.info(show.plain(refusal))
    if view.has_forms:
        daily_entry.draw(view)
else:
    if not view.has_forms:
        del SECTIONS["add"]
    section = address.choices().get("section")
    if section == "record":
        record = season_record(view.dataset, without_waiting(view.dataset, view.settings))
        show.blocks(in_season.record_headline(season, record))
        controls.tabs("section", SECTIONS)
        show.blocks(in_season.past_seasons(season, record))
    elif section == "add" and view.has_forms:
        show.headline("Add the day's catch and escapement.")
        controls.tabs("section", SECTIONS)
        daily_entry.draw(view)
    else:
        season_day.draw(season, seasons, default_season, SECTIONS)
