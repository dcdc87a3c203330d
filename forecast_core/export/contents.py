"""What the briefing, the memo and the workbook hold: every table, and what each file says about itself."""

from __future__ import annotations

import datetime

import pandas as pd

from forecast_core.display.blocks import Blocks, Section, laid_out
from forecast_core.display.stamp import data_label, method_and_choices, other_settings
from forecast_core.display.table import Table
from forecast_core.engine.issued import standing
from forecast_core.engine.result import Forecast
from forecast_core.topics import goals, harvest, hindcasts, in_season, inventory, models, outlook, review, rivers, run
from forecast_core.version import __version__

_UNOFFICIAL = "Made with Runcast. This is not an official forecast or release of any agency."

# The workbook has a sheet for each heading, and the briefing puts some of them under its slides.
SECTIONS: dict[str, tuple[Section, ...]] = {
    "Run": (review.before_recomputed, run.by_river, run.last_year_by_river, rivers.total_against_past_runs),
    "Percentiles": (run.percentiles,),
    "Harvest": (harvest.by_district, harvest.catch_and_scores, harvest.by_year),
    "In season": (in_season.run_under_way, in_season.catch_under_way),
    "Odds": (goals.odds,),
    "Likely misses": (run.likely_misses,),
    "Track record": (hindcasts.by_year, hindcasts.ranges_and_places),
    "Review": (run.last_issue_reviewed,),
    "Other methods": (hindcasts.other_methods, run.other_choices),
    "Their track records": (hindcasts.records_of_other_choices,),
    "Outlook": (outlook.tables,),
    "Rivers": (rivers.every_river,),
    "Models used": (rivers.models_used,),
    "Models ranked": (models.every_ranking,),
    "Data summary": (inventory.data_summary,),
}


def title(result: Forecast) -> str:
    return f"{result.dataset.name}, {result.year}: run forecast"


def authority(result: Forecast) -> str:
    """Who issued the forecast, or that nobody did."""
    return f"{standing(result).label}. Made with Runcast." if standing(result).issue else _UNOFFICIAL


def standing_in_full(result: Forecast) -> str:
    return standing(result).sentence or _UNOFFICIAL


def banner(result: Forecast) -> str:
    """The line at the top of every page and sheet."""
    label = "SIMULATED DATA, not a real forecast · " if result.dataset.simulated else ""
    issued = f" · {standing(result).label}" if standing(result).issue else ""
    return f"{label}{title(result)}{issued} · Runcast {__version__}"


def about(result: Forecast) -> Table:
    rows = [
        ("Data", data_label(result.dataset)),
        ("Settings", f"{result.year}, {method_and_choices(result)}"),
        ("Other settings", "; ".join(other_settings(result.settings)) or "The defaults"),
        ("Overrides", f"{len(result.settings.overrides)}, in the notes" if result.settings.overrides else "None"),
        *(("Note", note) for note in result.notes),
        *(("Data warning", warning) for warning in result.dataset.warnings),
        *(("About the data", note) for note in result.dataset.notes),
        ("Made", f"{datetime.date.today().isoformat()}, with Runcast {__version__}"),
    ]
    return Table("Data, settings and notes", pd.DataFrame(rows, columns=["Item", "Detail"]))


def blocks(result: Forecast, *headings: str) -> Blocks:
    """The blocks under these headings of `SECTIONS`."""
    return laid_out((section for heading in headings for section in SECTIONS[heading]), result)
