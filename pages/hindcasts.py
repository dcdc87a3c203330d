"""How forecasts made this way would have fared."""

import streamlit as st

from forecast_core.display.glossary import TERMS
from forecast_core.engine.summary import scored_places
from forecast_core.settings import CORRECTIONS
from forecast_core.topics.goals.numbers import has_goals
from forecast_core.topics.hindcasts.exhibits import (
    against_actuals,
    against_issued,
    by_place,
    by_year,
    corrected_errors,
    corrections,
    error_model_chart,
    errors_chart,
    held_by_method,
    odds_against_outcomes,
    ranges_held,
    reliability,
    shortfalls_against_outcomes,
    windows,
    windows_chart,
)
from forecast_core.topics.hindcasts.numbers import RECENT_YEARS, hindcast_record, hindcast_years, records_as_issued
from forecast_core.topics.hindcasts.sentences import odds_record, partly_counted, track_record_headline
from pages.state import address
from pages.widgets import controls, frame, show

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
    percent = (
        controls.choose("Errors in", "unit", {"fish": "Fish", "percent": "Percent"}, buttons=True, help=TERMS["Error"])
        == "percent"
    )
years = range(first, last + 1)

show.headline(track_record_headline(hindcast_record(result, aggregate).within(years), aggregate))
show.text(
    "A hindcast is a forecast for a past year, made from only the years before it.",
    "Below zero, it was too low.",
    partly_counted(result, aggregate, years),
)
show.chart(errors_chart, result, aggregate, years, percent)

parts = {
    "scores": "Scores",
    "windows": "Windows",
    "corrections": "Corrections",
    "ranges": "Ranges",
    "odds": "Odds",
    "tables": "Every river and year",
}
part = controls.tabs("record", parts)
if part == "scores":
    show.table(windows, result, aggregate, years)
    if records_as_issued(result, aggregate):
        show.table(against_issued, result, aggregate, years)
    show.table(ranges_held, result, aggregate, years)
elif part == "windows":
    show.chart(windows_chart, result, aggregate, years, percent)
    show.table(windows, result, aggregate, years)
elif part == "corrections":
    show.table(corrections, result, aggregate, years)
    kinds = {kind: label for kind, label in CORRECTIONS.items() if kind != "none"}
    kind = controls.choose("Error model", "error_model", kinds, result.settings.correction, buttons=True)
    show.chart(corrected_errors, result, aggregate, years, percent, kind)
    show.text(
        "To show how this correction works, the chart below fits it to the errors of this one place.",
        "The forecast, and everything above, is corrected one whole side at a time.",
    )
    show.chart(error_model_chart, result, aggregate, years, kind)
elif part == "ranges":
    show.chart(against_actuals, result, aggregate, years)
    show.table(held_by_method, result, aggregate, years)
elif part == "odds":
    if sentence := odds_record(result, aggregate, years):
        show.text(sentence)
        show.chart(reliability, result, aggregate, years)
        show.text(
            "Each hindcast says, for any number of fish, how likely the run is to fall below it.",
            "Points under the dotted line mean that runs were larger than the odds said, and points over it smaller.",
        )
        if has_goals(result, aggregate):
            show.table(shortfalls_against_outcomes, result, aggregate, years)
        show.table(odds_against_outcomes, result, aggregate, years)
    else:
        show.text("No hindcast of these years has a range, so there are no odds to check.")
else:
    show.table(by_place, result, years)
    show.table(by_year, result, aggregate, years)
