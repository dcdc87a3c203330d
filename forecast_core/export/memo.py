"""The forecast as a Word memo, laid out as agencies lay out their forecast releases."""

import datetime

from forecast_core.display.blocks import laid_out
from forecast_core.engine.result import Forecast
from forecast_core.export import contents, memo_figures
from forecast_core.export.word import WordDocument
from forecast_core.topics import goals, harvest, hindcasts, run

_TEXT = (run.release_opening, goals.odds_in_words, run.districts_in_words, run.record_in_words, run.methods_in_words)
_TABLES = (run.by_river, harvest.by_district, hindcasts.by_year, harvest.by_year)


def write(result: Forecast, author: str = "", contact: str = "") -> bytes:
    title, today = contents.title(result), datetime.date.today()
    memo = WordDocument(
        title, author or "Runcast", contents.banner(result), contents.UNOFFICIAL, result.dataset.simulated
    )
    memo.paragraph(f"{today:%B} {today.day}, {today.year}.", contents.UNOFFICIAL)
    memo.paragraph(author, lead="Prepared by:")
    memo.paragraph(contact, lead="Contact:")
    memo.blocks(laid_out(_TEXT, result))
    memo.heading("Figures and tables")
    for caption, png in memo_figures.figures(result):
        memo.figure(caption, png)
    memo.blocks(laid_out(_TABLES, result))
    memo.table(contents.about(result))
    return memo.to_bytes()
