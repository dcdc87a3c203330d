"""The tables of the harvest."""

from forecast_core.analysis import harvest
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.notes import Kind, of_kind
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.tables.base import Table
from forecast_core.present.tables.forecast import place_table


def harvest_by_river(result: Forecast) -> Table:
    frame = harvest.by_place(result)
    frame.columns = ["Run", "Goal", "Harvest", "Intercepted", "Inshore run", "Inshore harvest", "Shortfall"]
    share, basis = harvest.interception(result)
    notes = [f"Each goal is the {'middle' if result.settings.goal == 'middle' else 'lower end'} of its range."]
    notes += of_kind(result.dataset.notes, Kind.GOALS)
    if share:
        notes.append(f"The intercepted catch is {100 * share:g}% of the {basis}, charged to rivers by their runs.")
    else:
        frame = frame.drop(columns=["Intercepted", "Inshore run", "Inshore harvest"])
    if without := result.without_goals:
        notes.append(f"No goal is set for {listed(without)}, so the harvest leaves that out.")
    return place_table(result, f"{result.year} harvest by district and river", frame, " ".join(notes))


def by_district(result: Forecast) -> Table:
    rows = harvest.by_district(result)
    kinds = dict.fromkeys(["Run", "Harvest", "Low", "High"], "fish") | {
        "Two-ocean": "percent",
        "Three-ocean": "percent",
    }
    frame = rows.set_axis(["Where", *kinds], axis=1).dropna(axis=1, how="all")
    frame["Where"] = [aggregate.label + result.mark(aggregate) for aggregate in rows["aggregate"]]
    notes = []
    if "Low" in frame:
        notes.append(f"Low and High bound the harvest's {range_label(result)}.")
    if "Two-ocean" in frame:
        notes.append("Three-ocean fish are larger than two-ocean fish; shares are of the run.")
    strong = (len(rows) - 1,) if len(rows) > 1 else ()
    return Table(f"{result.year} harvest and size of fish by district", frame, kinds, " ".join(notes), strong)
