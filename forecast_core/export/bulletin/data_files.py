"""The bulletin's numbers for other people's spreadsheets and programs. docs/bulletin.md gives both formats."""

from __future__ import annotations

import hashlib
import json
from typing import Any

import numpy as np
import pandas as pd

from forecast_core.data import issues
from forecast_core.data.issues import Issue
from forecast_core.export.bulletin.edition import Edition
from forecast_core.inseason.catch import division
from forecast_core.inseason.caveats import doubt
from forecast_core.inseason.season import Season
from forecast_core.storage.csv_text import as_csv
from forecast_core.topics import in_season
from forecast_core.topics.in_season import catch
from forecast_core.topics.review.numbers import level_of
from forecast_core.version import __version__

CSV, JSON = "forecast.csv", "forecast.json"
FORMAT, VERSION = "runcast-bulletin", 1  # the version rises when a field goes or changes its meaning
_ESTIMATE = ["name", "to_date", "forecast", "lower", "upper"]


def forecast_csv(issue: Issue) -> bytes:
    return as_csv(issue.forecast_rows(), for_spreadsheet=True).encode(errors="replace")


def forecast_json(edition: Edition) -> bytes:
    issue, places = edition.issue, edition.issue.rows[edition.issue.rows["level"] != "age"]
    document = {
        "format": FORMAT,
        "version": VERSION,
        "runcast": __version__,
        "title": edition.dataset.name,
        "simulated": edition.dataset.simulated,
        "updated": edition.updated.isoformat(),
        "stage": edition.stage,
        "season": issue.season,
        "issuer": issue.issuer,
        "issued": issue.date,
        "method": issue.settings.get("method"),
        "level": level_of(issue),
        "alerts": edition.alerts,
        "forecast": _records(issue.forecast_rows()),
        "harvest": _records(places[["level", "name", "forecast", "lower", "upper", *issues.HARVEST, *issues.GOALS]]),
        "outlook": edition.outlook and _records(edition.outlook.rows().drop(columns="actual")),
        "in_season": edition.season and _latest_day(edition.season, edition.season.last_report),
        "review": _records(edition.review.table) if edition.review.has_counts else None,
        "csv_sha256": hashlib.sha256(forecast_csv(issue)).hexdigest(),
    }
    return f"{json.dumps(document, allow_nan=False, separators=(',', ':'))}\n".encode()


def _latest_day(season: Season, day: int) -> dict[str, Any]:
    """Counts that cannot be trusted give no numbers, here as on the page."""
    about = {"date": season.date(day).isoformat(), "trusted": not doubt(season, day)}
    if not about["trusted"]:
        return about | {"run": [], "catch": [], "escapement": []}
    divided = division(season)
    runs = [(run.name, *(getattr(run, name)[day] for name in _ESTIMATE[1:])) for run in season.estimates]
    catches = [
        (
            parts.run.name,
            parts.catch.to_date[day],
            *catch.numbers.final_catch(parts, day),
            catch.numbers.final_pounds(season, parts, day).forecast,
            *(catch.numbers.next_days(season, parts, day, days)[0].median for days in (3, 7)),
        )
        for parts in ((*divided.fished, divided.total) if divided.fished else ())
    ]
    of_rivers = [*_ESTIMATE, "goal_lower", "goal_upper", "below", "within", "above"]
    return about | {
        "run": _records(pd.DataFrame(runs, columns=_ESTIMATE)),
        "catch": _records(pd.DataFrame(catches, columns=[*_ESTIMATE, "pounds", "next_3_days", "next_7_days"])),
        "escapement": _records(in_season.numbers.by_river(season, day).reindex(columns=of_rivers)),
    }


def _records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """JSON has no NaN or infinity, so those are null."""
    return list(rows.astype(object).where(rows.notna() & ~rows.isin([np.inf, -np.inf]), None).to_dict("records"))
