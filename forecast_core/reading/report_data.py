"""The figures that the reports print, and the two reports whose figures make whole data sets."""

from collections.abc import Callable

import pandas as pd

from forecast_core.cache import cached
from forecast_core.data.ages import ALL
from forecast_core.data.dataset import COLUMNS, ISSUED, RETURN, SPAWNERS, TEMPERATURE, Dataset
from forecast_core.notes import Kind, Note
from forecast_core.paths import bundled

CHIGNIK, PINK = "chignik", "southeast-pink"
REPORTS_MODEL = {CHIGNIK: "chignik", PINK: "covariates"}
LAKES = {"black_lake": "Black Lake", "chignik_lake": "Chignik Lake"}
FRY = "fry index"


@cached
def _read(report: str, name: str) -> pd.DataFrame:
    return pd.read_csv(bundled("data", "reports", report, f"{name}.csv"), dtype={"age": str})


def printed(report: str, name: str) -> pd.DataFrame:
    """One of a report's tables, misprints included."""
    return _read(report, name).copy()


def _rows(stock: object, measure: str, year: object, age: str, value: pd.Series) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(COLUMNS, (stock, measure, year, age, value), strict=True)))


def _model_note(key: str, label: str) -> Note:
    text = f"The report's own model is {label}: open it from the Reports page, or use --method {REPORTS_MODEL[key]}."
    return Note(text, Kind.METHOD, subject=key)


def chignik() -> Dataset:
    parts = []
    for name, lake in LAKES.items():
        table = printed("chignik_1968", name)
        year = table["year"]
        parts += [
            _rows(lake, RETURN, year - 1, ".2", table["ocean2_previous_year_fish"]),
            _rows(lake, RETURN, year, ".3", table["ocean3_fish"]),
        ]
        if "spawners_5_years_earlier_fish" in table:
            parts.append(_rows(lake, SPAWNERS, year - 5, ALL, table["spawners_5_years_earlier_fish"]))
    notes = (
        _model_note(CHIGNIK, "Chignik 1968"),
        Note(
            "Figures from Dahlberg, Phinney & Lechner (1968). Ages are winters at sea. Only Black Lake has spawners.",
            Kind.CREDIT,
            subject=CHIGNIK,
        ),
    )
    return Dataset.from_long(pd.concat(parts), "Chignik sockeye, 1968 report", notes)


def pink() -> Dataset:
    table, issued, goals = (
        printed("southeast_pink_1976", name)
        for name in ("regression_data", "table1_forecast_history", "table2_district_forecasts")
    )
    goals = goals[goals["row_type"] == "region_total"]

    def rows(source: pd.DataFrame, measure: str, year: object, column: str) -> pd.DataFrame:
        value = (source[column] * 1e6).round() if column.endswith("millions") else source[column]
        return _rows(source["region"].str.capitalize(), measure, year, ALL, value)

    year = table["return_year"]
    parts = [
        rows(table, RETURN, year, "return_millions"),
        rows(table, FRY, year - 1, "fry_index_per_m2"),
        rows(table, TEMPERATURE, year - 1, "temperature_c"),
        rows(issued, f"{ISSUED}: ADF&G", issued["return_year"], "forecast_millions"),
        rows(goals, "goal_lower", float("nan"), "escapement_goal_millions"),
    ]
    notes = (
        _model_note(PINK, "Covariate regression"),
        Note(
            "Figures from Kingsbury & Larson (1976). The return is catch plus an escapement index. The fry index "
            "(per m²) and temperature (°C) are dated by the year that the fry went to sea.",
            Kind.CREDIT,
            subject=PINK,
        ),
    )
    return Dataset.from_long(pd.concat(parts), "Southeast pink salmon, 1976 report", notes)


DATASETS: dict[str, tuple[str, Callable[[], Dataset]]] = {  # key: label and builder
    CHIGNIK: ("Chignik sockeye, 1968 report", chignik),
    PINK: ("Southeast pink salmon, 1976 report", pink),
}


def settings_of(key: str) -> dict[str, str | None]:
    """The choices that give a report's own forecast from its data set. `None` is the default."""
    others = ("window", "correction", "odd_even", "covariate_scale", "log_point")
    return {"method": REPORTS_MODEL[key], **dict.fromkeys(others)}


def template(key: str) -> bytes:
    """The data set in the long format."""
    return str(DATASETS[key][1]().to_long().to_csv(index=False, float_format="%.15g")).encode()
