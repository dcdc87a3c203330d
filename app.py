"""Runcast's dashboard: navigation and the shared sidebar."""

import streamlit as st

from pages.common import frame, sidebar, warm

PAGES = {
    "rivers": "Rivers",
    "hindcasts": "Hindcasts",
    "productivity": "Productivity",
    "what_if": "What if",
    "briefing": "Briefing",
    "data": "Data",
    "models": "Models",
    "state_space": "State-space",
    "reports": "Reports",
    "glossary": "Glossary",
}

st.set_page_config(page_title="Runcast", page_icon=frame.ICON, layout="wide")
page = st.navigation(
    [
        # The default page answers at / alone, so a hidden twin answers at /forecast.
        st.Page("pages/forecast.py", title="Forecast", url_path="home", default=True),
        st.Page("pages/forecast.py", title="Forecast", url_path="forecast", visibility="hidden"),
        *(st.Page(f"pages/{name}.py", title=title) for name, title in PAGES.items()),
    ],
    position="top",
)
with frame.guarded():
    view = frame.open_view()
    if page.url_path != "briefing":  # it needs the whole screen, and has the main choices below its chart
        sidebar.draw(view)
    frame.open_page(view)
    page.run()
    warm.once(view.dataset)
