"""How forecasts made this way would have fared."""

import streamlit as st

from forecast_core import sentences, track_record
from forecast_core.dataset import ISSUED
from forecast_core.figures import hindcasts as figures
from forecast_core.glossary import TERMS
from forecast_core.methods import settings_read
from forecast_core.nodes import WHOLE
from forecast_core.pipeline import SAMPLED_YEARS
from forecast_core.settings import CORRECTIONS
from forecast_core.tables import hindcasts as tables
from forecast_core.tables import ranges
from pages.common import address, controls, frame, show

result = frame.forecast()

places = {node.label: node for node in tables.scored_places(result)}
covered = {str(year): str(year) for year in track_record.record(result, WHOLE).covered}
if not covered:
    if "sampled_hindcasts" in settings_read(result.method):
        show.headline("This method's hindcasts take a fit for every river and year, so they run on request.")
        show.text("The State-space page hindcasts one river at a time.")
        st.button(
            f"Hindcast {SAMPLED_YEARS} years of every river",
            on_click=address.put,
            args=("sampled_hindcasts", SAMPLED_YEARS),
        )
    else:
        show.headline("These data are too short for any hindcast yet.")
    st.stop()
with st.container(horizontal=True, vertical_alignment="bottom"):
    node = places[controls.choose("Where", "where", {label: label for label in places}, width=260)]
    first = int(controls.choose("From", "from", covered, str(result.year - track_record.RECENT_YEARS), width=110))
    last = int(controls.choose("To", "to", {y: y for y in covered if int(y) >= first}, max(covered), width=110))
    percent = (
        controls.choose("Errors in", "unit", {"fish": "Fish", "percent": "Percent"}, buttons=True, help=TERMS["Error"])
        == "percent"
    )
years = range(first, last + 1)

show.headline(sentences.track_record(track_record.record(result, node).within(years), node))
show.text(
    "A hindcast is a forecast for a past year, made from only the years before it.", "Below zero, it was too low."
)
show.chart(figures.errors, result, node, years, percent)

parts = {
    "scores": "Scores",
    "windows": "Windows",
    "corrections": "Corrections",
    "ranges": "Ranges",
    "tables": "Every river and year",
}
part = controls.tabs("record", parts)
if part == "scores":
    show.table(tables.windows, result, node, years)
    if result.dataset.named(ISSUED):
        show.table(tables.against_issued, result, node, years)
    show.table(ranges.held, result, node, years)
elif part == "windows":
    show.chart(figures.windows, result, node, years, percent)
    show.table(tables.windows, result, node, years)
elif part == "corrections":
    kinds = {kind: label for kind, label in CORRECTIONS.items() if kind != "none"}
    kind = controls.choose("Error model", "error_model", kinds, result.settings.correction, buttons=True)
    show.text(f"Fitted here to {node.label} alone. The forecast itself is corrected one whole side at a time.")
    show.chart(figures.error_model, result, node, years, kind)
    show.chart(figures.left_after, result, node, years, percent, kind)
    show.table(tables.corrections, result, node, years)
elif part == "ranges":
    show.chart(figures.against_actuals, result, node, years)
    show.table(ranges.held_by_method, result, node, years)
else:
    show.table(tables.by_place, result, years)
    show.table(tables.by_year, result, node, years)
