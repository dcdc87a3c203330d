"""Tables and a chart of what a data set holds, the models that it allows, and what an addition would change."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecast_core.data import ages
from forecast_core.data.dataset import (
    ALL_STOCKS,
    ISSUED,
    ISSUED_HARVEST,
    ISSUED_TOTAL,
    JACKS,
    RETURN,
    SMOLTS,
    SPAWNERS,
    WEIGHT,
    Dataset,
    series_label,
)
from forecast_core.data.season.merge import Addition
from forecast_core.display.table import Table
from forecast_core.display.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, age_marker, figure, safe
from forecast_core.formatting import listed
from forecast_core.models import FAMILIES
from forecast_core.storage.store import Revision
from forecast_core.topics.inventory.numbers import SeriesKind, covered_spans, latest_counts, latest_value
from forecast_core.topics.inventory.sentences import UNLOCKS, missing, moment

_NEEDS = {"ages": "returns by age", SPAWNERS: "escapements", SMOLTS: "smolt counts", RETURN: "returns"}
SHOWN_CHANGES = 200
MOST_ROWS = 40
# Each kind's name in the legend, its lane within a row, its colour and its pattern.
_KINDS = {
    SeriesKind.AGED_RETURNS: ("Returns by age", 0, BLUE, ""),
    SeriesKind.UNAGED_RETURNS: ("Returns, no ages", 0, PURPLE, "x"),
    SeriesKind.ESCAPEMENT: (series_label(SPAWNERS), 1, ORANGE, "/"),
    SeriesKind.SMOLT_COUNTS: (series_label(SMOLTS), 2, GREEN, "."),
    SeriesKind.REGIONAL: ("Shared series", 0, GREY, ""),
}


def latest_runs(dataset: Dataset) -> Table:
    frame = latest_counts(dataset).set_axis(["Stock", "Year", "Run", "Escapement"], axis=1).dropna(axis=1, how="all")
    frame = frame.drop(columns="Stock", errors="ignore") if len(dataset.stocks) == 1 else frame
    return Table("The last runs, in fish", frame.round(), {"Year": "year", "Run": "precise", "Escapement": "precise"})


def series_held(dataset: Dataset) -> Table:
    rows = [
        (
            series_label(measure),
            _which_stocks(dataset, list(part["stock"].unique())),
            part["year"].min(),
            part["year"].max(),
            listed(sorted(set(part["age"]) - {ages.ALL}, key=ages.order), most=20),
            latest_value(dataset, part),
        )
        for measure, part in sorted(dataset.counts.groupby("measure"), key=lambda group: group[0] not in _NEEDS)
        if measure in dataset.measures
    ]
    frame = pd.DataFrame(rows, columns=["Series", "Stocks", "From", "To", "Ages", "Latest value"])
    note = "Latest value: the last year's fish, summed over stocks and ages; for other series, that year's mean."
    return Table("What was understood", frame, {"From": "year", "To": "year", "Latest value": "precise"}, note)


def models_allowed(dataset: Dataset) -> Table:
    """How many models of a family have the data that they need. One can still fail its tests for a river or age."""
    issued = (name for kind in (ISSUED, ISSUED_TOTAL, ISSUED_HARVEST) for name in dataset.named(kind))
    others = set(dataset.measures) - {RETURN, SPAWNERS, WEIGHT, *issued}
    has = {*dataset.measures, *(UNLOCKS.keys() - missing(dataset)), *(["covariates"] if others else [])}
    sampled = "ages" in has and not all(stock.ages_assumed for stock in dataset.stocks)
    for_siblings = has | {"ages"} if sampled or JACKS in has else has - {"ages"}
    rows = []
    for family, models in FAMILIES.items():
        lacking = [{RETURN, *model.needs} - (for_siblings if model.uses_siblings else has) for model in models]
        wanted = sorted(_NEEDS.get(need, need) for need in set().union(*lacking))
        if models:
            rows.append((family, f"{lacking.count(set())} of {len(models)}", listed(wanted).capitalize()))
    frame = pd.DataFrame(rows, columns=["Family", "Models allowed", "The rest need"])
    return Table("Which models these data allow", frame if frame["The rest need"].any() else frame.iloc[:, :2])


def _which_stocks(dataset: Dataset, names: list[str]) -> str:
    if names == [ALL_STOCKS]:
        return "Shared"
    return f"All {len(names)}" if len(names) == len(dataset.stocks) > 5 else listed(names, most=5)


def changes_table(addition: Addition) -> Table:
    changes = addition.changes
    # Where a revised brood table moves thousands of values a little, the few large moves must not be missed.
    moved = (changes["value"].fillna(0) - changes["old"]).abs()
    changes = changes.loc[moved.sort_values(ascending=False, kind="stable").index[:SHOWN_CHANGES]]
    frame = pd.DataFrame(
        {
            "Stock": changes["stock"].replace(ALL_STOCKS, "Shared"),
            "Series": changes["measure"].map(series_label),
            "Year": changes["year"],
            "Age": changes["age"],
            "Now": changes["old"],
            "Would be": changes["value"],
            "Why": changes["why"].fillna(changes["value"].isna().map({True: "Removed", False: "Replaced"})),
        }
    )
    note = f"The {SHOWN_CHANGES} largest of {len(moved):,} changes." if len(moved) > SHOWN_CHANGES else ""
    kinds = {"Year": "year", "Now": "precise", "Would be": "precise"}
    return Table("Existing values that would change", frame, kinds, note)


def revisions_table(revisions: list[Revision]) -> Table:
    rows = [(str(edit.number), moment(edit.time), edit.author, edit.change) for edit in reversed(revisions)]
    return Table("History", pd.DataFrame(rows, columns=["Revision", "When", "Who", "Change"]))


def conflicts_table(cells: pd.DataFrame) -> Table:
    frame = cells.head(SHOWN_CHANGES).set_axis(["Value", "Was", "Theirs", "Mine"], axis=1)
    return Table("Values that you both changed", frame, note="Whichever you keep, your other changes are saved.")


def coverage(dataset: Dataset) -> go.Figure:
    spans = covered_spans(dataset)
    regional = sorted(spans.loc[spans["kind"] == SeriesKind.REGIONAL, "row"].unique())
    labels = [stock.name for stock in dataset.stocks] + regional
    truncation = f" (the first {MOST_ROWS} of {len(labels)} rows)" if len(labels) > MOST_ROWS else ""
    labels = list(dict.fromkeys(labels))[:MOST_ROWS]
    lanes = sorted({_KINDS[kind][1] for kind in spans["kind"]})
    traces = []
    for kind, (name, lane, colour, pattern) in _KINDS.items():
        of_kind = spans[(spans["kind"] == kind) & spans["row"].isin(labels)]
        if of_kind.empty:
            continue
        width = 0.76 / len(lanes)
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "y": [labels.index(row) for row in of_kind["row"]],
                "base": (of_kind["first"] - 0.5).tolist(),
                "x": (of_kind["last"] - of_kind["first"] + 1).tolist(),
                "width": width,
                "offset": -width / 2 if kind == SeriesKind.REGIONAL else lanes.index(lane) * width - 0.38,
                "marker": {"color": colour, "pattern": age_marker(ages.ALL)["pattern"] | {"shape": pattern}},
                "customdata": [
                    f"{first}-{last}" for first, last in zip(of_kind["first"], of_kind["last"], strict=True)
                ],
                "hovertemplate": "%{customdata}",
            }
        )
    ticks = [safe(label if len(label) <= 32 else f"{label[:31]}…") for label in labels]
    chart = figure(traces, f"Years covered{truncation}", "Year counted", "", 190 + 30 * len(labels), barmode="overlay")
    chart.update_yaxes(tickvals=np.arange(len(labels)), ticktext=ticks, range=[len(labels) - 0.5, -0.5], zeroline=False)
    few_years = len(spans) and spans["last"].max() - spans["first"].min() < 10
    return chart.update_xaxes(tickformat="d", showgrid=True, dtick=1 if few_years else None).update_layout(
        showlegend=True
    )
