"""Assemble the `bristol-bay` data set from the downloaded files. docs/data-sources.md lists the parts."""

from __future__ import annotations

import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from forecast_core.cache import cached
from forecast_core.data import ages, daily
from forecast_core.data.dataset import (
    ALL_STOCKS,
    COLUMNS,
    ISSUED,
    KEY,
    RETURN,
    SPAWNERS,
    TEMPERATURE,
    WEIGHT,
    Dataset,
    series_label,
)
from forecast_core.errors import InputError
from forecast_core.notes import Kind, Note
from forecast_core.reading import bristol_bay_facts
from forecast_core.reading.bristol_bay_daily import PORT_MOLLER, daily_counts
from forecast_core.reading.bristol_bay_facts import RIVERS, SOUTH_PENINSULA_SHARE
from forecast_core.reading.files import File, read
from forecast_core.reading.supplied_series import BERING_SEA

NAME = "Bristol Bay sockeye"
FIRST_YEAR, RECONSTRUCTED_FROM = 1956, 1963

# The data set opens without any of these files.
COLD_BAY = "USW00025624.csv"
LATEST_SEASON = "Inshore_2026.csv"
TOGIAK_RETURNS = "2025_BB_Sockeye_BroodTables.xlsx"
LANDINGS = "StatewideHistoricalSalmonLandingsbyAreaandSpecies.csv"
ADDS = {
    LATEST_SEASON: "the 2026 season",
    TOGIAK_RETURNS: "Togiak's 2025 run",
    LANDINGS: "landed weights",
    PORT_MOLLER: "the Port Moller test fishery",
}
_CREDITS = {
    TOGIAK_RETURNS: "Togiak's 2025 run is from ADF&G's brood tables, in the compilation of Connors, Greenberg and "
    "others (Pacific-salmon-assess/dfo_salmon_compilation).",
    LANDINGS: "Landed weights are ADF&G's, through juliancumps/Bristol-predict.",
    PORT_MOLLER: "The Port Moller test fishery is the Bristol Bay Science and Research Institute's.",
    COLD_BAY: "Cold Bay temperatures are NOAA's.",
}
# The latest season's file has no published hash, so the sums of its own totals stand in for one.
_LATEST_SEASON_SUMS = {RETURN: 47_341_074, SPAWNERS: 15_489_235}
_SUM_TOLERANCE = 100  # fish


def assemble(folder: Path) -> Dataset:
    days = daily_counts(folder)
    counts = pd.concat(_counts(folder, days)).dropna()
    counts = counts[counts["year"] >= FIRST_YEAR].drop_duplicates(KEY)
    # The reconstruction writes zeros as tiny positive numbers.
    counts["value"] = counts["value"].where(counts["value"] >= 1, 0.0)
    interception = {"interception_share_of_run": SOUTH_PENINSULA_SHARE, "intercepted by: South Peninsula": 1.0}
    share = _rows(ALL_STOCKS, list(interception), float("nan"), list(interception.values()))
    parts = [
        counts,
        _issued(folder),
        bristol_bay_facts.issued(),
        bristol_bay_facts.goal_history(),
        *_ocean(folder),
        share,
    ]
    if (folder / LANDINGS).exists():
        parts.append(_weights(folder / LANDINGS))
    dataset = replace(Dataset.from_long(pd.concat(parts), NAME, _notes(folder)), ensemble_temperature=BERING_SEA)
    return dataset.with_stocks(bristol_bay_facts.stocks()).with_daily(days)


def _notes(folder: Path) -> list[Note]:
    credits = [
        "Counts are the Alaska Department of Fish and Game's (ADF&G), through the run reconstruction of Cunningham "
        "et al. (2018). ADF&G is not responsible for errors in their reproduction, analysis or interpretation.",
        "Files come from the repositories curryc2/Bristol-Bay-Run-Recon and curryc2/Bristol-Bay-Run-Timing (MIT), "
        "DanOvando/salmon-forecast-paper (MPL-2.0), grant778/Bristol_Bay_Sockeye_Salmon_Forecasting and "
        "mikelitzow/nonstationary-Bering.",
        *(credit for file, credit in _CREDITS.items() if (folder / file).exists()),
        "ADF&G's forecasts for 2012-25 were read by a language model from news reports and the Salmon Prize's list. "
        "Those for 2026-27 are from juliancumps/Bristol-predict. None is checked against ADF&G's releases.",
    ]
    assumptions = [
        "Runs include the South Peninsula catch. "
        "Alagnak is the 1991 report's Branch River, and Nushagak replaces its Nuyakuk."
    ]
    if (folder / LATEST_SEASON).exists():
        assumptions.append("The 2026 season's counts may be preliminary.")
    goals = "Goals are from ADF&G's releases and radio reports, and are not checked against the regulations."
    return [
        *(Note(text, Kind.CREDIT, subject=NAME) for text in credits),
        *(Note(text, Kind.ASSUMPTION, subject=NAME) for text in assumptions),
        Note(goals, Kind.GOALS, subject=NAME),
    ]


def _counts(folder: Path, days: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Returns and spawners. Where two files give the same count, the first is used."""
    yield from (_reconstructed(folder, river) for river in RIVERS if river != "Togiak")
    yield _older_returns(folder)
    yield from _older_spawners(folder)
    togiak = days[(days["name"] == "Togiak") & (days["measure"] == daily.ESCAPEMENT) & (days["date"] >= "2021")]
    yearly = togiak.groupby(togiak["date"].dt.year)["value"].sum()
    yield _rows("Togiak", SPAWNERS, yearly.index, yearly.to_numpy())
    if (folder / TOGIAK_RETURNS).exists():
        returns = _by_return_year("Togiak", pd.read_excel(folder / TOGIAK_RETURNS, "Togiak", engine="calamine"))
        yield returns[returns["year"] == 2025]
    if (folder / LATEST_SEASON).exists():
        yield latest_season(File.at(folder / LATEST_SEASON))


@cached
def latest_season(file: File) -> pd.DataFrame:
    """Returns and spawners of the eight rivers. Raises `InputError` unless they add up to the published totals."""
    corrupt = f"'{file.name}' is corrupt, or another version"
    try:
        counts = read([file]).counts
    except InputError:
        raise InputError(f"{corrupt}: it cannot be read as a season.") from None
    rows = counts[counts["measure"].isin(_LATEST_SEASON_SUMS) & counts["stock"].isin(RIVERS)]
    for measure, published in _LATEST_SEASON_SUMS.items():
        total = rows.loc[rows["measure"] == measure, "value"].sum()
        if abs(total - published) > _SUM_TOLERANCE:
            raise InputError(
                f"{corrupt}: the sum of its {series_label(measure).lower()} is {total:,.0f}, not {published:,}."
            )
    return rows


def _rows(stock: Any, measure: Any, year: Any, value: Any, age: Any = ages.ALL) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(COLUMNS, (stock, measure, year, age, value), strict=True)))


def _reconstructed(folder: Path, river: str) -> pd.DataFrame:
    table = pd.read_csv(folder / f"{river} Brood Table.csv", skiprows=1)
    rows = pd.concat([_by_return_year(river, table), _rows(river, SPAWNERS, table["Brood Year"], table["Escapement"])])
    return rows[rows["year"] >= RECONSTRUCTED_FROM]


def _by_return_year(river: str, brood_table: pd.DataFrame) -> pd.DataFrame:
    table = brood_table.rename(columns=str)
    labels = [column for column in table if ages.is_age(column)]
    years = np.add.outer(np.array([ages.total(label) for label in labels]), table["Brood Year"].to_numpy())
    return _rows(river, RETURN, years.ravel(), table[labels].to_numpy().T.ravel(), np.repeat(labels, len(table)))


def _older_returns(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / "Bristol Bay Brood Table.csv")
    early = (table["YEAR"] < RECONSTRUCTED_FROM) & (table["System"] != "Nushagak")
    table = table[table["System"].isin(RIVERS) & (early | (table["System"] == "Togiak"))]
    age = table["fwAge"].astype(str) + "." + table["oAge"].astype(str)
    return _rows(table["System"], RETURN, table["YEAR"], table["return"] * 1e3, age)


def _older_spawners(folder: Path) -> list[pd.DataFrame]:
    early = pd.read_csv(folder / "qry_Annual_ESCAPEMENT_updated.csv")
    early["System"] = early["System"].replace({"Nush-mul": "Nushagak"})
    early = early[early["System"].isin(RIVERS) & (early["System"] != "Togiak") & (early["Year"] < RECONSTRUCTED_FROM)]
    togiak = pd.read_excel(folder / "2020_BBay_Brood_Tables.xlsx", "TOGIAK", engine="calamine")
    togiak = togiak[["Brood Year", "Escapement"]].apply(pd.to_numeric, errors="coerce").dropna()
    return [
        _rows(early["System"], SPAWNERS, early["Year"], early["SumOfTotal"]),
        _rows("Togiak", SPAWNERS, togiak["Brood Year"], togiak["Escapement"]),
    ]


def _issued(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / "Preseason.csv")
    table = table[table["System"].isin(RIVERS)].groupby(["System", "agency", "retYr"], as_index=False)["ret"].sum()
    who = table["agency"].map({1: f"{ISSUED}: UW-FRI", 2: f"{ISSUED}: {bristol_bay_facts.AGENCY}"})
    return _rows(table["System"], who, table["retYr"], table["ret"] * 1e3)


def _weights(path: Path) -> pd.DataFrame:
    """From the landed weight, since the file's whole weight for 1999 is wrong."""
    table = pd.read_csv(path, encoding="utf-8-sig")
    table = table[(table["Area"] == "Bristol Bay") & (table["Species Name"] == "Sockeye Salmon")]
    pounds, fish = (table[name].astype(float) for name in ("Landed Weight (lbs)", "Number Of Fish (estimated)"))
    return _rows(ALL_STOCKS, WEIGHT, table["Year"], pounds / fish)


def _ocean(folder: Path) -> list[pd.DataFrame]:
    sea = pd.read_csv(folder / "regional_monthly_sst.csv")
    sea = sea[(sea["region"] == "Eastern_Bering_Sea") & (sea["date"].str[5:7] == "06")]
    pink = pd.read_csv(folder / "Pink Salmon Abundance.csv")
    return [
        _rows(ALL_STOCKS, BERING_SEA, sea["date"].str[:4].astype(int), sea["monthly.anom"]),
        _rows(ALL_STOCKS, "North Pacific pink salmon", pink["YEAR"], pink["Abundance"] * 1e6),
        *([cold_bay_june(File.at(folder / COLD_BAY))] if (folder / COLD_BAY).exists() else []),
    ]


def cold_bay_june(file: File) -> pd.DataFrame:
    """June means, in °C, from NOAA's Global Summary of the Month."""
    try:
        table = pd.read_csv(io.BytesIO(file.content), usecols=["DATE", "TAVG"], dtype={"DATE": str, "TAVG": float})
        table = table.dropna()
    except ValueError:
        raise InputError(f"'{file.name}' is not a NOAA monthly summary with DATE and TAVG columns.") from None
    june = table[table["DATE"].str.fullmatch(r"(19|20)\d\d-06") & table["TAVG"].between(-60, 60)].drop_duplicates(
        "DATE"
    )
    if june.empty:
        raise InputError(f"'{file.name}' has no June temperatures.")
    return _rows(ALL_STOCKS, f"{TEMPERATURE}: Cold Bay June air", june["DATE"].str[:4].astype(int), june["TAVG"])
