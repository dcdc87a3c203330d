"""A Word document of any blocks, with numbered tables and figures. Users' text stays text."""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Iterable
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from forecast_core.display.blocks import Block, ChartBlock, Heading, Headline, Paragraph, for_paper
from forecast_core.display.table import Table
from forecast_core.export import pictures

_PAGE_INCHES, _MARGIN_INCHES = 8.5, 0.9
TEXT_INCHES = _PAGE_INCHES - 2 * _MARGIN_INCHES
_CELL_MARGIN_INCHES = 0.05
_TABLE_POINTS = (9, 8, 7, 6)  # the first size at which no word of a table must break
_INCHES_PER_CHARACTER_AND_POINT = 0.0082  # of bold Arial, a little generously
_LONGEST_WORD, _LONGEST_LINE = 24, 70  # characters; beyond these a column stops growing
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class WordDocument:
    def __init__(self, title: str, author: str, header: str, footer: str, bold_header: bool) -> None:
        self._document: Any = docx.Document()
        self._tables = self._figures = 0
        properties = self._document.core_properties
        properties.title, properties.author, properties.comments = _xml_safe(title)[:255], _xml_safe(author)[:255], ""
        properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
        self._define_styles()
        page = self._document.sections[0]
        page.page_width = Inches(_PAGE_INCHES)
        page.left_margin = page.right_margin = Inches(_MARGIN_INCHES)
        top, bottom = page.header.paragraphs[0], page.footer.paragraphs[0]
        top.style = bottom.style = "Table text 8"
        top.add_run(_xml_safe(header)).bold = bold_header
        bottom.add_run(_xml_safe(f"{footer} Page "))
        bottom._p.append(_element("fldSimple", instr="PAGE"))
        self.heading(title, 0)

    def _define_styles(self) -> None:
        styles = self._document.styles
        styles["Normal"].font.name, styles["Normal"].font.size, styles["Title"].font.size = "Arial", Pt(10), Pt(20)
        styles["Normal"].paragraph_format.space_after = Pt(7)
        for points in _TABLE_POINTS:
            style = styles.add_style(f"Table text {points}", WD_STYLE_TYPE.PARAGRAPH)
            style.base_style, style.font.size, style.paragraph_format.space_after = styles["Normal"], Pt(points), Pt(1)
        note = styles.add_style("Table note", WD_STYLE_TYPE.PARAGRAPH)
        note.base_style, note.font.size = styles["Normal"], Pt(8)
        headline = styles.add_style("Headline", WD_STYLE_TYPE.PARAGRAPH)
        headline.base_style, headline.font.size, headline.font.bold = styles["Normal"], Pt(12), True
        headline.paragraph_format.keep_with_next = True
        caption = styles["Caption"]
        caption.font.size, caption.font.color.rgb = Pt(9), RGBColor(0, 0, 0)
        caption.paragraph_format.keep_with_next, caption.paragraph_format.space_before = True, Pt(12)
        caption.paragraph_format.space_after = Pt(4)

    def blocks(self, blocks: Iterable[Block]) -> None:
        for block in for_paper(blocks):
            match block:
                case Headline():
                    self.paragraph(block.text, style="Headline")
                case Heading():
                    self.heading(block.text)
                case Paragraph():
                    self.paragraph(block.text, lead=block.lead, style="List Bullet" if block.bullet else None)
                case Table():
                    self.table(block)
                case ChartBlock():
                    chart = block.build()
                    self.figure(pictures.title_of(chart), pictures.png(chart, block.stamp, TEXT_INCHES))

    def heading(self, text: str, level: int = 1) -> None:
        self._document.add_heading(_xml_safe(text), level)

    def paragraph(self, *sentences: str | None, lead: str = "", style: str | None = None) -> None:
        """`lead` opens the paragraph in bold. With nothing to say, no paragraph is added."""
        if text := " ".join(filter(None, sentences)):
            paragraph = self._document.add_paragraph(style=style)
            if lead:
                paragraph.add_run(_xml_safe(f"{lead} ")).bold = True
            paragraph.add_run(_xml_safe(text))

    def figure(self, caption: str, png: bytes) -> None:
        self._figures += 1
        self.paragraph(f"Figure {self._figures}. {caption}", style="Caption")
        picture = self._document.add_picture(io.BytesIO(png), width=Inches(TEXT_INCHES))
        picture._inline.docPr.set("descr", _xml_safe(caption))

    def table(self, table: Table) -> None:
        self._tables += 1
        unit = f" ({table.unit[1]})" if table.unit else ""
        self.paragraph(f"Table {self._tables}. {table.title}{unit}", style="Caption")
        rows = [[str(name) for name in table.frame], *table.text]
        points, inches = _column_widths(rows, [name in table.kinds for name in table.frame])
        grid = self._document.add_table(len(rows), len(inches), "Table Grid")
        grid.autofit = False
        margins = _element("tblCellMar")
        twips = str(round(1440 * _CELL_MARGIN_INCHES))
        margins.extend(_element(side, w=twips, type="dxa") for side in ("left", "right"))
        grid._tbl.tblPr.find(qn("w:tblLook")).addprevious(margins)
        for column, width in zip(grid.columns, inches, strict=True):
            column.width = Inches(width)
        style_id = self._document.styles[f"Table text {points}"].style_id
        for position, (row, texts) in enumerate(zip(grid.rows, rows, strict=True), -1):
            is_heading = position < 0
            row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit", "tblHeader"] if is_heading else ["cantSplit"]))
            for index, (cell, text, name) in enumerate(zip(row.cells, texts, table.frame, strict=True)):
                cell.width, paragraph = Inches(inches[index]), cell.paragraphs[0]
                paragraph._p.style = style_id  # by its id: looking a style up for every cell takes seconds
                paragraph.add_run(_xml_safe(text)).bold = is_heading or position in table.strong
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if name in table.kinds else None
                paragraph.paragraph_format.keep_with_next = bool(table.note) or position < len(table.text) - 1
                if index == 0 and position in table.indented:
                    paragraph.paragraph_format.left_indent = Inches(0.12)
                if is_heading:
                    cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill="E3E8ED"))
        self.paragraph(table.note, style="Table note")

    def to_bytes(self) -> bytes:
        self._document.save(stream := io.BytesIO())
        return stream.getvalue()


def _column_widths(rows: list[list[str]], numeric: list[bool]) -> tuple[int, list[float]]:
    """A font size, and widths in inches. Each column first gets its longest word, and then text shares the rest."""
    words, lines = [], []
    for (heading, *cells), is_number in zip(zip(*rows, strict=True), numeric, strict=True):
        unbroken = [*heading.split(), *(cells if is_number else " ".join(cells).split())]
        words.append(min(max(map(len, unbroken), default=1), _LONGEST_WORD))
        lines.append(min(max(words[-1], *map(len, cells), 0), _LONGEST_LINE))
    for points in _TABLE_POINTS:
        per_character = points * _INCHES_PER_CHARACTER_AND_POINT
        least = [count * per_character + 2 * _CELL_MARGIN_INCHES for count in words]
        if sum(least) <= TEXT_INCHES:
            break
    wanted = [(line - word + 2) * per_character for line, word in zip(lines, words, strict=True)]
    to_text = min(max(TEXT_INCHES - sum(least), 0) / sum(wanted), 1)
    widths = [width + to_text * more for width, more in zip(least, wanted, strict=True)]
    return points, [width * TEXT_INCHES / sum(widths) for width in widths]


def _element(tag: str, **attributes: str) -> Any:
    """A Word XML element, for formatting that python-docx does not offer."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _xml_safe(text: str) -> str:
    return _NOT_XML.sub(" ", text)
