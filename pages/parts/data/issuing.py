"""Issue the forecast that the pages show, list those that have been issued, and offer the bulletin."""

from functools import partial

import streamlit as st

from forecast_core.engine.issued import State, standing
from forecast_core.errors import InputError
from forecast_core.export.formats import file_stem
from forecast_core.storage.archive import UNNAMED_ISSUER
from forecast_core.topics import review
from forecast_core.topics.inventory.sentences import to_be_frozen
from forecast_core.topics.review.issuing import LONGEST_ISSUER
from pages.state import changes
from pages.state.view import View
from pages.widgets import downloads, saving, show


def draw(view: View) -> None:
    with st.container():
        try:
            _form(view)
        except InputError as error:
            st.info(show.plain(f"There is no forecast to issue yet. {error}"))
    if not (issues := view.dataset.issues):
        return
    name = f"{file_stem(view.dataset)}-bulletin.zip"
    downloads.button("Bulletin: a small web site (ZIP)", name, partial(_bulletin, view), "application/zip")
    show.blocks(review.history(view.dataset))
    labels = {at: f"{at + 1}: {issue.season}, {issue.byline}" for at, issue in reversed(list(enumerate(issues)))}
    chosen = st.selectbox("The numbers as issued", list(labels), format_func=labels.__getitem__, width=520)
    show.blocks(review.as_issued(view.dataset, issues[chosen]))


def _bulletin(view: View) -> bytes:
    from forecast_core.export import bulletin  # Matplotlib is slow to import

    return bulletin.zipped(bulletin.Edition.of(view.dataset, view.opened.status))


def _form(view: View) -> None:
    result = view.forecast()
    now = standing(result)
    if now.state == State.ISSUED and now.issue and now.issue.issuer != UNNAMED_ISSUER:
        show.text(now.sentence, "To supersede it, change the settings or the data and come back here.")
        return
    show.text(*to_be_frozen(result))
    show.notes(result.alerts)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        issuers = [issue.issuer for issue in view.dataset.issues if issue.issuer != UNNAMED_ISSUER]
        issuer = st.text_input(
            "Issuer",
            issuers[-1] if issuers else "",
            max_chars=LONGEST_ISSUER,
            placeholder="The agency or office",
            key=f"issuer_{view.key}",
            persist_state="session",
            width=420,
        )
        label = f"Issue the {result.year} forecast"
        pressed = saving.apply_button("issue", result.settings, result.dataset.fingerprint, label=label)
    if pressed:
        saving.make(changes.issue, view, result, issuer)
