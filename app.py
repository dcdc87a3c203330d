"""Runcast's dashboard: navigation and the shared sidebar."""

import streamlit as st

from pages.state import warm
from pages.state.view import open_view
from pages.widgets import account, frame, sidebar

MAIN_PAGES = {
    "rivers": "Rivers",
    "harvest": "Harvest",
    "goals": "Goals",
    "in_season": "In season",
    "hindcasts": "Hindcasts",
    "productivity": "Productivity",
    "data": "Data",
    "briefing": "Briefing",
}
ANALYSTS_PAGES = {
    "models": "Models",
    "state_space": "State-space",
    "what_if": "What if",
    "reports": "Reports",
    "glossary": "Glossary",
}

st.set_page_config(page_title="Runcast", page_icon=frame.ICON, layout="wide")
page = st.navigation(
    {
        "": [
            # The default page answers at / alone, so a hidden twin answers at /forecast.
            st.Page("pages/forecast.py", title="Forecast", url_path="home", default=True),
            st.Page("pages/forecast.py", title="Forecast", url_path="forecast", visibility="hidden"),
            *(st.Page(f"pages/{name}.py", title=title) for name, title in MAIN_PAGES.items()),
        ],
        "For analysts": [st.Page(f"pages/{name}.py", title=title) for name, title in ANALYSTS_PAGES.items()],
    },
    position="top",
)
with warm.paused(), frame.guarded():
    view = open_view(page.url_path)
    if page.url_path != "briefing":  # it needs the whole screen, and has the main choices below its chart
        sidebar.draw(view, page.url_path)
        with st.sidebar:
            account.draw()
    frame.open_page(view, page.url_path)
    page.run()
    warm.prepare_next(view.dataset, view.settings)
