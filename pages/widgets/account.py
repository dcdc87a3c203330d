"""Signing in to a public server, and out of it."""

import logging

import streamlit as st
from streamlit.errors import StreamlitAPIException

from forecast_core import access
from pages.state import sign_in
from pages.widgets import show


def draw() -> None:
    """For the foot of the sidebar."""
    if not sign_in.is_set_up():
        return
    if not (claims := sign_in.claims()):
        _sign_in_button("Editors: sign in")
        return
    if editor := access.editor():
        show.text(f"Signed in as {editor.name}.")
    elif not sign_in.listed_editor():
        address = claims.get("email") or "This account"
        show.text(f"{address} is not the verified address of an editor, so you are here as a visitor.")
    st.button("Sign out", on_click=st.logout, type="tertiary", icon=":material/logout:")


def notice_of_expiry() -> None:
    if (editor := sign_in.listed_editor()) and editor.expired:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("Your sign-in has expired. Signing in again reloads the page, so first copy anything unsaved.")
            _sign_in_button("Sign in again")


def _sign_in_button(label: str) -> None:
    if st.button(label, type="tertiary", icon=":material/login:"):
        try:
            st.login()
        except StreamlitAPIException as error:
            logging.getLogger("runcast").error("Signing in is not set up properly: %s", error)
            st.error("Signing in is not set up properly on this server. Its log says why.")
