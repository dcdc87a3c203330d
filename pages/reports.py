"""The five published forecasts, recomputed beside their printed figures."""

from functools import partial

import streamlit as st

from forecast_core.engine import summary
from forecast_core.reading import report_data
from forecast_core.reports import REPORTS, checks, estimators
from pages.parts import reports
from pages.state import address
from pages.state.view import current
from pages.widgets import controls, notices, river_choice, show

view = current()

key = controls.choose(
    "Report", "report", {key: report.worksheet.title for key, report in REPORTS.items()}, buttons=True
)
report = REPORTS[key]
answer, edited = reports.answer(report.worksheet), reports.is_edited(report.worksheet)
source = report.stamp(edited)

show.headline(("With your edits: " if edited else "") + answer.sentence)
show.text(
    f"From {report.citation}.", report.not_printed, "These are the report's own figures, whichever data set is open."
)
reports.chart(answer, source)
reports.tables(source, answer.tables[0])
show.notes([*(() if edited else answer.disagreements), *answer.warnings])

if report.dataset:
    with st.container(horizontal=True):
        if st.button("Open this data set with the report's model", type="primary"):
            address.switch_data(report.dataset)
            for name, value in report_data.settings_of(report.dataset).items():
                address.put(name, value)
            st.switch_page("pages/forecast.py")
        st.download_button(
            "Download it as a template",
            partial(report_data.template, report.dataset),
            f"{report.dataset}.csv",
            "text/csv",
            on_click="ignore",
            help="Put your own stocks and counts in its rows, and upload it on the Data page.",
        )

if (fold := controls.folded("Edit the inputs", "report_inputs")).open:
    with fold:
        reports.editors(report.worksheet)
        if edited:
            show.text(f"With your edits: {answer.sentence}")
if len(answer.tables) > 1 and (fold := controls.folded("More detail", "report_detail")).open:
    with fold:
        reports.tables(source, *answer.tables[1:])
if (fold := controls.folded("Check the report's other figures", "report_checks")).open:
    with fold:
        found = report.checks()
        show.text(checks.tally(found))
        reports.tables(report.stamp(edited=False), checks.checks_table(found))

if report.tools:
    st.markdown("#### With your own numbers")
for tool in report.tools:
    if (fold := controls.folded(tool.title, tool.title)).open:
        with fold:
            reports.editors(tool, clearable=True)
            reports.whole(reports.answer(tool), report.stamp(reports.is_edited(tool)))
if key == "egegik" and (fold := controls.folded("Compare estimators for a river of the current data", "rivals")).open:
    with fold:
        notices.about_the_data(view)
        result = view.forecast()
        with st.container(horizontal=True):
            river = river_choice.river(summary.forecast_rivers(result), result.year)
            age = river_choice.age(summary.major_ages(result, river), summary.leading_age(result, river), buttons=True)
        reports.whole(estimators.of_river(result, river, age), result)
