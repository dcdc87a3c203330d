"""Accuracy on `bristol-bay`, strictly one year ahead, against the run of all ages.

Any files named on the command line are each scored too, against the best of three naive forecasts.
"""

import sys
from pathlib import Path

import numpy as np

from forecast_core import Dataset, Forecast, Settings, forecast, load
from forecast_core.analysis.comparison import track_record
from forecast_core.analysis.comparison.ranges import past_ranges
from forecast_core.analysis.comparison.second_opinion import simple_rules
from forecast_core.data.hierarchy import Aggregate
from forecast_core.models.methods import METHODS
from forecast_core.stats import scoring
from forecast_core.stats.arrays import earlier_count, known_sum

PERIODS = {
    "2005-23": (range(2005, 2024), ()),
    "2005-14, in the design": (range(2005, 2015), ()),
    "2015-25, held out": (range(2015, 2026), ()),
    "2020-24, without Togiak": (range(2020, 2025), ("Togiak",)),
}


def row(period: str, name: str, records: list[track_record.Record], years: range, held: str = "") -> None:
    predicted, actual = np.array([record.within(years)[1:] for record in records]).swapaxes(0, 1)
    if np.isnan(predicted[:, np.isin(records[0].years, years)]).all(axis=0).any():
        return
    bay = scoring.mape(known_sum(predicted, axis=0), known_sum(actual, axis=0))
    rivers = predicted.ravel(), actual.ravel()
    print(
        f"| {period} | {name} | {bay:.1f}% | {scoring.mae(*rivers) / 1e6:.2f} | {scoring.mape(*rivers):.1f}% | {held} |"
    )


def ranges_held(result: Forecast, rivers: list[Aggregate], years: range) -> str:
    cases = np.concatenate([past_ranges(result, river, years) for river in rivers], axis=1)
    return f"{scoring.coverage(*cases):.0f}% of {(~np.isnan(cases[2])).sum()}"


def bristol_bay(bay: Dataset) -> None:
    results = {name: forecast(bay, Settings(method=name)) for name, method in METHODS.items() if not method.slow}
    print(
        "| Years | Forecast | Bay MAPE | River MAE, million | River MAPE | 80% ranges held |\n|---|---|---|---|---|---|"
    )
    for period, (years, left_out) in PERIODS.items():
        rivers = [Aggregate("river", stock.name) for stock in bay.stocks if stock.name not in left_out]
        for name, result in results.items():
            records = [track_record.record(result, river) for river in rivers]
            row(period, f"`{name}`", records, years, ranges_held(result, rivers, years))
        issued = "UW-FRI, as issued"
        row(period, issued, [track_record.issued(results["adfg"], river)[issued] for river in rivers], years)
    lead_over_issued(results["ensemble"], issued, PERIODS["2005-23"][0])


def lead_over_issued(result: Forecast, who: str, years: range) -> None:
    """Standard errors take each year as one case, since rivers miss together."""
    rivers = [Aggregate("river", stock.name) for stock in result.dataset.stocks]
    pairs = [(track_record.record(result, river), track_record.issued(result, river)[who]) for river in rivers]
    missed = np.array([[np.abs(each.forecast - each.actual)[np.isin(each.years, years)] for each in p] for p in pairs])
    ours, theirs = np.nanmean(missed, axis=0) / 1e6
    print()
    for what, by_year in (("The ensemble's river MAE", ours), (f"Its lead over {who}", theirs - ours)):
        print(f"{what}: {by_year.mean():.2f} million, standard error {by_year.std(ddof=1) / len(by_year) ** 0.5:.2f}")


def against_naive(path: Path) -> None:
    result = forecast(load(path), Settings(method="ensemble"))
    run, ours = result.inputs.history.settled_run, result.sums.forecast[result.hierarchy.rivers]
    naive = np.stack(list(simple_rules(run).values()))
    scored = ~np.isnan(run + ours + naive.sum(axis=0)) & (earlier_count(run) >= 10)
    cells = []
    for years in (result.inputs.years >= 1985, result.inputs.years >= 2015):
        use = scored & years
        share = scoring.mae(ours[use], run[use]) / scoring.mae(naive[:, use], run[use]).min()
        cells.append(f"{share:.2f} ({use.sum()})")
    print(f"| {path.name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    bristol_bay(load("bristol-bay"))
    if sys.argv[1:]:
        print("\n| File | Ensemble MAE over the best naive MAE, from 1985 (cases) | From 2015 |\n|---|---|---|")
    for name in sys.argv[1:]:
        against_naive(Path(name))
