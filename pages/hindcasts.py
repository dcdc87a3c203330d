"""How forecasts made this way would have fared, and how those that were issued did."""

import streamlit as st

from forecast_core.display.glossary import TERMS
from forecast_core.engine.summary import scored_places
from forecast_core.settings import CORRECTIONS
from forecast_core.topics import hindcasts
from forecast_core.topics.hindcasts.numbers import RECENT_YEARS, hindcast_record, hindcast_years
from pages.parts import review
from pages.state import address
from pages.state.view import current
from pages.widgets import controls, frame, show

UNITS = {"fish": "Fish", "percent": "Percent"}
PARTS = {
    "scores": "Scores",
    "windows": "Windows",
    "corrections": "Corrections",
    "ranges": "Ranges",
    "odds": "Odds",
    "tables": "Every river and year",
}

if review.is_chosen(dataset := current().dataset):
    review.draw(dataset)
    st.stop()
result = frame.forecast()

places = {aggregate.label: aggregate for aggregate in scored_places(result)}
covered = {str(year): str(year) for year in hindcast_years(result)}
if not covered:
    if on_request := result.method.hindcasts_on_request:
        show.headline("This method's hindcasts take a fit for every river and year, so they run on request.")
        show.text("The State-space page hindcasts one river at a time.")
        st.button(
            f"Hindcast {on_request.usual_years} years of every river",
            on_click=address.put,
            args=(on_request.setting, on_request.usual_years),
        )
    else:
        show.headline("These data are too short for any hindcast yet.")
    st.stop()
with st.container(horizontal=True, vertical_alignment="bottom"):
    aggregate = places[controls.choose("Where", "where", {label: label for label in places}, width=260)]
    first = int(controls.choose("From", "from", covered, str(result.year - RECENT_YEARS), width=110))
    last = int(controls.choose("To", "to", {y: y for y in covered if int(y) >= first}, max(covered), width=110))
    unit = controls.choose("Errors in", "unit", UNITS, buttons=True, help=TERMS["Error"])
years, percent = range(first, last + 1), unit == "percent"

if not len(hindcast_record(result, aggregate).within(years).covered):
    show.blocks(hindcasts.unscored_years(result, aggregate, years))
    st.stop()
show.blocks(hindcasts.overview(result, aggregate, years, percent))
match controls.tabs("record", PARTS):
    case "scores":
        show.blocks(hindcasts.scores(result, aggregate, years))
    case "windows":
        show.blocks(hindcasts.windows(result, aggregate, years, percent))
    case "corrections":
        show.blocks(hindcasts.corrections(result, aggregate, years))
        kinds = {kind: label for kind, label in CORRECTIONS.items() if kind != "none"}
        kind = controls.choose("Error model", "error_model", kinds, result.settings.correction, buttons=True)
        show.blocks(hindcasts.one_correction(result, aggregate, years, percent, kind))
    case "ranges":
        show.blocks(hindcasts.ranges(result, aggregate, years))
    case "odds":
        show.blocks(hindcasts.odds_checked(result, aggregate, years))
    case "tables":
        show.blocks(hindcasts.every_place_and_year(result, aggregate, years))
