"""Files and pasted cells on their way in, and the questions that the reader asks about them."""

import secrets
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from html import escape

import streamlit as st
from cachetools import TTLCache

from forecast_core import access
from forecast_core.data.dataset import Dataset
from forecast_core.display.html import html_table
from forecast_core.errors import InputError
from forecast_core.notes import Kind, Note, Severity, most_serious_first
from forecast_core.reading.files import EXTENSIONS, File, examine
from forecast_core.reading.plan import TablePlan, check_role
from forecast_core.reading.questions import COLUMN, HEADER_ROW, SHEET, STANDING, Advice, NeedsAnswer, Question
from forecast_core.storage import sources
from forecast_core.storage.archive import EXTENSION, Contents, is_archive
from forecast_core.topics.inventory.exhibits import latest_runs
from forecast_core.topics.inventory.sentences import holdings
from pages.parts.data import column_roles
from pages.state import address
from pages.state.view import current
from pages.widgets import show

OTHER_WAYS = "Read it another way"
_KEPT_BYTES, _KEPT_SECONDS = 100 * 2**20, 24 * 3600
# So that a reload finds them: files on their way in, with their answers and roles, by a token in the page's address.
# A visitor to a public server neither keeps files here nor finds an editor's.
_kept: "TTLCache[str, Intake]" = TTLCache(
    _KEPT_BYTES, _KEPT_SECONDS, getsizeof=lambda intake: 2**16 + sum(len(file.content) for file in intake.files)
)
_keeping = threading.Lock()


@dataclass
class Intake:
    """The last files given at one place on the page, kept so that they can be read again with other answers."""

    place: str
    read_count: int = 0  # part of the widgets' keys, so that each reading empties them
    files: Sequence[File] = ()
    answers: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)  # by each column's address
    plans: Sequence[TablePlan] = ()
    asked: dict[str, Question] = field(default_factory=dict)
    problem: InputError | None = None
    contents: Contents | None = None
    on_read: Callable[[Contents], object] | None = None
    became: tuple[str, int] | None = None  # the key and the revision of the data set that the files were made into
    token: str = ""

    def uploader(self, label: str) -> None:
        tip = "Files chosen together make one data set."
        kinds = [*EXTENSIONS, EXTENSION]
        if uploads := st.file_uploader(label, kinds, accept_multiple_files=True, key=self._key("files"), help=tip):
            self._start([File(upload.name, upload.getvalue()) for upload in uploads])

    def paste_box(self) -> None:
        popover = st.popover("Paste cells", icon=":material/content_paste:", key=self._key("paste"))
        with popover, st.form(self._key("paste_form"), border=False):
            text = st.text_area("Cells copied from a spreadsheet, with their headings", height=200, width=520)
            if st.form_submit_button("Read the cells") and text.strip():
                self._start([File("Pasted cells", text.encode(errors="replace"))])

    def show_problem(self) -> None:
        """Show why the last files were not read, with the questions and the roles that would let them be."""
        if not self.problem:
            return
        open_questions = [question for question in getattr(self.problem, "questions", ()) if question != COLUMN]
        doubt = self.problem.doubt if isinstance(self.problem, NeedsAnswer) else self.problem
        if open_questions:
            st.info(show.plain(doubt))
            self._form("ask", open_questions, "Choose", "Read with these answers")
        else:
            st.error(show.plain(f"{doubt} Your current data are unchanged."))
        self.reading_options(open_questions)
        if st.button("Dismiss", key=self._key("dismiss"), type="tertiary"):
            self.clear()
            st.rerun()

    def reading_options(self, shown_above: Sequence[Question] = ()) -> None:
        """Offer each column's role, with the result beside them, and a form that overrules the other assumptions."""
        if not self.plans:
            return
        roles, result = st.columns([5, 2], gap="medium")
        with roles:
            st.markdown("##### What each column holds")
            self._edit_roles()
        with result:
            st.markdown("##### The result")
            self._show_result()
        with st.expander(OTHER_WAYS):
            questions = {question.key: question for question in STANDING} | self.asked
            others = [
                question for question in questions.values() if question.key not in {above.key for above in shown_above}
            ]
            self._form("overrule", others, "As the file suggests", "Read again")

    def clear(self) -> None:
        self.files, self.plans, self.problem, self.contents = (), (), None, None
        self.answers, self.roles, self.asked = {}, {}, {}
        with _keeping:
            _kept.pop(self.token, None)
        self.became, self.token = None, ""
        address.put(f"{self.place}_files", None)

    def _edit_roles(self) -> None:
        if (changed := column_roles.editor(self.plans, self._key("roles"))) is not None:
            try:
                for role in changed.values():
                    check_role(role)
            except NeedsAnswer as error:
                st.error(show.plain(error.doubt))
            else:
                self.roles = self.roles | changed
                self._read()
        if self.roles and st.button("Reset the roles", key=self._key("reset"), type="tertiary"):
            self.roles = {}
            self._read()

    def _show_result(self) -> None:
        if not self.contents:
            show.text("Nothing has been read yet. The message above says why.")
            return
        show.text(holdings(self.contents.dataset))
        if len((latest := latest_runs(self.contents.dataset)).frame):
            st.html(html_table(latest))

    def _form(self, name: str, questions: Iterable[Question], blank: str, button: str) -> None:
        with st.form(self._key(name), border=False):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                answers = {question.key: self._ask(name, question, blank) for question in questions}
            if st.form_submit_button(button, type="primary"):
                given = {key: answer for key, answer in (self.answers | answers).items() if answer}
                if any(given.get(question.key) != self.answers.get(question.key) for question in (SHEET, HEADER_ROW)):
                    self.roles = {}
                self.answers = given
                self._read()

    def _ask(self, form: str, question: Question, blank: str) -> str:
        label, given = show.plain(question.text), self.answers.get(question.key, "")
        key = self._key(f"{form}_{question.key}")
        if not question.options:
            return st.text_input(label, given, key=key, placeholder=question.example, width=320).strip()
        index = question.options.index(given) if given in question.options else None
        return st.selectbox(label, question.options, index, key=key, placeholder=blank, width=320) or ""

    def _start(self, files: Sequence[File]) -> None:
        self.clear()
        self.files = files
        self._read()

    def _read(self) -> None:
        self._examine(self.on_read)
        if not access.is_visitor():
            self.token = self.token or secrets.token_hex(16)
            with _keeping, suppress(ValueError):  # the files are too large to keep
                _kept[self.token] = replace(self, plans=(), problem=None, contents=None, on_read=None)
        st.rerun()

    def _examine(self, on_read: Callable[[Contents], object] | None = None) -> None:
        self.problem = self.contents = None
        self.read_count += 1
        try:
            contents = self._contents()
            if on_read:
                on_read(contents)
            self.contents = contents
        except InputError as error:
            self.problem = error.with_traceback(None)
            questions = [question for question in getattr(error, "questions", ()) if question != COLUMN]
            self.asked = self.asked | {question.key: question for question in questions}

    def _contents(self) -> Contents:
        self.plans = ()
        if any(is_archive(file.name) for file in self.files):
            return sources.open_files(self.files)
        onto = current().dataset if self.place == "season" else None
        self.plans, result = examine(self.files, {**self.answers, COLUMN.key: self.roles}, onto)
        if isinstance(result, InputError):
            raise result
        return Contents(result)

    def _key(self, name: str) -> str:
        return f"intake_{self.place}_{name}_{self.read_count}"


def remarks(dataset: Dataset) -> None:
    """Show the data's warnings, and then its notes."""
    warnings(dataset)
    notes(dataset)


def warnings(dataset: Dataset, with_controls: bool = True) -> None:
    """In groups, the most serious first. `with_controls`: whether the reading options are on the page."""
    groups: dict[str, list[str]] = {}
    for note in most_serious_first(dataset.warnings):
        heading = "Left out" if note.kind == Kind.LEFT_OUT else "Worth checking"
        if note.severity == Severity.ALERT:
            heading = "Check before using the forecast"
        groups.setdefault(heading, []).append(_with_control(note) if with_controls else note)
    for heading, texts in groups.items():
        st.markdown(f"**{heading}**")
        show.notes(texts)


def notes(dataset: Dataset, with_controls: bool = True) -> None:
    texts = map(_with_control, dataset.notes) if with_controls else dataset.notes
    if items := "".join(f"<li>{escape(text)}</li>" for text in texts):
        st.html(f'<ul class="rc-text">{items}</ul>')


def _with_control(note: Note) -> str:
    return f"{note} Answer “{note.question.text}” under “{OTHER_WAYS}”." if isinstance(note, Advice) else note


def at(place: str) -> Intake:
    """This visitor's. After a reload, it is read again from the files that the address names."""
    if (key := f"intake_{place}") not in st.session_state:
        with _keeping:
            kept = None if access.is_visitor() else _kept.get(address.choices().get(f"{place}_files", ""))
        st.session_state[key] = replace(kept) if kept else Intake(place)
        if kept:
            st.session_state[key]._examine()
    intake: Intake = st.session_state[key]
    address.put(f"{place}_files", intake.token or None)
    address.publish()
    return intake
