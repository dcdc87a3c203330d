"""The forecast as a Word memo, laid out as agencies lay out their forecast releases."""

from __future__ import annotations

import datetime
import io
import math
import re
from typing import Any

from forecast_core.analysis.comparison import track_record
from forecast_core.data.hierarchy import TOTAL_RUN
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, span
from forecast_core.present import provenance
from forecast_core.present.export import contents
from forecast_core.present.glossary import TERMS
from forecast_core.present.sentences.forecast import range_basis, range_label, run_headline, second_opinion, what_came
from forecast_core.present.sentences.harvest import partial_harvest
from forecast_core.present.sentences.hindcasts import track_record_headline
from forecast_core.present.tables.base import Table

_PAGE_INCHES, _MARGIN_INCHES = 8.5, 0.9
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write(result: Forecast) -> bytes:
    memo = _styled_document(result)
    memo.add_heading(_xml_safe(contents.title(result)), 0)
    _paragraph(memo, f"{datetime.date.today():%B %d, %Y}.", contents.UNOFFICIAL)

    memo.add_heading("Forecast", 1)
    for label, value in _key_figures(result):
        line = memo.add_paragraph(style="List Bullet")
        line.add_run(f"{label}: ").bold = True
        line.add_run(value)
    _paragraph(memo, run_headline(result), what_came(result), partial_harvest(result))
    for note in result.notes:
        _paragraph(memo, note)

    memo.add_heading("Methods", 1)
    _paragraph(memo, f"{provenance.how(result)}.", result.method.summary, range_basis(result), second_opinion(result))

    number = 0
    for section in ("Run", "Harvest", "Track record", "Likely misses"):
        tables = contents.tables(result, section)
        if tables or section == "Track record":
            memo.add_heading(section, 1)
        if section == "Harvest" and math.isnan(result.total_harvest):
            _paragraph(memo, "No escapement goals are set, so there is no harvest forecast.")
        if section == "Track record":
            _paragraph(memo, track_record_headline(track_record.recent(result), TOTAL_RUN))
            for term in ("Hindcast", "MPE", "MAPE", "MAE") if tables else ():
                memo.add_paragraph(f"{term}. {TERMS[term]}", "Table text")
        for table in tables:
            _table(memo, table, number := number + 1)
    _table(memo, contents.about(result), number + 1)
    memo.save(stream := io.BytesIO())
    return stream.getvalue()


def _key_figures(result: Forecast) -> list[tuple[str, str]]:
    figures = [("Total run", result.total, (result.lower, result.upper))]
    if not math.isnan(result.total_harvest):
        figures.append(("Harvest", result.total_harvest, result.harvest_limits))
    return [
        (
            label,
            f"{fish(point)}{result.mark(TOTAL_RUN)} fish"
            + ("" if math.isnan(limits[1]) else f" ({range_label(result)} {span(*limits)})"),
        )
        for label, point, limits in figures
    ]


def _styled_document(result: Forecast) -> Any:
    import docx
    from docx.enum.style import WD_STYLE_TYPE
    from docx.shared import Inches, Pt, RGBColor

    memo = docx.Document()
    properties = memo.core_properties
    properties.title, properties.author, properties.comments = _xml_safe(contents.title(result))[:255], "Runcast", ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    memo.styles["Normal"].font.name, memo.styles["Title"].font.size = "Calibri", Pt(20)
    table_style = memo.styles.add_style("Table text", WD_STYLE_TYPE.PARAGRAPH)
    table_style.base_style, table_style.font.size, table_style.paragraph_format.space_after = (
        memo.styles["Normal"],
        Pt(9),
        Pt(1),
    )
    caption = memo.styles["Caption"]
    caption.font.size, caption.font.color.rgb = Pt(10), RGBColor(0, 0, 0)
    caption.paragraph_format.keep_with_next, caption.paragraph_format.space_before = True, Pt(12)

    page = memo.sections[0]
    page.page_width, page.left_margin, page.right_margin = map(Inches, (_PAGE_INCHES, _MARGIN_INCHES, _MARGIN_INCHES))
    header, footer = page.header.paragraphs[0], page.footer.paragraphs[0]
    header.style = footer.style = table_style
    header.add_run(_xml_safe(contents.banner(result))).bold = result.dataset.simulated
    footer.add_run(f"{contents.UNOFFICIAL} Page ")
    footer._p.append(_element("fldSimple", instr="PAGE"))
    return memo


def _table(memo: Any, table: Table, number: int) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.shared import Inches

    unit = f" ({table.unit[1]})" if table.unit else ""
    memo.add_paragraph(_xml_safe(f"Table {number}. {table.title}{unit}"), "Caption")
    rows = [[str(name) for name in table.frame], *table.text]
    # A heading may wrap at its spaces; a number should not.
    characters = [min(max(map(len, [*name.split(), *cells])), 60) + 4 for name, *cells in zip(*rows, strict=True)]
    widths = [Inches((_PAGE_INCHES - 2 * _MARGIN_INCHES) * each / sum(characters)) for each in characters]
    word_table, table_style = memo.add_table(len(rows), len(widths), "Table Grid"), memo.styles["Table text"].style_id
    word_table.autofit = False
    for column, width in zip(word_table.columns, widths, strict=True):
        column.width = width
    for position, (row, texts) in enumerate(zip(word_table.rows, rows, strict=True), -1):
        row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit", "tblHeader"] if position < 0 else ["cantSplit"]))
        for index, (cell, text, name) in enumerate(zip(row.cells, texts, table.frame, strict=True)):
            cell.width, paragraph = widths[index], cell.paragraphs[0]
            paragraph._p.style = table_style  # by its id: looking a style up for every cell takes seconds
            paragraph.add_run(_xml_safe(text)).bold = position < 0 or position in table.strong
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if name in table.kinds else None
            paragraph.paragraph_format.keep_with_next = position < len(table.text) - 1
            if index == 0 and position in table.indented:
                paragraph.paragraph_format.left_indent = Inches(0.15)
            if position < 0:
                cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill="E3E8ED"))
    if table.note:
        memo.add_paragraph(_xml_safe(table.note), "Table text")


def _element(tag: str, **attributes: str) -> Any:
    """A Word XML element, for formatting that python-docx does not offer."""
    from docx.oxml import OxmlElement
    from docx.oxml.ns import qn

    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _paragraph(memo: Any, *texts: str | None) -> None:
    memo.add_paragraph(_xml_safe(" ".join(filter(None, texts))))


def _xml_safe(text: str) -> str:
    return _NOT_XML.sub(" ", text)
