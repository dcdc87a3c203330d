"""Files and pasted cells on their way in, and the questions that the reader asks about them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from html import escape

import streamlit as st

from forecast_core.data.dataset import Dataset
from forecast_core.errors import InputError
from forecast_core.reading.files import EXTENSIONS, File
from forecast_core.reading.questions import STANDING, NeedsAnswer, Question
from forecast_core.storage import sources
from forecast_core.storage.archive import EXTENSION, Contents, is_archive
from pages.common import show


@dataclass
class Intake:
    """The last files given at one place on the page, kept so that they can be read again with other answers."""

    place: str
    read_count: int = 0  # part of the widgets' keys, so that each reading empties them
    files: Sequence[File] = ()
    answers: dict[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    problem: InputError | None = None
    contents: Contents | None = None
    on_read: Callable[[Contents], object] = lambda contents: None

    def uploader(self, label: str) -> None:
        tip = "Files chosen together make one data set."
        kinds = [*EXTENSIONS, EXTENSION]
        if uploads := st.file_uploader(label, kinds, accept_multiple_files=True, key=self._key("files"), help=tip):
            self._start([File(each.name, each.getvalue()) for each in uploads])

    def paste_box(self) -> None:
        popover = st.popover("Paste cells", icon=":material/content_paste:", key=self._key("paste"))
        with popover, st.form(self._key("paste_form"), border=False):
            text = st.text_area("Cells copied from a spreadsheet, with their headings", height=200, width=520)
            if st.form_submit_button("Read the cells") and text.strip():
                self._start([File("Pasted cells", text.encode(errors="replace"))])

    def show_problem(self) -> None:
        """Show why the last files were not read, with a form if answers would help."""
        if isinstance(self.problem, NeedsAnswer):
            st.info(show.plain(self.problem.doubt))
            self._form("ask", self.asked.values(), "Choose", "Read with these answers")
        elif self.problem:
            st.error(show.plain(f"{self.problem} Your current data are unchanged."))
            self.reading_options()
        if self.problem and st.button("Dismiss", key=self._key("dismiss"), type="tertiary"):
            self.clear()
            st.rerun()

    def reading_options(self) -> None:
        """Offer a form that overrides what the reader assumed about the files."""
        if not any(is_archive(file.name) for file in self.files):
            with st.expander("Read it another way"):
                questions = {each.key: each for each in STANDING} | self.asked
                self._form("overrule", questions.values(), "As the file suggests", "Read again")

    def clear(self) -> None:
        self.files, self.answers, self.asked, self.problem, self.contents = (), {}, {}, None, None

    def _form(self, name: str, questions: Iterable[Question], blank: str, button: str) -> None:
        with st.form(self._key(name), border=False):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                answers = {each.key: self._ask(name, each, blank) for each in questions}
            if st.form_submit_button(button, type="primary"):
                self.answers = {key: answer for key, answer in (self.answers | answers).items() if answer}
                self._read()

    def _ask(self, form: str, question: Question, blank: str) -> str:
        label, given = show.plain(question.text), self.answers.get(question.key, "")
        key = self._key(f"{form}_{question.key}")
        if not question.options:
            return st.text_input(label, given, key=key, width=320).strip()
        index = question.options.index(given) if given in question.options else None
        return st.selectbox(label, question.options, index, key=key, placeholder=blank, width=320) or ""

    def _start(self, files: Sequence[File]) -> None:
        self.clear()
        self.files = files
        self._read()

    def _read(self) -> None:
        self.problem = self.contents = None
        self.read_count += 1
        try:
            contents = sources.open_files(self.files, self.answers)
            self.on_read(contents)
            self.contents = contents
        except InputError as error:
            self.problem = error.with_traceback(None)
            self.asked |= {each.key: each for each in getattr(error, "questions", ())}
        st.rerun()

    def _key(self, name: str) -> str:
        return f"intake_{self.place}_{name}_{self.read_count}"


def remarks(dataset: Dataset) -> None:
    """Show the data's warnings, and then its notes."""
    show.notes(dataset.warnings)
    if items := "".join(f"<li>{escape(note)}</li>" for note in dataset.notes):
        st.html(f'<ul class="rc-text">{items}</ul>')


def at(place: str) -> Intake:
    intake: Intake = st.session_state.setdefault(f"intake_{place}", Intake(place))
    return intake
