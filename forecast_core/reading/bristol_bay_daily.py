"""The daily part of `bristol-bay`: catch by district, escapement by river, and the Port Moller test fishery."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from forecast_core.data import daily
from forecast_core.data.dataset import ALL_STOCKS

HISTORY, PORT_MOLLER = "Catch and Escapement.csv", "Port Moller-CPUE.csv"

# The files number days on a fixed calendar, but until this year a leap year's catch has the true day of the year.
# Press reports show it for 2012 and 2016, and Togiak's weekend closures for the leap years before.
_LAST_LATE_LEAP_YEAR = 2016
_COPIED_YEAR = 1985  # Port Moller's rows for it are those of 2003
# ADF&G's totals as reported on the day ran this much below the revised history in 2023-25.
_REVISION, _REVISION_KNOWN = 0.03, "2025-12-31"


def daily_counts(folder: Path) -> pd.DataFrame:
    """Rows for `Dataset.daily`. A folder downloaded without Port Moller gives the rest."""
    columns = ["year", "jdate", "number", "dist_name", "list.stock", "list.type"]
    history = pd.read_csv(folder / HISTORY, usecols=columns, dtype=dict.fromkeys(columns[3:], "category"))
    history["fish"] = np.round(history["number"] * 1e3)
    parts = [_catch(history), _escapement(history)]
    if (folder / PORT_MOLLER).exists():
        parts.append(_port_moller(folder / PORT_MOLLER))
    parts.append(daily.rows([ALL_STOCKS], daily.REVISION, pd.Timestamp(_REVISION_KNOWN), _REVISION))
    return pd.concat(parts, ignore_index=True)


def _catch(history: pd.DataFrame) -> pd.DataFrame:
    """A day has several rows until 2017. A day with none was closed, so it is written out as a zero."""
    catch = history[history["list.type"] == "catch"]
    late = (catch["year"] % 4 == 0) & (catch["year"] <= _LAST_LATE_LEAP_YEAR)
    day = (catch["jdate"] - late).to_numpy()
    first_year, districts = history["year"].min(), catch["dist_name"].cat.categories
    fish = np.zeros((len(districts), history["year"].max() - first_year + 1, daily.DAYS))
    np.add.at(fish, (catch["dist_name"].cat.codes, catch["year"] - first_year, day), catch["fish"])
    counted = np.asarray(fish.any(axis=0))
    escapement = history[history["list.type"] == "escapement"]
    counted[escapement["year"] - first_year, escapement["jdate"]] = True
    in_season = (counted.cumsum(axis=1) > 0) & (counted[:, ::-1].cumsum(axis=1) > 0)[:, ::-1]
    district, year, day = np.nonzero(np.broadcast_to(in_season, fish.shape))
    names = np.array([daily.district_label("Naknek-Kvichak" if name == "Kvichak" else name) for name in districts], "O")
    return daily.rows(names[district], daily.CATCH, daily.dates_of(year + first_year, day), fish[district, year, day])


def _escapement(history: pd.DataFrame) -> pd.DataFrame:
    """Nuyakuk's fish have already been counted in the Nushagak."""
    rows = history[(history["list.type"] == "escapement") & (history["list.stock"] != "Nuyakuk")]
    rows = rows.groupby(["list.stock", "year", "jdate"], as_index=False, observed=True)["fish"].sum()
    dates = daily.dates_of(rows["year"].to_numpy(), rows["jdate"].to_numpy())
    return daily.rows(rows["list.stock"].astype(str), daily.ESCAPEMENT, dates, rows["fish"])


def _port_moller(path: Path) -> pd.DataFrame:
    """The mean catch per unit of effort over the regular, even-numbered stations, on each day that was fished.

    A station that was missed keeps its latest value from earlier in that season. Stations and gear have changed,
    so the index can be compared within a season but not between seasons.
    """
    table = pd.read_csv(path, usecols=["year", "day", "station", "cpue"])
    table = table[(table["year"] != _COPIED_YEAR) & (table["station"] > 0) & (table["station"] % 2 == 0)]
    by_station = table.groupby(["year", "day", "station"])["cpue"].mean().unstack()
    index = by_station.groupby("year").ffill().mean(axis=1)
    dates = daily.dates_of(*(index.index.get_level_values(level).to_numpy() for level in ("year", "day")))
    return daily.rows("Port Moller", daily.TEST_FISHERY, dates, index.to_numpy())
