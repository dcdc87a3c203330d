"""The briefing: its slides in order, and one HTML file of them that needs no network and prints a slide to a page."""

from collections.abc import Iterable
from html import escape
from itertools import chain

from plotly.offline import get_plotlyjs

from forecast_core.cache import cached
from forecast_core.display.blocks import Block, ChartBlock, Slide, notes, table
from forecast_core.display.html import STYLE, html_block
from forecast_core.display.theme import stamped
from forecast_core.engine.result import Forecast
from forecast_core.export import contents
from forecast_core.topics import goals, harvest, hindcasts, in_season, outlook, productivity, review, run, yields

_SLIDES = (
    review.slides,
    in_season.slides,
    run.slides,
    harvest.slides,
    goals.slides,
    yields.slides,
    hindcasts.slides,
    outlook.slides,
    productivity.slides,
    run.risk_slides,
)
# The headings of `contents.SECTIONS` that go under each slide. Those whose slide the data cannot fill go at the end.
_UNDER_SLIDES = {
    "season": ("In season",),
    "rivers": ("Run", "Percentiles"),
    "catch": ("Harvest",),
    "harvest": ("Odds",),
    "record": ("Track record", "Review"),
    "outlook": ("Outlook",),
    "risks": ("Likely misses", "Other methods"),
}
_WIDTH = 920
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_STYLE = f"""
body {{ font: 16px/1.45 system-ui, sans-serif; color: #1f2328; background: white; margin: 1rem; }}
#sheet {{ width: 100%; max-width: {_WIDTH}px; margin: auto; table-layout: fixed; border-collapse: collapse; }}
#sheet > * > tr > td {{ padding: 0; }}
#banner {{ font-size: .85em; border-bottom: 1px solid #888; margin: 0 0 1em; }}
#banner.simulated {{ font-weight: 700; color: #9a3400; }}
h1 {{ font-size: 1.7em; line-height: 1.2; margin: .3em 0; }}
section > h2 {{ font-size: 1.05em; color: #00629B; margin: 2.2em 0 .2em; }}
.lead {{ font-size: 1.35em; font-weight: 600; line-height: 1.3; margin: 0 0 .7em; }}
.chart {{ overflow-x: auto; }}
.block {{ margin: 1.2em 0; break-inside: avoid; }}
@page {{ margin: 14mm; }}
@media print {{
  /* Plotly does not redraw for paper, so the whole sheet is shrunk to fit A4 and Letter. */
  body {{ margin: 0; zoom: .74; print-color-adjust: exact; }}
  section + section {{ break-before: page; }}
  section > h2 {{ margin-top: .5em; }}
  .chart, .rc-scroll {{ overflow: visible; }}
  .chart, .rc-table tr {{ break-inside: avoid; }}
  .modebar {{ display: none; }}
  abbr {{ text-decoration: none !important; }}
}}
"""


@cached
def slides(result: Forecast) -> tuple[Slide, ...]:
    """In order. A slide that the data cannot fill is left out."""
    return tuple(slide for offered in _SLIDES for slide in offered(result))


def write(result: Forecast) -> bytes:
    shown, title = slides(result), escape(contents.title(result))
    keys = {slide.key for slide in shown}
    remaining = [heading for key, headings in _UNDER_SLIDES.items() if key not in keys for heading in headings]
    closing = f"<section>{_html([*contents.blocks(result, *remaining), table(contents.about, result)])}</section>"
    banner_class = "simulated" if result.dataset.simulated else ""
    # A browser repeats a table's head on every printed page, which is what puts the banner on each.
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><title>{title}</title>
<style>{STYLE}{_STYLE}</style><script>{get_plotlyjs()}</script></head>
<body><table id="sheet" role="presentation">
<thead><tr><td><p id="banner" class="{banner_class}">{escape(contents.banner(result))}</p>
</td></tr></thead><tbody><tr><td><main><h1>{title}</h1><p>{escape(contents.standing_in_full(result))}</p>
{"".join(_section(result, slide) for slide in shown)}{closing}
</main></td></tr></tbody></table></body></html>
""".encode(errors="replace")


def _section(result: Forecast, slide: Slide) -> str:
    basis = [*run.basis_in_brief(result), notes(result.notes)] if slide.key == "forecast" else []
    under = _html(
        chain(basis, yields.under_slide(result, slide.key), contents.blocks(result, *_UNDER_SLIDES.get(slide.key, ())))
    )
    return (
        f'<section><h2>{escape(slide.title)}</h2><p class="lead">{escape(slide.sentence())}</p>'
        f"{_chart(slide.chart)}{under}</section>"
    )


def _html(blocks: Iterable[Block]) -> str:
    pieces = (_chart(block) if isinstance(block, ChartBlock) else html_block(block) for block in blocks)
    return "".join(f'<div class="block">{piece}</div>' for piece in pieces if piece)


def _chart(block: ChartBlock) -> str:
    figure = stamped(block.build(), block.stamp)
    grid = {"gridcolor": "#e3e5e8", "zerolinecolor": "#868E96"}
    figure.update_layout(width=_WIDTH).update_yaxes(**grid).update_xaxes(title_standoff=4, **grid)
    config = {"displaylogo": False, "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]]}
    return f'<div class="chart">{figure.to_html(full_html=False, include_plotlyjs=False, config=config)}</div>'
