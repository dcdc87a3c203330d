"""The run through the season: its size and timing, each river's goal, the day's counts, and the record."""

import streamlit as st

from forecast_core.analysis.in_season_record import record
from forecast_core.errors import InputError
from forecast_core.inseason.season import Season, counted_years, current_year, follow, without_waiting
from forecast_core.present.figures import in_season as figures
from forecast_core.present.sentences import in_season as sentences
from forecast_core.present.tables import in_season as tables
from pages.common import address, controls, daily_entry, frame, season_day, show, steps

SECTIONS = {"run": "The run", "add": "Add counts", "record": "Record"}


def chosen_season(view: frame.View) -> tuple[Season, dict[str, str], str]:
    """With the seasons on offer and the default one, which is the sidebar's year if that has daily counts."""
    years = sorted({current_year(view.dataset), *counted_years(view.dataset)}, reverse=True)
    offered = {str(year): str(year) for year in years}
    default = str(view.settings.year if view.settings.year in years else years[0])
    chosen = address.choices().get("season", default)
    year = int(chosen if chosen in offered else default)
    settings = steps.noted(without_waiting, view.dataset, view.settings, year)
    return steps.noted(follow, view.dataset, settings, year), offered, default


def show_record(view: frame.View, season: Season) -> None:
    found = record(view.dataset, without_waiting(view.dataset, view.settings))
    show.headline(sentences.record_headline(season, found) if found else "No past season can be replayed yet.")
    controls.tabs("section", SECTIONS)
    if found:
        stamp = sentences.stamp(found.seasons[0], with_year=False)
        show.chart(figures.record_by_date, season, found, source=stamp)
        show.table(tables.record_by_date, season, found, source=stamp)
        if any(stock.goal_lower or stock.goal_upper for stock in view.dataset.stocks):
            show.table(tables.goal_record_by_date, season, found, source=stamp)


view = frame.current()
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
