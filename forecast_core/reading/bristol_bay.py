"""Assemble the `bristol-bay` data set from the downloaded files. docs/data-sources.md lists the parts."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import ALL_STOCKS, COLUMNS, ISSUED, KEY, RETURN, SPAWNERS, TEMPERATURE, Dataset, Stock
from forecast_core.errors import InputError
from forecast_core.notes import Kind, Note

NAME = "Bristol Bay sockeye"
COLD_BAY = "USW00025624.csv"
FIRST_YEAR, RECONSTRUCTED_FROM = 1956, 1963


def _east(name: str, district: str, lower: float, upper: float) -> Stock:
    return Stock(name, district, "East", lower * 1e3, upper * 1e3, window="recent")


def _west(name: str, district: str, lower: float, upper: float) -> Stock:
    return Stock(name, district, "West", lower * 1e3, upper * 1e3, corrected=False)


STOCKS = (
    _east("Kvichak", "Naknek-Kvichak", 2000, 10000),
    _east("Alagnak", "Naknek-Kvichak", 185, 185),
    _east("Naknek", "Naknek-Kvichak", 800, 2000),
    _east("Egegik", "Egegik", 800, 2000),
    _east("Ugashik", "Ugashik", 500, 1400),
    _west("Wood", "Nushagak", 700, 3000),
    _west("Igushik", "Nushagak", 150, 400),
    _west("Nushagak", "Nushagak", 370, 2500),
    _west("Togiak", "Togiak", 120, 270),
)
_RIVERS = [stock.name for stock in STOCKS]
_SOUTH_PENINSULA_SHARE = 0.03  # of the run, as ADF&G's 2025 forecast deducted

NOTES = (
    Note(
        "Counts are the Alaska Department of Fish and Game's, through the run reconstruction of "
        "Cunningham et al. (2018).",
        Kind.CREDIT,
        subject=NAME,
    ),
    Note(
        "Files come from the repositories curryc2/Bristol-Bay-Run-Recon and curryc2/Bristol-Bay-Run-Timing (MIT), "
        "DanOvando/salmon-forecast-paper (MPL-2.0), grant778/Bristol_Bay_Sockeye_Salmon_Forecasting and "
        "mikelitzow/nonstationary-Bering. Cold Bay temperatures are NOAA's.",
        Kind.CREDIT,
        subject=NAME,
    ),
    Note(
        "Runs include the South Peninsula catch. "
        "Alagnak is the 1991 report's Branch River, and Nushagak replaces its Nuyakuk.",
        Kind.ASSUMPTION,
        subject=NAME,
    ),
    Note(
        "Goals are as KDLG radio reported them in 2016-25 and are not checked against the regulations. "
        "Alagnak's is the 1991 goal.",
        Kind.GOALS,
        subject=NAME,
    ),
)


def assemble(folder: Path) -> Dataset:
    counts = pd.concat(
        [
            *(_reconstructed(folder, river) for river in _RIVERS if river != "Togiak"),
            _older_returns(folder),
            *_older_spawners(folder),
        ]
    ).dropna()
    counts = counts[counts["year"] >= FIRST_YEAR].drop_duplicates(KEY)
    # The reconstruction writes zeros as tiny positive numbers.
    counts["value"] = counts["value"].where(counts["value"] >= 1, 0.0)
    share = pd.DataFrame(
        [[ALL_STOCKS, "interception_share_of_run", None, ages.ALL, _SOUTH_PENINSULA_SHARE]], columns=COLUMNS
    )
    table = pd.concat([counts, _issued(folder), *_ocean(folder), share.astype({"year": float})])
    return Dataset.from_long(table, NAME, NOTES).with_stocks(STOCKS)


def _rows(stock: Any, measure: Any, year: Any, value: Any, age: Any = ages.ALL) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(COLUMNS, (stock, measure, year, age, value), strict=True)))


def _reconstructed(folder: Path, river: str) -> pd.DataFrame:
    table = pd.read_csv(folder / f"{river} Brood Table.csv", skiprows=1)
    long = table.melt("Brood Year", [column for column in table if ages.is_age(column)], "age")
    year = long["Brood Year"] + long["age"].map(ages.total)
    rows = pd.concat(
        [
            _rows(river, RETURN, year, long["value"], long["age"]),
            _rows(river, SPAWNERS, table["Brood Year"], table["Escapement"]),
        ]
    )
    return rows[rows["year"] >= RECONSTRUCTED_FROM]


def _older_returns(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / "Bristol Bay Brood Table.csv")
    early = (table["YEAR"] < RECONSTRUCTED_FROM) & (table["System"] != "Nushagak")
    table = table[table["System"].isin(_RIVERS) & (early | (table["System"] == "Togiak"))]
    age = table["fwAge"].astype(str) + "." + table["oAge"].astype(str)
    return _rows(table["System"], RETURN, table["YEAR"], table["return"] * 1e3, age)


def _older_spawners(folder: Path) -> list[pd.DataFrame]:
    early = pd.read_csv(folder / "qry_Annual_ESCAPEMENT_updated.csv")
    early["System"] = early["System"].replace({"Nush-mul": "Nushagak"})
    early = early[early["System"].isin(_RIVERS) & (early["System"] != "Togiak") & (early["Year"] < RECONSTRUCTED_FROM)]
    togiak = pd.read_excel(folder / "2020_BBay_Brood_Tables.xlsx", "TOGIAK", engine="calamine")
    togiak = togiak[["Brood Year", "Escapement"]].apply(pd.to_numeric, errors="coerce").dropna()
    daily = pd.read_csv(folder / "Catch and Escapement.csv", usecols=["year", "number", "list.stock", "list.type"])
    daily = daily[(daily["list.stock"] == "Togiak") & (daily["list.type"] == "escapement") & (daily["year"] > 2020)]
    yearly = daily.groupby("year", as_index=False)["number"].sum()
    return [
        _rows(early["System"], SPAWNERS, early["Year"], early["SumOfTotal"]),
        _rows("Togiak", SPAWNERS, togiak["Brood Year"], togiak["Escapement"]),
        _rows("Togiak", SPAWNERS, yearly["year"], yearly["number"] * 1e3),
    ]


def _issued(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / "Preseason.csv")
    table = table[table["System"].isin(_RIVERS)].groupby(["System", "agency", "retYr"], as_index=False)["ret"].sum()
    who = table["agency"].map({1: f"{ISSUED}: UW-FRI", 2: f"{ISSUED}: ADF&G"})
    return _rows(table["System"], who, table["retYr"], table["ret"] * 1e3)


def _ocean(folder: Path) -> list[pd.DataFrame]:
    sea = pd.read_csv(folder / "regional_monthly_sst.csv")
    sea = sea[(sea["region"] == "Eastern_Bering_Sea") & (sea["date"].str[5:7] == "06")]
    pink = pd.read_csv(folder / "Pink Salmon Abundance.csv")
    name = f"{TEMPERATURE}: Eastern Bering Sea June surface anomaly"
    return [
        _rows(ALL_STOCKS, name, sea["date"].str[:4].astype(int), sea["monthly.anom"]),
        _rows(ALL_STOCKS, "North Pacific pink salmon", pink["YEAR"], pink["Abundance"] * 1e6),
        *([cold_bay_june(folder / COLD_BAY)] if (folder / COLD_BAY).exists() else []),
    ]


def cold_bay_june(path: Path) -> pd.DataFrame:
    """June means, in °C, from NOAA's Global Summary of the Month."""
    try:
        table = pd.read_csv(path, usecols=["DATE", "TAVG"], dtype={"DATE": str, "TAVG": float}).dropna()
    except ValueError:
        raise InputError(f"'{path.name}' is not a NOAA monthly summary with DATE and TAVG columns.") from None
    june = table[table["DATE"].str.fullmatch(r"(19|20)\d\d-06") & table["TAVG"].between(-60, 60)].drop_duplicates(
        "DATE"
    )
    if june.empty:
        raise InputError(f"'{path.name}' has no June temperatures.")
    return _rows(ALL_STOCKS, f"{TEMPERATURE}: Cold Bay June air", june["DATE"].str[:4].astype(int), june["TAVG"])
