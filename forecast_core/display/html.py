"""A table as HTML. It takes its colours from the page, and users' text stays text."""

from html import escape

from forecast_core.display.glossary import TERMS
from forecast_core.display.table import Bar, Table

STYLE = """
.rc-scroll { overflow-x: auto; }
.rc-table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; font-size: .93em; }
.rc-table caption { caption-side: top; text-align: left; font-weight: 600; font-size: 1.15em; padding: .3em 0;
  color: inherit; }
.rc-table caption span { font-weight: 400; font-size: .85em; }
.rc-table th, .rc-table td { padding: .28em .6em; text-align: left; border-bottom: 1px solid #8885; font-weight: 400; }
.rc-table thead th, .rc-table thead td { font-weight: 600; border-bottom: 2px solid #888a; vertical-align: bottom; }
.rc-table .n { text-align: right; }
.rc-table td.n { white-space: nowrap; }
.rc-table .strong > * { font-weight: 700; background: #8881; }
.rc-table .part th { padding-left: 1.8em; }
.rc-table abbr { text-decoration: underline dotted; cursor: help; }
.rc-table .bar { width: 50%; min-width: 5em; }
.rc-table .bar div { height: 1.3em; min-width: 2px; }
.rc-table .bar .total { background: #0F7BBF; }
.rc-table .bar .rise { background: #009E73; }
.rc-table .bar .fall { background: #D55E00; }
.rc-table th:has(+ .bar) { min-width: 7.5em; }
.rc-note { font-size: .87em; margin: .4em 0 0; }
/* On a phone, each row of a wide table becomes a block of labelled values. */
@media screen and (max-width: 640px) {
  .rc-table.wide thead { display: none; }
  .rc-table.wide tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(5.8em, 1fr));
    border-bottom: 1px solid #888a; padding: .3em 0; }
  .rc-table.wide tr > * { border: 0; padding: .2em .4em; line-height: 1.3;
    text-align: left; overflow-wrap: anywhere; background: none; }
  .rc-table.wide .strong { background: #8881; }
  .rc-table.wide th { grid-column: 1 / -1; font-weight: 700; }
  .rc-table.wide td { min-width: 0; white-space: normal; display: flex; flex-direction: column; }
  .rc-table.wide td::before { content: attr(data-label); font-size: .88em; font-weight: 400; flex: 1; }
  .rc-table.wide td.long { grid-column: 1 / -1; }
  .rc-table.wide td:empty { display: none; }
}
"""
_PHONE_WIDTH, _PADDING, _LONG_TEXT = 54, 2, 24  # characters


def html_table(table: Table) -> str:
    classes = [' class="n"' if name in table.kinds else "" for name in table.frame]
    headings = [
        f'<th scope="col"{c}>{_term(str(name), table)}</th>' for name, c in zip(table.frame, classes, strict=True)
    ]
    if table.bars:
        headings.insert(1, "<td></td>")
    head = "".join(headings)
    if wide := _too_wide_for_a_phone(table):
        classes = [f'{c} data-label="{escape(str(name))}"' for name, c in zip(table.frame, classes, strict=True)]
    rows = []
    for position, (first, *rest) in enumerate(table.text):
        cells = "".join(_cell(cell, c) for cell, c in zip(rest, classes[1:], strict=True))
        if table.bars:
            cells = _bar(table.bars[position]) + cells
        style = "strong" if position in table.strong else "part" if position in table.indented else ""
        rows.append(f'<tr class="{style}"><th scope="row"{classes[0]}>{escape(first)}</th>{cells}</tr>')
    unit = f" <span>({table.unit[1]})</span>" if table.unit else ""
    body = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>" if rows else ""
    note = f'<p class="rc-note">{escape(table.note)}</p>' if table.note else ""
    return (
        f'<div class="rc-scroll" tabindex="0"><table class="rc-table{" wide" if wide else ""}">'
        f"<caption>{escape(table.title)}{unit}</caption>{body}</table></div>{note}"
    )


def _too_wide_for_a_phone(table: Table) -> bool:
    """By the longest word of each column, since text can wrap between words."""
    columns = zip(map(str, table.frame), *table.text, strict=True)
    widths = [max(map(len, " ".join(column).split()), default=0) + _PADDING for column in columns]
    return not table.bars and sum(widths) > _PHONE_WIDTH


def _cell(text: str, attributes: str) -> str:
    long = ' class="long"' if len(text) > _LONG_TEXT and not attributes.startswith(" class") else ""
    return f"<td{long}{attributes}>{escape(text)}</td>"


def _bar(bar: Bar) -> str:
    place = f"margin-left:{100 * bar.start:.1f}%;width:{100 * (bar.end - bar.start):.1f}%"
    return f'<td class="bar"><div class="{bar.kind}" style="{place}"></div></td>'


def _term(heading: str, table: Table) -> str:
    meaning = TERMS.get({"Low": "Range", "High": "Range", **table.terms}.get(heading, heading))
    return f'<abbr title="{escape(meaning)}">{escape(heading)}</abbr>' if meaning else escape(heading)
