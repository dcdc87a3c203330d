"""The tables of the catch and the surplus. Those for the Harvest page are narrow enough for a phone."""

import pandas as pd

from forecast_core.analysis import harvest, harvest_record, summary
from forecast_core.data.goal_notes import without_goal_sources
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.notes import Kind, of_kind
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.sentences.harvest import inshore_name, partial_harvest
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.forecast import place_table

_CATCH_NOTE = "Escapement is what runs of this size have left in recent years, and the catch is the rest of the run."


def harvest_by_river(result: Forecast) -> Table:
    """The catch and the surplus side by side, for a wide page."""
    columns = _division(result) | {"Goal": "goal", "Surplus": "surplus", "Shortfall": "shortfall"}
    if harvest.interception(result).share:
        columns["Inshore run"] = "inshore_run"
    notes = [*_division_notes(result), *_goal_notes(result)]
    return _by_place(result, f"{result.year} harvest by district and river", columns, notes)


def division_of_run(result: Forecast) -> Table:
    return _by_place(result, f"Where the {result.year} run will go", _division(result), _division_notes(result))


def catch_by_river(result: Forecast) -> Table:
    columns = {"Catch": "catch", "Low": "catch_lower", "High": "catch_upper", "Actual": "actual_catch"}
    notes = [f"Low and High bound the {range_label(result)}."]
    if harvest.interception(result).share:
        notes.append("The catch is inshore and intercepted together.")
    return _by_place(result, f"{result.year} catch by district and river", columns, notes)


def surplus_by_river(result: Forecast) -> Table:
    columns = {"Goal": "goal", "Surplus": "surplus", "Low": "surplus_lower", "High": "surplus_upper"}
    if harvest.interception(result).share:
        columns["Inshore surplus"] = "inshore_surplus"
    notes = [f"Low and High bound the surplus's {range_label(result)}.", *_goal_notes(result)]
    return _by_place(result, f"{result.year} surplus over goals", columns, notes)


def by_district(result: Forecast) -> Table:
    places = harvest.harvest_districts(result)
    if len(places) > 1:
        places.append(TOTAL_RUN)
    rows = _estimates(result, places)
    name, field = inshore_name(result).capitalize(), "inshore_catch"
    if rows[field].isna().all():
        name, field = "Surplus", "surplus"
    size, weighed = (1e6, "Million pounds") if rows["inshore_pounds"].max() >= 1e6 else (1e3, "Thousand pounds")
    columns = {
        "Where": [place.label + result.mark(place) for place in places],
        "Run": rows["run"],
        name: rows[field],
        "Low": rows[f"{field}_lower"],
        "High": rows[f"{field}_upper"],
        weighed: rows["inshore_pounds"] / size,
        "Mean weight": rows["mean_weight"],
        "Three-ocean": rows["three_ocean_percent"],
    }
    frame = pd.DataFrame(columns).dropna(axis=1, how="all")
    kinds = dict.fromkeys(["Run", name, "Low", "High"], "fish")
    kinds |= {weighed: "number", "Mean weight": "number", "Three-ocean": "percent"}
    notes = []
    if "Low" in frame:
        notes.append(f"Low and High bound the {range_label(result)} of the {name.lower()}.")
    if "Mean weight" in frame:
        notes.append("Mean weight is in pounds a fish.")
    if "Three-ocean" in frame:
        notes.append("Three-ocean fish are the larger ones; the share is of the run.")
    strong = (len(places) - 1,) if len(places) > 1 else ()
    return Table(f"{result.year} {name.lower()} and size of fish by district", frame, kinds, " ".join(notes), strong)


def catch_scores(result: Forecast) -> Table:
    rows = []
    for place in summary.places(result):
        caught, surplus = (harvest_record.catch_score(result, place.aggregate, each) for each in ("catch", "surplus"))
        rows.append((len(caught.years), caught.mape, caught.mpe, surplus.mape))
    frame = pd.DataFrame(rows, columns=["Years", "Typical miss", "Bias", "Miss of surplus"])
    note = f"Over the latest {harvest_record.RECORD_YEARS} years that can be scored, or as many as there are."
    if frame["Miss of surplus"].notna().any():
        note += " The last column takes the surplus over today's goals as the forecast of the catch."
    table = place_table(result, "How hindcasts of the catch did", frame, note, marked=False)
    kinds = {"Years": "whole", "Typical miss": "percent", "Bias": "signed", "Miss of surplus": "percent"}
    return Table(table.title, table.frame, kinds, table.note, table.strong, table.indented)


def catch_by_year(result: Forecast) -> Table:
    record = harvest_record.catch_record(result, with_limits=True)[::-1].reset_index(drop=True)
    headings = {"year": "Year", "forecast": "Hindcast", "lower": "Low", "upper": "High", "actual": "Actual"}
    frame = record[list(headings)].rename(columns=headings).dropna(axis=1, how="all")
    note, held = "", record["held"].dropna()
    if len(held):
        note = f"The {range_label(result)} held the catch in {held.sum():.0f} of {len(held)} years."
    if (held == 0).any():
        note += " The years that it missed are in bold."
    kinds = dict.fromkeys(headings.values(), "fish") | {"Year": "year"}
    return Table("The catch, year by year", frame, kinds, note, tuple(held.index[held == 0]))


def issued_by_year(result: Forecast) -> Table:
    record = harvest_record.issued_record(result)[::-1]
    frame = record.rename(columns={"year": "Year", "forecast": "Hindcast", "actual": "Actual"})
    note = ""
    if harvest.interception(result).share:
        note = "The actual is the run less the spawners, less the share that is taken to be intercepted."
    kinds = dict.fromkeys(frame, "fish") | {"Year": "year"}
    return Table(f"The {inshore_name(result)}, beside the forecasts issued", frame, kinds, note)


def rows_in_full(result: Forecast, rows: pd.DataFrame) -> Table:
    """`harvest_rows`, for a terminal."""
    kinds = dict.fromkeys(harvest.ROW_COLUMNS[3:], "whole") | {"year": "year"}
    note = f"The forecast is the catch, intercepted fish included, and lower and upper bound its {range_label(result)}."
    return Table("Surplus and catch, in fish", rows, kinds, note)


def _estimates(result: Forecast, places: list[Aggregate]) -> pd.DataFrame:
    return pd.DataFrame([harvest.harvest_estimate(result, place) for place in places])


def _by_place(result: Forecast, title: str, columns: dict[str, str], notes: list[str]) -> Table:
    """`columns` maps each heading to a field of `HarvestEstimate`."""
    rows = _estimates(result, [place.aggregate for place in summary.places(result)])
    return place_table(result, title, rows[list(columns.values())].set_axis(list(columns), axis=1), " ".join(notes))


def _division(result: Forecast) -> dict[str, str]:
    columns = {"Run": "run", "Escapement": "escapement"}
    if harvest.interception(result).share:
        return columns | {"Intercepted catch": "intercepted_catch", "Inshore catch": "inshore_catch"}
    return columns | {"Catch": "catch"}


def _division_notes(result: Forecast) -> list[str]:
    notes = [_CATCH_NOTE] if harvest.has_catch(result) else []
    share, basis = harvest.interception(result)
    if share:
        whole = "run" if basis == "run" else "catch"
        notes.append(f"The intercepted catch is {100 * share:g}% of the {whole}, charged to rivers by their runs.")
    return notes


def _goal_notes(result: Forecast) -> list[str]:
    if not harvest.has_surplus(result):
        return []
    end = "middle" if result.settings.goal == "middle" else "lower end"
    sources = of_kind(result.dataset.notes, Kind.GOALS)
    if any(change.measure.startswith("goal") for change in result.settings.what_if):
        sources = without_goal_sources(sources)
    return [f"Each goal is the {end} of its range.", *sources, *filter(None, [partial_harvest(result)])]
