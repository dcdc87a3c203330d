"""Put the core's sentences, charts and tables on the page. Users' text stays text."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from html import escape
from itertools import chain, groupby
from pathlib import Path
from typing import Any

import streamlit as st

from forecast_core.cache import cached
from forecast_core.display.blocks import (
    Block,
    Card,
    ChartBlock,
    Exhibit,
    Heading,
    Headline,
    Notes,
    Source,
    TableBlock,
    paragraph,
)
from forecast_core.display.html import html_block, html_card, html_table
from forecast_core.display.screen import for_screen, projected
from forecast_core.display.stamp import stamp
from forecast_core.display.table import Table
from forecast_core.display.theme import stamped
from forecast_core.export.text import table_csv

_passage: ContextVar[list[str] | None] = ContextVar("passage", default=None)


def plain(text: object) -> str:
    """Escape text for an element that reads Markdown. The word joiner stops links and emoji codes."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))
    return re.sub(r"(\\:(?=\S)|\\@|www)", "\\1\u2060", escaped)


@contextmanager
def passage(name: str) -> Iterator[None]:
    """Send the headings, text and notes within as one element, since each element adds to every repaint.

    It is sent even when empty, so that the elements after it keep their places. Its class is `rc-` and its name.
    Within another passage, it is part of that one.
    """
    if _passage.get() is not None:
        yield
        return
    pieces: list[str] = []
    token = _passage.set(pieces)
    try:
        yield
    finally:
        _passage.reset(token)
    st.html(f'<div class="rc-passage rc-{name}">{"".join(pieces)}</div>')


def _words(html: str) -> None:
    if (pieces := _passage.get()) is None:
        st.html(html)
    else:
        pieces.append(html)


def headline(sentence: str) -> None:
    _block(Headline(sentence))


def subject(line: str) -> None:
    _words(f'<p class="rc-subject">{escape(line)}</p>')


def heading(words: str) -> None:
    _block(Heading(words))


def card(shown: Card) -> None:
    """One card without its box, for a container that also holds a button."""
    st.html(html_card(shown))


def style(file: str, extra_css: str = "") -> None:
    st.html(f"<style>{extra_css}{beside(file)}</style>")


def script(code: str) -> None:
    """Run our own JavaScript, once each time that it appears on the page."""
    st.html(f'<span class="rc-script"></span><script>{code}</script>', unsafe_allow_javascript=True)


def beside(file: str) -> str:
    """The text of a style sheet, a script or an icon in this folder."""
    return Path(__file__).with_name(file).read_text("utf-8")


def text(*sentences: str | None) -> None:
    _block(paragraph(*sentences))


def notes(texts: Iterable[str]) -> None:
    _block(Notes(tuple(texts)))


def messages() -> None:
    for message in st.session_state.pop("messages", []):
        st.info(plain(message))
    if confirmation := st.session_state.pop("confirmation", None):
        st.toast(plain(confirmation), icon=":material/check:")


def blocks(*sections: Iterable[Block]) -> None:
    """Show these sections in order. Neighbouring words go as one element, since each element adds to every repaint."""
    for are_words, neighbours in groupby(chain(*sections), lambda block: not isinstance(block, Exhibit)):
        with passage("words") if are_words else nullcontext():
            for block in neighbours:
                _block(block)


def _block(block: Block) -> None:
    match block:
        case TableBlock():
            table(block.builder, *block.args, source=block.stamp)
        case ChartBlock():
            chart(block.builder, *block.args, source=block.stamp)
        case _ if html := html_block(block):
            _words(html)


def chart(
    draw: Callable[..., Any], *args: Hashable, source: Source | None = None, fill: bool = False, clickable: bool = False
) -> Any:
    """Show `draw(*args)`, stamped with `source`, which by default is the first argument.

    With `fill`, the chart takes the height of its container, and is lettered for a projector.
    A `clickable` chart returns the `customdata` of the point that was clicked, if any.
    """
    figure = _figure(draw, _stamp(source or args[0]), fill, *args)
    title = figure.layout.title.text
    config = {
        "displaylogo": False,
        "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]],
        "toImageButtonOptions": {"filename": _file_name(title), "scale": 2, "width": 1000},
    }
    event: Any = st.plotly_chart(
        figure,
        theme=None,
        config=config,
        height="stretch" if fill else "content",
        alt=title,
        key="chart" if fill else f"chart_{draw.__module__}_{draw.__name__}_{_use_count(draw)}",
        on_select="rerun" if clickable else "ignore",
        selection_mode="points",
    )
    return next((point.get("customdata") for point in event.selection.points), None) if clickable else None


def table(build: Callable[..., Table], *args: Hashable, source: Source | None = None) -> None:
    """Show `build(*args)` with a button that saves it."""
    stamp_text = _stamp(source or args[0])
    built, html = _table(build, stamp_text, *args)
    st.html(html)
    if len(built.frame):
        st.download_button(
            "CSV",
            lambda: table_csv(built, stamp_text),
            f"{_file_name(built.title)}.csv",
            "text/csv",
            key=f"csv_{build.__module__}_{build.__name__}_{_use_count(build)}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def start_page() -> None:
    st.session_state["use_counts"] = {}


def _use_count(function: Callable[..., Any]) -> int:
    """How many times this page has used `function`, for an element's key.

    A key that stays the same between reruns lets the browser redraw an element rather than rebuild it.
    """
    use_counts = st.session_state["use_counts"]
    name = function.__module__, function.__name__
    use_counts[name] = use_counts.get(name, 0) + 1
    return int(use_counts[name])


def _stamp(source: Any) -> str:
    return source if isinstance(source, str) else stamp(source)


def _file_name(title: str) -> str:
    return re.sub(r"[^a-z0-9.]+", "-", title.lower()).strip("-.")[:60] or "runcast"


@cached
def _figure(draw: Callable[..., Any], stamp_text: str, large: bool, *args: Hashable) -> Any:
    return for_screen((projected if large else stamped)(draw(*args), stamp_text))


@cached
def _table(build: Callable[..., Table], stamp_text: str, *args: Hashable) -> tuple[Table, str]:
    built = build(*args)
    return built, html_table(built)
