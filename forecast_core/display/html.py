"""Every kind of block but charts as HTML. It takes its colours from the page, and users' text stays text."""

from collections.abc import Iterable
from html import escape

from forecast_core.display.blocks import Block, Card, Cards, ChartBlock, Heading, Headline, Notes, Paragraph, TableBlock
from forecast_core.display.glossary import TERMS
from forecast_core.display.table import Bar, Table

STYLE = """
.rc-passage { display: flex; flex-direction: column; gap: 1rem; }
.rc-headline { font-size: clamp(1.25rem, 1.85vw, 1.9rem); font-weight: 650; line-height: 1.25; margin: 0; padding: 0; }
.rc-heading { font-size: 1.2rem; font-weight: 650; line-height: 1.3; margin: .6rem 0 0; padding: 0; }
.rc-text { margin: 0; overflow-wrap: anywhere; }
.rc-bullet { display: list-item; margin-left: 1.4em; }
.rc-notes { margin: 0; padding: .5em .8em .5em 1.8em; border-left: 4px solid #B08500; background: #B0850018;
  font-size: .93em; }
.rc-cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 10.3rem), 1fr)); gap: .7rem; }
.rc-cards:has(dl) { grid-template-columns: repeat(auto-fill, minmax(min(100%, 17rem), 1fr)); }
.rc-card { border: 1px solid #8886; border-radius: .5rem; padding: .55rem .9rem .65rem; container-type: inline-size; }
.rc-card.stressed { background: #8881; border-color: #888; }
.rc-key { overflow-wrap: anywhere; }
.rc-key p, .rc-key dl { margin: 0; padding: 0 !important; font-size: .9rem; line-height: 1.35; }
.rc-key .rc-label { font-size: 1rem; font-weight: 600; }
.rc-key abbr { text-decoration: underline dotted; cursor: help; }
.rc-key .rc-number { font-size: min(14.5cqw, 2.1rem); line-height: 1.2; }
.rc-key:has(dl) .rc-number { font-size: 1.7rem; font-weight: 600; }
.rc-key dl { margin-top: .25rem; line-height: 1.6; }
.rc-key dl > div { display: flex; justify-content: space-between; gap: .8rem; border-top: 1px solid #8883; }
.rc-key dt { font-weight: 400; font-size: inherit; }
.rc-key dd { margin: 0; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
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


def html_blocks(blocks: Iterable[Block]) -> str:
    """These blocks in order, as one passage."""
    return f'<div class="rc-passage">{"".join(map(html_block, blocks))}</div>'


def html_block(block: Block) -> str:
    """Empty for a block with nothing in it, and for a chart, which each medium draws in its own way."""
    match block:
        case Headline():
            return f'<h1 class="rc-headline">{escape(block.text)}</h1>'
        case Heading():
            return f'<h2 class="rc-heading">{escape(block.text)}</h2>'
        case Paragraph():
            lead = f"<b>{escape(block.lead)}</b> " if block.lead else ""
            classes = "rc-text rc-bullet" if block.bullet else "rc-text"
            return f'<p class="{classes}">{lead}{escape(block.text)}</p>' if block.text else ""
        case Notes():
            items = "".join(f"<li>{escape(note)}</li>" for note in block.texts)
            return f'<ul class="rc-notes">{items}</ul>' if items else ""
        case Cards():
            boxes = "".join(
                f'<div class="rc-card{" stressed" if card.stressed else ""}">{html_card(card)}</div>'
                for card in block.cards
            )
            return f'<div class="rc-cards">{boxes}</div>' if boxes else ""
        case TableBlock():
            return f"<div>{html_table(table)}</div>" if len((table := block.build()).frame) else ""
        case ChartBlock():
            return ""


def html_card(card: Card) -> str:
    """What a card holds, without its box."""
    label = f'<abbr title="{escape(card.tip)}">{escape(card.label)}</abbr>' if card.tip else escape(card.label)
    quantity = f" {escape(card.quantity)}" if card.quantity else ""
    lines = "".join(f"<p>{escape(line)}</p>" for line in card.lines)
    facts = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in card.facts)
    return (
        f'<div class="rc-key"><p class="rc-label">{label}</p>'
        f'<p><span class="rc-number">{escape(card.number)}</span>{quantity}</p>'
        f"{lines}{f'<dl>{facts}</dl>' if facts else ''}</div>"
    )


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
