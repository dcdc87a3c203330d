"""Pasted or uploaded daily counts, with the reader's questions and the role of each column."""

import datetime
from dataclasses import dataclass, field

import streamlit as st

from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.inseason.season import current_year
from forecast_core.reading.daily.files import DailyCounts, examine_counts
from forecast_core.reading.questions import COLUMN, PERIOD, NeedsAnswer, Question
from pages.parts.data import column_roles
from pages.widgets import show


@dataclass
class _Choices:
    """What the visitor has said about one set of files."""

    files: int  # their hash
    readings: int = 0  # part of the widgets' keys, so that each reading empties them
    answers: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)  # by each column's address


def counts(files: list[tuple[str, bytes]], dataset: Dataset, date: datetime.date | None) -> DailyCounts | None:
    """The counts, or None while a question or an error is shown."""
    if not files:
        return None
    choices = st.session_state.get("daily_choices")
    if choices is None or choices.files != hash(tuple(files)):
        choices = st.session_state["daily_choices"] = _Choices(hash(tuple(files)))
    year = date.year if date else current_year(dataset)
    plans, result = examine_counts(files, dataset, date, year, {**choices.answers, COLUMN.key: choices.roles})
    key, refused = f"daily_reading_{choices.files}_{choices.readings}", isinstance(result, InputError)
    questions = [question for question in getattr(result, "questions", ()) if question != COLUMN]
    doubt = result.doubt if isinstance(result, NeedsAnswer) else result
    if questions:
        st.info(show.plain(doubt))
        _ask(questions, choices, key)
    elif refused:
        st.error(show.plain(f"{doubt} Your data are unchanged."))
    if plans:
        needs_role = isinstance(result, NeedsAnswer) and not questions
        with st.expander("What each column holds", expanded=needs_role or bool(choices.roles)):
            if changed := column_roles.editor(plans, key):
                choices.roles |= changed
                _read_again(choices)
            if not questions:
                _ask([PERIOD], choices, key)
    if (choices.roles or choices.answers) and st.button("Reset the roles and answers", type="tertiary"):
        choices.roles, choices.answers = {}, {}
        _read_again(choices)
    return None if isinstance(result, InputError) else result


def _ask(questions: list[Question], choices: _Choices, key: str) -> None:
    for question in questions:
        given = choices.answers.get(question.key)
        index = question.options.index(given) if given in question.options else None
        label = show.plain(question.text)
        answer = st.selectbox(label, question.options, index, key=f"{key}_{question.key}", width=320)
        if answer and answer != given:
            choices.answers[question.key] = answer
            _read_again(choices)


def _read_again(choices: _Choices) -> None:
    choices.readings += 1
    st.rerun()
