"""Who is signed in to a public server. Streamlit does the OpenID Connect, and `access` holds the rules."""

from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from forecast_core import access


def is_set_up() -> bool:
    return access.is_public() and bool(_secrets("auth"))


def claims() -> dict[str, Any]:
    """Those of the visitor's ID token. A page, its callbacks and its fragments have them, and no other thread."""
    if not (access.is_public() and get_script_run_ctx(suppress_warning=True) and st.user.get("is_logged_in")):
        return {}
    return dict(st.user.to_dict())


def listed_editor() -> access.Editor | None:
    """Even one whose sign-in has expired. The list is read each time, so taking an address off it acts at once."""
    if not (signed_in := claims()):
        return None
    addresses = _secrets("runcast").get("editors", [])
    return access.editor_from(signed_in, [addresses] if isinstance(addresses, str) else addresses)


def sees_forms() -> bool:
    """Whether to draw the forms that change stored data. When a sign-in expires they stay, with what was typed."""
    return not access.is_public() or bool(listed_editor())


def _secrets(section: str) -> Any:
    return st.secrets.get(section, {}) if st.secrets.load_if_toml_exists() else {}


access.identify = listed_editor
