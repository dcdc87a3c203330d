"""Runcast's dashboard: navigation and the shared sidebar."""

import streamlit as st

from forecast_core.paths import bundled
from pages.common import frame, sidebar

st.set_page_config(page_title="Runcast", page_icon=frame.ICON, layout="wide")
page = st.navigation(
    [
        st.Page("pages/forecast.py", title="Forecast", url_path="home", default=True),
        st.Page("pages/forecast.py", title="Forecast", url_path="forecast", visibility="hidden"),
        st.Page("pages/rivers.py", title="Rivers"),
        st.Page("pages/hindcasts.py", title="Hindcasts"),
        st.Page("pages/productivity.py", title="Productivity"),
        st.Page("pages/what_if.py", title="What if"),
        st.Page("pages/briefing.py", title="Briefing"),
        st.Page("pages/data.py", title="Data"),
        *(
            st.Page(f"pages/{name}.py")
            for name in ("models", "reports", "state_space")
            if bundled("pages", f"{name}.py").exists()
        ),
        st.Page("pages/glossary.py", title="Glossary"),
    ],
    position="top",
)
with frame.guarded():
    view = frame.open_view()
    if page.url_path != "briefing":  # it needs the whole screen, and has the main choices below its chart
        sidebar.draw(view)
    frame.open_page(view)
    page.run()
