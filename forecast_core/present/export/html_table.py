"""A table as HTML. It takes its colours from the page, and users' text stays text."""

from html import escape

from forecast_core.present.glossary import TERMS
from forecast_core.present.tables.base import Bar, Table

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
"""


def html_table(table: Table) -> str:
    classes = [' class="n"' if name in table.kinds else "" for name in table.frame]
    headings = [
        f'<th scope="col"{c}>{_term(str(name), table)}</th>' for name, c in zip(table.frame, classes, strict=True)
    ]
    if table.bars:
        headings.insert(1, "<td></td>")
    head = "".join(headings)
    rows = []
    for position, (first, *rest) in enumerate(table.text):
        cells = "".join(f"<td{c}>{escape(cell)}</td>" for cell, c in zip(rest, classes[1:], strict=True))
        if table.bars:
            cells = _bar(table.bars[position]) + cells
        style = "strong" if position in table.strong else "part" if position in table.indented else ""
        rows.append(f'<tr class="{style}"><th scope="row"{classes[0]}>{escape(first)}</th>{cells}</tr>')
    unit = f" <span>({table.unit[1]})</span>" if table.unit else ""
    body = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>" if rows else ""
    note = f'<p class="rc-note">{escape(table.note)}</p>' if table.note else ""
    return (
        f'<div class="rc-scroll" tabindex="0"><table class="rc-table"><caption>{escape(table.title)}{unit}</caption>'
        f"{body}</table></div>{note}"
    )


def _bar(bar: Bar) -> str:
    place = f"margin-left:{100 * bar.start:.1f}%;width:{100 * (bar.end - bar.start):.1f}%"
    return f'<td class="bar"><div class="{bar.kind}" style="{place}"></div></td>'


def _term(heading: str, table: Table) -> str:
    meaning = TERMS.get({"Low": "Range", "High": "Range", **table.terms}.get(heading, heading))
    return f'<abbr title="{escape(meaning)}">{escape(heading)}</abbr>' if meaning else escape(heading)
