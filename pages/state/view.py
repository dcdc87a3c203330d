"""The visitor's view: the data set and the settings that the address asks for."""

import runpy
from dataclasses import dataclass, replace

import streamlit as st

from forecast_core import access, settings
from forecast_core.data.dataset import RETURN, Dataset
from forecast_core.data.issues import Issue
from forecast_core.engine import pipeline
from forecast_core.engine.goals import coming_season
from forecast_core.engine.result import Forecast
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.models.methods import METHODS
from forecast_core.paths import bundled
from forecast_core.storage import as_issued, sources
from forecast_core.storage.archive import UNNAMED_ISSUER
from pages.state import address, datasets, sign_in
from pages.state.datasets import Opened


@dataclass(frozen=True)
class View:
    key: str
    dataset: Dataset
    settings: settings.Settings
    opened: Opened  # where the data set came from
    explores_revised: bool = False  # an issue's settings then run on today's yearly data, and not on its own

    @property
    def has_forms(self) -> bool:
        """Whether pages offer to edit these data."""
        return sign_in.sees_forms() or self.opened.visitors_own

    def forecast(self) -> Forecast:
        if self.explores_revised or self.opened.unsaved:
            return pipeline.forecast(self.dataset, self.settings)
        return as_issued.forecast(self.dataset, self.opened.status, self.settings)


def current() -> View:
    """The first line of every page.

    When the first request to a new server is a link to a page, Streamlit runs that page without app.py.
    The page then hands over to app.py, which runs it properly.
    """
    if "view" not in st.session_state:
        runpy.run_path(str(bundled("app.py")), run_name="__main__")
        st.stop()
    view: View = st.session_state["view"]
    return view


def open_view(page: str) -> View:
    """What the address asks for. A stale or invalid choice is replaced by its default, with a note."""
    newly_opened, switched = address.follow(), st.session_state.pop("switched_data", False)
    key, opened = _open_data(hold=page == "briefing" and not newly_opened)
    dataset, bare = opened.dataset, newly_opened and not address.names_a_setting()
    first_shown = saved_apart(key, opened) or leading_issue(opened)
    if first_shown and (bare or (switched and "overrides" not in address.choices())):
        use_settings_of(first_shown, dataset)
    elif bare:  # a link that names a setting takes the API's default method, unless it names another
        address.put("method", address.OPENING_METHOD)
    address.put("data", key)
    if page == "briefing" and not opened.unsaved:
        st.session_state["held"] = {key: opened}
    if page != "data":
        address.forget_files()
    chosen, dropped = settings.from_text(address.choices())
    for name in settings.changed(chosen):
        try:
            pipeline.resolve(dataset, settings.only(chosen, name))
        except InputError:
            if name == "method" and RETURN not in dataset.measures and chosen.method in METHODS:
                continue  # it is the data that cannot be forecast, and each page says so
            chosen = replace(chosen, **{name: getattr(settings.Settings(), name)})
            dropped.append(name)
    for name in dropped:
        address.put(name, None)
    address.put("method", chosen.method)  # always named, so that the address reproduces the view
    if dropped:
        address.queue_message(
            f"The choice of {listed(dropped).replace('_', ' ')} cannot be used here, so the default is shown."
        )
    # The Data page issues from the data on show, and a link to a revision asks for that revision's numbers.
    explores = page == "data" or bool({"revised", "revision"} & address.choices().keys())
    st.session_state["view"] = view = View(key, dataset, chosen, opened, explores)
    return view


def leading_issue(opened: Opened) -> Issue | None:
    """The issued forecast that the pages open on."""
    if not opened.dataset.issues:
        return None
    saved = opened.saved_forecast
    return opened.dataset.issue_for(saved.season if saved else coming_season(opened.dataset))


def saved_apart(key: str, opened: Opened) -> Issue | None:
    """A file's saved forecast that is not among the issues: it supposes something, or its season has an issue."""
    if (saved := opened.saved_forecast) and replace(saved, issuer=UNNAMED_ISSUER) not in opened.dataset.issues:
        return saved
    return datasets.saved_apart().get(key)


def use_settings_of(issue: Issue, dataset: Dataset) -> None:
    """What goes without saying is left unnamed, so that the year follows the data, and the window the method."""
    st.session_state.pop("switched_data", None)
    address.put("revised", None)
    for name in settings.NAMES:
        address.put(name, issue.settings.get(name))
    usual: dict[str, object] = {"year": coming_season(dataset)}
    if method := METHODS.get(issue.settings.get("method", "")):
        usual |= {"window": method.window, "correction": method.correction}
    for name, value in usual.items():
        if issue.settings.get(name) == value:
            address.put(name, None)


def show_latest() -> None:
    address.put("revision", None)
    st.session_state.pop("held", None)


def _open_data(hold: bool) -> tuple[str, Opened]:
    """With `hold`, the data stay as they were when the page was first drawn, whatever has been stored since."""
    asked, held = address.choices().get("data") or datasets.default_key(), st.session_state.pop("held", {})
    for key in dict.fromkeys([asked, datasets.default_key()]):
        try:
            opened = held[key] if hold and key in held and _still_allowed(key, held[key]) else _at_revision(key)
        except InputError as error:
            address.queue_message(f"{error} Other data are shown instead.")
            address.put("revision", None)
        else:
            return key, opened
    return sources.SIMULATED, datasets.open_key(sources.SIMULATED)


def _still_allowed(key: str, opened: Opened) -> bool:
    """A sign-in may have expired since the data were opened."""
    return access.may_open(key, opened.status.name if opened.status else None)


def _at_revision(key: str) -> Opened:
    latest, asked = datasets.open_key(key), address.choices().get("revision")
    if asked is None or latest.unsaved:
        return latest
    if access.is_visitor():
        address.put("revision", None)
        address.queue_message("Visitors always see the latest revision of the data.")
        return latest
    if asked in map(str, range(1, latest.revision + 1)):
        return datasets.open_key(key, int(asked))
    address.put("revision", None)
    address.queue_message(f"These data have no revision {asked[:20]}, so the latest are shown.")
    return latest
