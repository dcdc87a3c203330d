"""The line at the top of a page: which revision it shows, whether that is saved, and whether it is what was issued."""

from contextlib import suppress
from html import escape
from typing import NamedTuple

import streamlit as st

from forecast_core import access, progress
from forecast_core.data.issues import Issue
from forecast_core.display.html import html_table
from forecast_core.engine import pipeline
from forecast_core.engine.issued import State, has_issued_settings, standing
from forecast_core.errors import InputError
from forecast_core.storage import store
from forecast_core.topics.inventory.exhibits import conflicts_table
from forecast_core.topics.inventory.sentences import revision_shown
from forecast_core.topics.review import sentences
from forecast_core.topics.review.exhibits import as_saved
from pages.state import address, changes
from pages.state.view import View, leading_issue, saved_apart, show_latest, use_settings_of
from pages.widgets import downloads, saving, show

POLL_SECONDS = 4
_NO_FORECAST = ("data", "glossary")
_TITLED = ("", "home", "forecast", "briefing")  # pages that give the data set's title themselves
_BYLINED = (*_TITLED, "harvest")  # pages that say themselves who issued their forecast


class _AgainstIssue(NamedTuple):
    """What the page's forecast is to the issued one."""

    issue: Issue
    state: State
    sentence: str
    revised: bool = False  # it is made from the issue's own yearly data, and not from today's


def draw(view: View, page: str) -> None:
    if view.opened.visitors_own:
        _for_this_visit(view)
    elif view.opened.unsaved:
        _unsaved(view)
    against = _against_issue(view) if view.dataset.issues and page not in _NO_FORECAST else None
    if against and against.state == State.ISSUED and not against.revised and page in _BYLINED:
        against = None
    if view.opened.status and not view.opened.unsaved:
        st.session_state["drawn_in_full"] = True
        _watching_line(view, against, page, access.is_visitor())
    elif against:
        _line(view, None, against, page)
    if page not in _NO_FORECAST and (saved := saved_apart(view.key, view.opened)):
        with st.expander(show.plain(sentences.saved_apart(saved))):
            st.html(html_table(as_saved(saved)))


@st.fragment(run_every=POLL_SECONDS)
def _watching_line(view: View, against: _AgainstIssue | None, page: str, was_visitor: bool) -> None:
    """Streamlit runs this alone every few seconds. A briefing holds still, and only says that there is a change."""
    polling, latest = not st.session_state.pop("drawn_in_full", False), view.opened.status
    with suppress(InputError):
        latest = store.status(view.key)
    if polling and (access.is_visitor() != was_visitor or (latest != view.opened.status and page != "briefing")):
        st.rerun()
    _line(view, latest, against, page)


def _line(view: View, latest: store.Status | None, against: _AgainstIssue | None, page: str) -> None:
    with st.container(key="status_line", horizontal=True, vertical_alignment="center", gap="small"):
        if latest:
            behind = latest.revision > view.opened.revision
            _words(revision_shown(latest, view.opened.revision, brief=page in _TITLED), stressed=behind)
            if behind or latest != view.opened.status:
                if st.button("Show the latest", type="tertiary"):
                    show_latest()
                    st.rerun()
            elif latest == changes.last_saved() and latest.revision > 1 and st.button("Undo", type="tertiary"):
                saving.make(changes.undo, view, latest.revision)
        if against:
            _words(against.sentence, stressed=against.state != State.ISSUED)
            if against.revised and st.button("Explore the revised data", type="tertiary"):
                address.put("revised", "1")
                st.rerun()
            if against.state == State.EXPLORING and st.button("Back to the issued forecast", type="tertiary"):
                use_settings_of(against.issue, view.dataset)
                st.rerun()


def _words(sentence: str, stressed: bool) -> None:
    st.html(f'<span class="rc-status{" stressed" * stressed}">{escape(sentence)}</span>', width="content")


def _against_issue(view: View) -> _AgainstIssue | None:
    """Where the forecast is slow or fails, or is for another season, only the settings are compared."""
    try:
        resolved = pipeline.resolve(view.dataset, view.settings)
    except InputError:
        return None
    if not (issue := view.dataset.issue_for(resolved.year or 0) or leading_issue(view.opened)):
        return None
    with suppress(InputError, progress.NotPrepared):
        found = standing(result := view.forecast())
        if found.state == State.CHANGED and "revised" in address.choices():
            return _AgainstIssue(issue, State.EXPLORING, f"Exploring the revised data. {found.sentence}")
        if found.issue:
            return _AgainstIssue(issue, found.state, found.sentence, bool(result.dataset.revised))
    settings = f"the settings of the {issue.season} forecast, issued {issue.byline}"
    if has_issued_settings(resolved, issue):
        return _AgainstIssue(issue, State.ISSUED, f"These are {settings}.")
    return _AgainstIssue(issue, State.EXPLORING, f"Exploring: these are not {settings}.")


def _for_this_visit(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info("These are your own data, for this visit only. Nothing is stored, and a refresh loses them.")
        downloads.data_file(view.dataset, "Save a file")
        if st.button("Discard them"):
            saving.make(changes.discard_unsaved, view)


def _unsaved(view: View) -> None:
    refusal = view.opened.unsaved
    what = "Your changes are" if view.opened.status else "These data are"
    st.warning(show.plain(f"{what} unsaved, and a refresh loses them. {refusal}"), icon=":material/cloud_off:")
    if isinstance(refusal, store.Conflict):
        with st.container(height=240 if len(refusal.cells) > 5 else "content", border=False):
            st.html(html_table(conflicts_table(refusal.cells)))
    with st.container(horizontal=True):
        sides = {"Keep mine": "mine", "Keep theirs": "theirs"}
        for label in sides if isinstance(refusal, store.Conflict) else ["Try to save again"]:
            if st.button(label):
                saving.make(changes.revise, view, view.dataset, "", sides.get(label))
        downloads.data_file(view.dataset, "Save a file")
        with st.popover("Discard"):
            if st.button("Discard what is unsaved", type="primary"):
                saving.make(changes.discard_unsaved, view)
