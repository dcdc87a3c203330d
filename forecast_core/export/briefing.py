"""The briefing: its slides in order, and one HTML file of them that needs no network and prints a slide to a page."""

from html import escape

from plotly.offline import get_plotlyjs

from forecast_core.cache import cached
from forecast_core.display.blocks import Paragraph, Slide
from forecast_core.display.html import STYLE, html_table
from forecast_core.display.theme import stamped
from forecast_core.engine.result import Forecast
from forecast_core.export import contents
from forecast_core.topics import goals, harvest, hindcasts, productivity, run

_SLIDES = (run.slides, harvest.slides, goals.slides, hindcasts.slides, productivity.slides, run.risk_slides)
# The tables that go under each screen. Those whose screen the data cannot fill go at the end.
_TABLES = {
    "rivers": ("Run",),
    "catch": ("Harvest",),
    "harvest": ("Odds",),
    "record": ("Track record",),
    "ocean": ("Outlook",),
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
h2 {{ font-size: 1.05em; color: #00629B; margin: 2.2em 0 .2em; }}
.lead {{ font-size: 1.35em; font-weight: 600; line-height: 1.3; margin: 0 0 .7em; }}
.chart {{ overflow-x: auto; }}
.block {{ margin: 1.2em 0; break-inside: avoid; }}
ul {{ border-left: 4px solid #B08500; margin: 1em 0; }}
@page {{ margin: 14mm; }}
@media print {{
  /* Plotly does not redraw for paper, so the whole sheet is shrunk to fit A4 and Letter. */
  body {{ margin: 0; zoom: .74; print-color-adjust: exact; }}
  section + section {{ break-before: page; }}
  h2 {{ margin-top: .5em; }}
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
    screens, title = slides(result), escape(contents.title(result))
    shown = {screen.key for screen in screens}
    remaining = [section for key, sections in _TABLES.items() if key not in shown for section in sections]
    closing = (
        f'<section>{_tables(result, *remaining)}<div class="block">{html_table(contents.about(result))}</div></section>'
    )
    banner_class = "simulated" if result.dataset.simulated else ""
    # A browser repeats a table's head on every printed page, which is what puts the banner on each.
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><title>{title}</title>
<style>{STYLE}{_STYLE}</style><script>{get_plotlyjs()}</script></head>
<body><table id="sheet" role="presentation">
<thead><tr><td><p id="banner" class="{banner_class}">{escape(contents.banner(result))}</p>
</td></tr></thead><tbody><tr><td><main><h1>{title}</h1><p>{contents.UNOFFICIAL}</p>
{"".join(_section(result, screen) for screen in screens)}{closing}
</main></td></tr></tbody></table></body></html>
""".encode(errors="replace")


def _section(result: Forecast, screen: Slide) -> str:
    figure = stamped(screen.chart.build(), screen.chart.stamp)
    grid = {"gridcolor": "#e3e5e8", "zerolinecolor": "#868E96"}
    figure.update_layout(width=_WIDTH).update_yaxes(**grid).update_xaxes(title_standoff=4, **grid)
    config = {"displaylogo": False, "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]]}
    chart = figure.to_html(full_html=False, include_plotlyjs=False, div_id=f"chart-{screen.key}", config=config)
    return (
        f'<section><h2>{escape(screen.title)}</h2><p class="lead">{escape(screen.sentence())}</p>'
        f'<div class="chart">{chart}</div>{_method_and_notes(result) if screen.key == "forecast" else ""}'
        f"{_tables(result, *_TABLES.get(screen.key, ()))}</section>"
    )


def _tables(result: Forecast, *sections: str) -> str:
    tables = (table for section in sections for table in contents.tables(result, section))
    return "".join(f'<div class="block">{html_table(table)}</div>' for table in tables)


def _method_and_notes(result: Forecast) -> str:
    words = (f"<p>{escape(block.text)}</p>" for block in run.basis_in_brief(result) if isinstance(block, Paragraph))
    notes = "".join(f"<li>{escape(note)}</li>" for note in result.notes)
    return "".join(words) + (f"<ul>{notes}</ul>" if notes else "")
