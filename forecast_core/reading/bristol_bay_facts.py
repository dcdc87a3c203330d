"""The part of `bristol-bay` that ships with Runcast: rivers, goals, places and ADF&G's recent forecasts."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from forecast_core.data import ages, dated_goals
from forecast_core.data.dataset import ALL_STOCKS, COLUMNS, ISSUED, ISSUED_HARVEST, ISSUED_TOTAL, Stock
from forecast_core.data.dated_goals import GoalChange
from forecast_core.paths import bundled

AGENCY = "ADF&G"
SOUTH_PENINSULA_SHARE = 0.03  # of the run, as ADF&G's 2025 forecast deducted


def _east(name: str, district: str, lower: float, upper: float | None) -> Stock:
    return Stock(name, district, "East", lower, upper, window="recent")


def _west(name: str, district: str, lower: float, upper: float) -> Stock:
    return Stock(name, district, "West", lower, upper, corrected=False)


_STOCKS = (
    _east("Kvichak", "Naknek-Kvichak", 2000e3, 10000e3),
    _east("Alagnak", "Naknek-Kvichak", 210e3, None),
    _east("Naknek", "Naknek-Kvichak", 800e3, 2000e3),
    _east("Egegik", "Egegik", 800e3, 2000e3),
    _east("Ugashik", "Ugashik", 500e3, 1400e3),
    _west("Wood", "Nushagak", 700e3, 1800e3),
    _west("Igushik", "Nushagak", 150e3, 400e3),
    _west("Nushagak", "Nushagak", 370e3, 900e3),
    _west("Togiak", "Togiak", 120e3, 270e3),
)
RIVERS = [stock.name for stock in _STOCKS]
_GOAL_CHANGES = (
    GoalChange("Igushik", 1984, 150e3, 250e3),
    GoalChange("Igushik", 2001, 150e3, 300e3),
    GoalChange("Igushik", 2015, 150e3, 400e3),
    # The Nushagak king salmon plan
    GoalChange("Wood", 2023, share=0.15, threshold=5e6, agency=AGENCY),
    GoalChange("Nushagak", 2023, share=0.15, threshold=2.5e6, agency=AGENCY),
)


def stocks() -> list[Stock]:
    places = {(row.kind, row.name): (float(row.lat), float(row.lon)) for row in _table("places").itertuples()}
    return [
        replace(
            stock,
            latitude=places["river", stock.name][0],
            longitude=places["river", stock.name][1],
            district_latitude=places["district", stock.district][0],
            district_longitude=places["district", stock.district][1],
        )
        for stock in _STOCKS
    ]


def goal_history() -> pd.DataFrame:
    """Rows of the long format. The other rivers' earlier goals were not found."""
    return dated_goals.as_rows(_GOAL_CHANGES)


def issued() -> pd.DataFrame:
    """Rows of the long format. Most years lack some rivers, so the bay's forecast is a series of its own.

    The harvest is the bay's own, which leaves out the South Peninsula.
    """
    runs, harvests = _table("adfg_issued").rename(columns={"forecast": "value"}), _table("adfg_issued_harvest")
    by_river = runs["stock"].isin(RIVERS)
    parts = [
        runs[by_river].assign(measure=f"{ISSUED}: {AGENCY}"),
        runs[~by_river].assign(stock=ALL_STOCKS, measure=f"{ISSUED_TOTAL}: {AGENCY}"),
        harvests.assign(
            stock=ALL_STOCKS, measure=f"{ISSUED_HARVEST}: {AGENCY}", value=(harvests["bay_harvest"] * 1e6).round()
        ),
    ]
    return pd.concat([part.assign(age=ages.ALL)[COLUMNS] for part in parts])


def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(bundled("data", "bristol_bay", f"{name}.csv"))
