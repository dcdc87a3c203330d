"""The forecast as a Word memo like an agency's release. Figures and tables follow the text that they support."""

import datetime

from forecast_core.display.blocks import laid_out
from forecast_core.engine.issued import State, standing
from forecast_core.engine.result import Forecast
from forecast_core.export import contents
from forecast_core.export.word import WordDocument
from forecast_core.topics import goals, harvest, hindcasts, in_season, outlook, run

_SECTIONS = (
    in_season.under_way,
    run.release_opening,
    goals.odds_in_words,
    run.figures,
    run.by_river,
    run.districts_in_words,
    harvest.by_district,
    in_season.run_under_way,
    in_season.catch_under_way,
    outlook.next_four_years,
    outlook.record,
    run.last_issue_reviewed,
    run.record_in_words,
    run.last_year_by_river,
    hindcasts.by_year,
    harvest.by_year,
    run.methods_in_words,
)


def write(result: Forecast, author: str = "", contact: str = "") -> bytes:
    title, today = contents.title(result), datetime.date.today()
    memo = WordDocument(
        title, author or "Runcast", contents.banner(result), contents.authority(result), result.dataset.simulated
    )
    if standing(result).state != State.ISSUED:  # an issued forecast has its own date
        memo.paragraph(f"{today:%B} {today.day}, {today.year}.")
    memo.paragraph(contents.standing_in_full(result))
    memo.paragraph(author, lead="Prepared by:")
    memo.paragraph(contact, lead="Contact:")
    memo.blocks(laid_out(_SECTIONS, result))
    memo.table(contents.about(result))
    return memo.to_bytes()
