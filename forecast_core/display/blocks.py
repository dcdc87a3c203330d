"""Blocks: the pieces in which a topic offers what it has to say. Pages and exports choose and order them.

A section is a function that yields blocks. It yields nothing that the data cannot fill.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import plotly.graph_objects as go

from forecast_core.data.dataset import Dataset
from forecast_core.display.stamp import stamp
from forecast_core.display.table import Table
from forecast_core.engine.result import Forecast

Built = TypeVar("Built")
Source = Forecast | Dataset | str  # what a chart or table is stamped with; text is taken as it is


@dataclass(frozen=True)
class Headline:
    """The answer to a page's question, in one sentence."""

    text: str


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str  # a paragraph with no text is not shown
    lead: str = ""  # opens the paragraph in bold
    bullet: bool = False


@dataclass(frozen=True)
class Notes:
    """Cautions, set off from the text."""

    texts: tuple[str, ...]


class Card(NamedTuple):
    """One key figure, with what a reader needs beside it."""

    label: str
    tip: str  # explains the label; may be empty
    number: str
    lines: tuple[str, ...] = ()
    quantity: str = ""  # follows the number, and says what it counts
    facts: tuple[tuple[str, str], ...] = ()  # each a name and its value
    stressed: bool = False  # as a total is among its parts

    def in_words(self) -> Paragraph:
        """The card as an item of a list, for a document that has no boxes."""
        figure = f"{self.number} {self.quantity}".strip()
        parts = figure, *self.lines, *(f"{name}: {value}" for name, value in self.facts)
        return Paragraph(" ".join(f"{part.rstrip('.')}." for part in parts if part), f"{self.label}:", bullet=True)


@dataclass(frozen=True)
class Cards:
    """Key figures side by side."""

    cards: tuple[Card, ...]


@dataclass(frozen=True)
class Exhibit(Generic[Built]):
    """A table or a chart that is built only if it is shown. Its builder and arguments are a cache key."""

    builder: Callable[..., Built]
    args: tuple[Hashable, ...]
    source: Source | None = None  # by default, the first argument

    def build(self) -> Built:
        return self.builder(*self.args)

    @property
    def stamp(self) -> str:
        source = self.source or self.args[0]
        assert isinstance(source, Source)
        return source if isinstance(source, str) else stamp(source)


class TableBlock(Exhibit[Table]):
    pass


class ChartBlock(Exhibit[go.Figure]):
    pass


Block = Headline | Heading | Paragraph | Notes | Cards | TableBlock | ChartBlock
Blocks = Iterator[Block]
Section = Callable[[Forecast], Iterable[Block]]


class Slide(NamedTuple):
    """One screen of the briefing. Its sentence is written only if it is shown."""

    key: str  # in the address
    title: str
    sentence: Callable[[], str]
    chart: ChartBlock


def paragraph(*sentences: str | None, lead: str = "", bullet: bool = False) -> Paragraph:
    """A paragraph of those sentences that are not None."""
    return Paragraph(" ".join(filter(None, sentences)), lead, bullet)


def notes(texts: Iterable[str]) -> Notes:
    return Notes(tuple(texts))


def cards(shown: Iterable[Card | None]) -> Cards:
    """A row of those cards that are not None."""
    return Cards(tuple(filter(None, shown)))


def table(builder: Callable[..., Table], *args: Hashable, source: Source | None = None) -> TableBlock:
    return TableBlock(builder, args, source)


def chart(builder: Callable[..., go.Figure], *args: Hashable, source: Source | None = None) -> ChartBlock:
    return ChartBlock(builder, args, source)


def laid_out(sections: Iterable[Section], result: Forecast) -> Blocks:
    """The blocks of these sections, in order."""
    for section in sections:
        yield from section(result)


def for_paper(blocks: Iterable[Block]) -> Iterator[Headline | Heading | Paragraph | Table | ChartBlock]:
    """The blocks as a document takes them: notes and cards as paragraphs, tables built, and nothing that is empty."""
    for block in blocks:
        match block:
            case Notes():
                yield from (Paragraph(note, "Note:") for note in block.texts)
            case Cards():
                yield from (card.in_words() for card in block.cards)
            case TableBlock():
                if len((built := block.build()).frame):
                    yield built
            case _ if isinstance(block, ChartBlock) or block.text:
                yield block
