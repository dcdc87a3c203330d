"""Save a forecast, and tell on reopening it whether this version still gives its numbers."""

from __future__ import annotations

import datetime
import json
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core import progress, settings
from forecast_core.analysis.harvest import harvest_table
from forecast_core.cache import cached
from forecast_core.data import ages
from forecast_core.data.dataset import TOTAL, Dataset
from forecast_core.data.goal_notes import without_goal_sources
from forecast_core.engine import caveats, pipeline
from forecast_core.engine.result import COLUMNS, Forecast
from forecast_core.errors import InputError
from forecast_core.formatting import fish, listed, span
from forecast_core.notes import Kind, Note, Severity
from forecast_core.present import provenance
from forecast_core.present.export import text
from forecast_core.present.tables.base import Table
from forecast_core.storage.archive import Contents, Issued, pack
from forecast_core.version import __version__

_HEADINGS = {"forecast": "Forecast", "lower": "Low", "upper": "High"}
_HEADINGS |= {"harvest": "Surplus", "catch": "Catch", "pounds": "Pounds"}
_PARTS = {"forecasts": ["forecast"], "ranges": ["lower", "upper"], "surpluses": ["harvest"]}
_LATER_PARTS = {"catches": ["catch"], "pounds": ["pounds"]}  # which a forecast saved in version 1 lacks


class Verdict(NamedTuple):
    result: Forecast | None  # today's recomputation, only if it gives the numbers as issued
    sentence: str


def write(result: Forecast) -> bytes:
    today, dataset = datetime.date.today().isoformat(), result.dataset
    name = re.sub(r" \(saved [-\d]+\)", "", dataset.name)
    # A forecast holds its data with the what-if values already in place, so they must never pass for counts.
    if supposed := [caveats.what_if(change) for change in result.settings.what_if]:
        name = f"{name.replace(' with what-if values', '')} with what-if values"
    what_ifs = [Note(f"Saved into these data: {each}", Kind.WHAT_IF, Severity.WARNING, name) for each in supposed]
    warnings = tuple(dict.fromkeys([*dataset.warnings, *what_ifs]))
    chosen = {"method": result.settings.method} | settings.changed(result.settings)
    issued = Issued(chosen, _rows(result), result.notes, provenance.stamp(result), today)
    if any(change.measure == "goal" for change in result.settings.what_if):
        dataset = replace(dataset, notes=without_goal_sources(dataset.notes))
    return pack(Contents(replace(dataset, name=f"{name} (saved {today})", warnings=warnings), issued))


def saved_settings(issued: Issued) -> settings.Settings:
    if unknown := [name[:40] for name in issued.settings if name not in settings.NAMES]:
        raise InputError(f"This version has no setting {listed(unknown)}.")
    return settings.Settings(**issued.settings)


def check(dataset: Dataset, issued: Issued) -> Verdict:
    """Recompute the forecast, unless that is slow work, and compare it with the numbers as issued."""
    total = issued.rows.iloc[-1]
    limits = "" if np.isnan(total["upper"]) else f" (range {span(total['lower'], total['upper'])})"
    opening = (
        f"As issued on {issued.date} with Runcast {issued.version}, the {total['year']} run was forecast at "
        f"{fish(total['forecast'])} fish{limits}."
    )
    try:
        with progress.reporting(progress.refuse):
            result = pipeline.forecast(dataset, saved_settings(issued))
            rows = _rows(result)
    except progress.NotPrepared:
        return Verdict(None, f"{opening} Recomputing it is slow, so it has not been checked.")
    except InputError as error:
        return Verdict(None, f"{opening} Runcast {__version__} cannot recompute it. {error}")
    differing = _differing(issued.rows, rows)
    if "forecasts" in differing:
        return Verdict(
            None,
            f"{opening} Runcast {__version__} gives other numbers from the same data and settings, for "
            f"{listed(differing['forecasts'], most=5)}: its total is {result.total:,.0f} against "
            f"{total['forecast']:,.0f}.",
        )
    if differing:
        return Verdict(
            None, f"{opening} Runcast {__version__} gives the same forecasts, but other {listed(differing)}."
        )
    return Verdict(result, f"{opening} Recomputing it gives the same numbers.")


def as_issued(issued: Issued) -> Table:
    rows = issued.rows.reset_index(drop=True)
    whole = rows["age"] == ages.ALL
    # Each stock's own row goes above its ages.
    rows = rows.iloc[np.lexsort((~whole, pd.factorize(rows["stock"])[0]))]
    whole = (rows["age"] == ages.ALL).to_numpy()
    frame = rows[list(_HEADINGS)].rename(columns=_HEADINGS).dropna(axis=1, how="all")
    kinds = dict.fromkeys(frame, "whole")
    frame.insert(0, "Where", rows["stock"].where(whole, rows["stock"] + " " + rows["age"]))
    title = f"The forecast as issued on {issued.date}, in fish{' and pounds' if 'Pounds' in frame else ''}"
    note = " ".join([f"{issued.stamp}.", *issued.notes])
    return Table(title, frame, kinds, note, tuple(np.flatnonzero(whole)), tuple(np.flatnonzero(~whole)))


def issued_text(dataset: Dataset, issued: Issued, form: str, for_spreadsheet: bool = False) -> str:
    """The numbers as issued, as `csv`, `json` or a table, for a forecast that this version does not reproduce."""
    if form == "csv":
        return text.as_csv(issued.rows[COLUMNS], for_spreadsheet)
    if form == "json":
        rows = issued.rows[COLUMNS].astype(object).where(issued.rows[COLUMNS].notna(), None).to_dict("records")
        about = {"runcast": issued.version, "data": dataset.name, "simulated": dataset.simulated}
        return json.dumps(about | {"settings": issued.settings, "notes": issued.notes, "rows": rows}, indent=1) + "\n"
    return text.as_text(as_issued(issued))


@cached
def _rows(result: Forecast) -> pd.DataFrame:
    harvest = harvest_table(result).query("level != 'district'").rename(columns={"name": "stock", "surplus": "harvest"})
    harvest = harvest[["stock", "harvest", "catch", "pounds"]].assign(age=ages.ALL)
    return result.table.merge(harvest, how="left", on=["stock", "age"])


def _differing(then: pd.DataFrame, now: pd.DataFrame) -> dict[str, list[str]]:
    """For each kind of number, the stocks where it has moved by more than another machine's rounding would move it."""
    both = then.merge(now, how="outer", on=["stock", "age", "year"], suffixes=("", "_now"))
    issued_later = {part: columns for part, columns in _LATER_PARTS.items() if then[columns].notna().any(axis=None)}
    differing = {}
    for part, columns in (_PARTS | issued_later).items():
        old, new = both[columns].to_numpy(float), both[[f"{name}_now" for name in columns]].to_numpy(float)
        same = np.isclose(old, new, rtol=1e-9, atol=0.01, equal_nan=True).all(axis=1)
        if not same.all():
            differing[part] = [name for name in both.loc[~same, "stock"].unique() if name != TOTAL] or ["the total"]
    return differing
