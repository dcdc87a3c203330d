"""The bulletin's one page, which holds its own styles and charts, so that a reader gets it whole in one request."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from forecast_core.display.blocks import Block, ChartBlock, paragraph
from forecast_core.display.html import STYLE, html_block
from forecast_core.display.stamp import data_label
from forecast_core.export import pictures
from forecast_core.export.bulletin import contents
from forecast_core.export.bulletin.data_files import CSV, JSON
from forecast_core.export.bulletin.edition import Edition

NAME = "index.html"
OPENING = '<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="Runcast">'
_CHART_INCHES = 3.8  # at which its text is legible on a phone
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1f2328; background: white; max-width: 54rem; margin: auto;
  padding: .8rem; overflow-wrap: break-word; }
header, footer { font-size: .87rem; overflow-wrap: anywhere; }
header { border-bottom: 1px solid #888; margin-bottom: .8rem; padding-bottom: .4rem; }
header p { margin: 0; }
header b { font-size: 1.05rem; }
footer { border-top: 1px solid #888; margin-top: 1.5rem; }
a { color: #00629B; }
.rc-headline { font-size: 1.45rem; }
.rc-heading { color: #00629B; }
.rc-key dl { line-height: 1.45; }
@media screen and (max-width: 640px) {
  .rc-table { font-size: .87em; }
  .rc-table th, .rc-table td { padding-inline: .35em; }
  .rc-table.wide td::before { overflow-wrap: normal; }
}
figure { margin: 0; max-width: 30rem; }
figcaption { font-weight: 600; }
svg { display: block; width: 100%; }
@page { margin: 14mm; }
@media print {
  body { font-size: 10pt; max-width: none; padding: 0; print-color-adjust: exact; }
  .rc-passage { display: block; }
  .rc-passage > * { margin-bottom: .7rem; }
  .rc-cards:has(dl) { grid-template-columns: repeat(3, 1fr); }
  .rc-key dl { font-size: 8.5pt; }
  .rc-heading, .rc-heading + p { break-after: avoid; }
  .rc-scroll { overflow: visible; }
  .rc-card, figure, tr, div:has(> .rc-scroll), footer { break-inside: avoid; }
  figure { max-width: 4.2in; }
  abbr { text-decoration: none !important; }
}
"""


def write(edition: Edition, most_bytes: int) -> bytes:
    """A page that would be larger loses its charts, and then all but its lead."""
    lead, rest = list(contents.lead(edition)), list(contents.rest(edition))
    shortened = paragraph("To keep this page small, the other numbers are only in the files below.")
    for blocks in ([*lead, *rest], _without_charts([*lead, *rest]), _without_charts([*lead, shortened])):
        if len(written := _page(edition, blocks)) <= most_bytes:
            break
    return written


def _without_charts(blocks: Iterable[Block]) -> list[Block]:
    return [block for block in blocks if not isinstance(block, ChartBlock)]


def _page(edition: Edition, blocks: Iterable[Block]) -> bytes:
    issue, updated = edition.issue, edition.updated
    title = escape(f"{data_label(edition.dataset)}, {issue.season}")
    when = escape(f"{updated.day} {updated:%B %Y, %H:%M %Z}")
    body = "\n".join(_figure(block) if isinstance(block, ChartBlock) else html_block(block) for block in blocks)
    # The empty icon keeps a browser from asking for one.
    return f"""{OPENING}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><link rel="icon" href="data:,">
<title>{title}: bulletin</title><style>{STYLE}{_STYLE}</style></head>
<body><header><p><b>{title}</b></p><p>Forecast issued {escape(issue.byline)}.
Updated <time datetime="{updated.isoformat()}">{when}</time>.</p>
</header><main class="rc-passage">{body}</main>
<footer><p>The numbers: <a href="{CSV}">{CSV}</a> for spreadsheets, and <a href="{JSON}">{JSON}</a> for programs.</p>
<p>As issued: {escape(issue.stamp)}.</p></footer></body></html>
""".encode(errors="replace")


def _figure(block: ChartBlock) -> str:
    caption = escape(pictures.title_of(chart := block.build()))
    return f"<figure><figcaption>{caption}</figcaption>{pictures.svg(chart, inches=_CHART_INCHES)}</figure>"
