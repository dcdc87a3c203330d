"""Every figure in docs/accuracy.md, strictly one year ahead, against the run of all ages.

    python -m benchmarks.accuracy [FOLDER]

The folder holds the many stocks' `returns.csv` and `issued.csv`. AutoETS is scored if statsforecast is installed.
"""

import sys
import time
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import many_stocks
from benchmarks.many_stocks import Hindcasts, by_stock, log_ratios, whole_hindcast
from benchmarks.stocks_data import FIRST_SCORED_YEAR, FOLDER, stock_groups
from benchmarks.timing import cold_seconds, report
from forecast_core import Dataset, Forecast, Settings, forecast, load
from forecast_core.data.dataset import ISSUED_TOTAL
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.plausibility import miss_streaks
from forecast_core.models.methods import METHODS
from forecast_core.stats import scoring
from forecast_core.stats.arrays import Array, known_sum
from forecast_core.topics.hindcasts.numbers import Record, hindcast_record, past_ranges, records_as_issued

QUICK_METHODS = [name for name, method in METHODS.items() if not method.slow]
BAY_YEARS = {"2005-23": range(2005, 2024), "1985-2004": range(1985, 2005)}
_FEWEST_ISSUED = 10  # forecasts by one agency for one species


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [headings, ["---", *["--:"] * (len(headings) - 1)], *rows]
    print("", *(f"| {' | '.join(map(str, line))} |" for line in lines), "", sep="\n")


def scores_by_species(every: Sequence[Hindcasts], results: Sequence[Forecast]) -> None:
    groups = [each.group for each in every]
    left_out = many_stocks.fits_without_each_region(groups)
    forecasts = {
        "`ensemble`": [by_stock(result) for result in results],
        "`ensemble`, uncorrected": [result.unadjusted.forecast[result.hierarchy.rivers] for result in results],
        "`ensemble`, trained without the stock's region": [
            many_stocks.combined_by_stock(result, many_stocks.with_fits(result, left_out[group.region]))
            for group, result in zip(groups, results, strict=True)
        ],
        **{
            f"`{name}`": [by_stock(whole_hindcast(group, name)) for group in groups]
            for name in QUICK_METHODS
            if name != "ensemble"
        },
        "The last run": [each.rules[0] for each in every],
    }
    seconds = cold_seconds(lambda: [by_stock(whole_hindcast(group, "ensemble")) for group in groups], repeats=3)
    if has_rival := find_spec("statsforecast") is not None:
        many_stocks.auto_ets(every[:1])  # so that importing it is not timed
        start = time.perf_counter()
        forecasts["AutoETS"] = many_stocks.auto_ets(every)
        rival_seconds = time.perf_counter() - start

    ratios = pd.DataFrame({name: log_ratios(every, each) for name, each in forecasts.items()})
    by_species = {"All": ratios} | {species.title(): rows for species, rows in ratios.groupby(level=0)}
    print_table(
        ["Forecast", *(f"{name} ({len(rows)})" for name, rows in by_species.items())],
        ([name, *(f"{np.exp(rows[name].mean()):.3f}" for rows in by_species.values())] for name in ratios),
    )
    ours = ratios["`ensemble`"]
    print(f"The ensemble's standard error is {np.exp(ours.mean()) * ours.sem():.3f}.")
    print(
        f"It is behind the best simple rule on {(ours > 0).sum()} stocks: {(ours > 0).groupby(level=0).sum().to_dict()}"
    )
    print(f"It hindcasts every year of every stock in {seconds:.2f} s.")
    if has_rival:
        print(f"AutoETS hindcasts the scored years in {rival_seconds:.1f} s.")
        report("The ensemble's error over AutoETS's", np.exp((ours - ratios["AutoETS"]).mean()), 0.88, at_least=False)
        report("Its time over AutoETS's", seconds / rival_seconds, 0.5, at_least=False)
    else:
        print("statsforecast is not installed, so AutoETS is left out.")


def ranges_and_bias(every: Sequence[Hindcasts], results: Sequence[Forecast]) -> None:
    parts = []
    for each, result in zip(every, results, strict=True):
        for year in np.flatnonzero(each.scored.any(axis=0)):
            stocks = each.scored[:, year]
            lower, upper = result.limits_in(year)[:, result.hierarchy.rivers][:, stocks]
            run, point = each.run[stocks, year], by_stock(result)[stocks, year]
            held = np.where(np.isnan(lower), np.nan, (lower <= run) & (run <= upper))
            parts.append(pd.DataFrame({"species": each.group.species.title(), "held": held, "low": point < run}))
    table = pd.concat(parts)
    by_species = {"All": table} | dict(list(table.groupby("species")))
    print_table(
        ["The ensemble", *by_species],
        (
            [label, *(f"{rows[column].mean():.0%}" for rows in by_species.values())]
            for column, label in (("held", "80% ranges that held the run"), ("low", "Forecasts below the run"))
        ),
    )


def totals_and_alerts(every: Sequence[Hindcasts], results: Sequence[Forecast]) -> None:
    """How the totals' ranges held where there are three stocks or more, and how often one-sided misses alert."""
    held, alerts = {}, []
    for group, result in zip(every, results, strict=True):
        if len(result.dataset.stocks) >= 3:
            lower, upper, actual = past_ranges(result, TOTAL_RUN, range(FIRST_SCORED_YEAR, result.year))
            held[result.dataset.name] = ((lower <= actual) & (actual <= upper))[~np.isnan(lower + actual)]
        for year in np.flatnonzero(group.scored.any(axis=0)):
            streaks = [miss_streaks(by_stock(result)[:, :year], group.run[:, :year], side) for side in (1, -1)]
            alerts += list((np.sum(streaks, axis=0) > 0)[group.scored[:, year]])
    held["All"] = np.concatenate(list(held.values()))
    print_table(["Total", "80% ranges held"], ([name, f"{row.sum()} of {len(row)}"] for name, row in held.items()))
    print(f"One-sided misses raise an alert in {np.mean(alerts):.1%} of {len(alerts):,} stock-years.")


def against_issued(label: str, cases: pd.DataFrame) -> list[str]:
    """`cases` has `stock, year, ours, issued, actual`. Stocks miss together, so a year is one case in the error."""
    cases = cases[cases["year"] >= FIRST_SCORED_YEAR].dropna()
    missed = cases[["ours", "issued"]].sub(cases["actual"], axis=0).abs()
    scaled = missed.div(missed.mean(axis=1).groupby(cases["stock"]).transform("mean"), axis=0)
    lead = (scaled["issued"] - scaled["ours"]).groupby(cases["year"]).mean()
    standard_errors = lead.mean() / lead.sem()
    verdict = "Level" if abs(standard_errors) <= 2 else "Ahead" if standard_errors > 0 else "Behind"
    return [
        label,
        f"{cases['year'].min()}-{cases['year'].max()}",
        str(len(cases)),
        f"{missed['ours'].mean() / missed['issued'].mean():.2f}",
        *(f"{scoring.mape(cases[who].to_numpy(), cases['actual'].to_numpy()):.0f}%" for who in ("ours", "issued")),
        f"{standard_errors:.1f}",
        verdict,
    ]


def _cases(stock: str, record: Record, issued: Array) -> pd.DataFrame:
    columns = {"year": record.years, "ours": record.forecast, "issued": issued, "actual": record.actual}
    return pd.DataFrame(columns).assign(stock=stock)


def issued_elsewhere(every: Sequence[Hindcasts], results: Sequence[Forecast], path: Path) -> list[list[str]]:
    issued, parts = pd.read_csv(path), {}
    for each, result in zip(every, results, strict=True):
        here = issued[issued["stock"].isin(result.inputs.history.stocks)]
        for (agency, stock), rows in here.groupby(["agency", "stock"]):
            record = hindcast_record(result, Aggregate("river", stock))
            cases = _cases(stock, record, rows.set_index("year")["forecast"].reindex(record.years).to_numpy())
            parts.setdefault(f"{agency}, {each.group.dataset.name}", []).append(cases.dropna())
    tables = {label: pd.concat(each, ignore_index=True) for label, each in parts.items()}
    return [against_issued(label, cases) for label, cases in tables.items() if len(cases) >= _FEWEST_ISSUED]


def issued_for_the_bay(result: Forecast) -> list[list[str]]:
    """By river, and for the total: the one that was stated, or else the sum of the rivers that were forecast."""
    by_river: dict[str, list[pd.DataFrame]] = {}
    for stock in result.dataset.stocks:
        river = Aggregate("river", stock.name)
        for who, theirs in records_as_issued(result, river).items():
            cases = _cases(stock.name, hindcast_record(result, river), theirs.forecast)
            by_river.setdefault(who.removesuffix(", as issued"), []).append(cases.dropna())
    stated = {who: measure for measure, who in result.dataset.named(ISSUED_TOTAL).items()}
    rows = []
    for who, parts in by_river.items():
        rivers = pd.concat(parts, ignore_index=True)
        totals = rivers.groupby("year", as_index=False)[["ours", "issued", "actual"]].sum().assign(stock="Total")
        if who in stated:
            issued = result.inputs.history.series(stated[who])[0, :-1]
            totals = _cases("Total", hindcast_record(result, TOTAL_RUN), issued)
        for what, cases in (("total", totals), ("rivers", rivers)):
            rows.append(against_issued(f"{who}, Bristol Bay's {what}", cases))
            if who == "UW-FRI":  # which the README compares over its own years
                rows.append(against_issued("The same", cases[cases["year"].isin(BAY_YEARS["2005-23"])]))
    return rows


def bristol_bay(bay: Dataset) -> None:
    rivers, rows = [Aggregate("river", stock.name) for stock in bay.stocks], []
    choices = {f"`{name}`": Settings(method=name) for name in QUICK_METHODS}
    choices["`ensemble`, uncorrected"] = Settings(method="ensemble", correction="none")
    for period, years in BAY_YEARS.items():
        for name, settings in choices.items():
            result = forecast(bay, settings)
            records = [hindcast_record(result, river).within(years) for river in rivers]
            predicted, actual = np.array([record[1:] for record in records]).swapaxes(0, 1)
            totals, each_river = (known_sum(predicted, 0), known_sum(actual, 0)), (predicted.ravel(), actual.ravel())
            rows.append(
                [
                    f"{period}, {name}",
                    f"{scoring.mape(*totals):.1f}%",
                    f"{scoring.mpe(*totals):+.0f}%",
                    f"{scoring.mae(*each_river) / 1e6:.2f}",
                    f"{scoring.mape(*each_river):.1f}%",
                    f"{scoring.coverage(*past_ranges(result, None, years)):.0f}%",
                ]
            )
    print_table(
        ["Hindcasts", "Bay MAPE", "Bay mean error", "River MAE, million", "River MAPE", "80% ranges held"], rows
    )


def main(folder: Path) -> None:
    bay, issued = load("bristol-bay"), []
    if (folder / "returns.csv").exists():
        every = [many_stocks.cases(group) for group in stock_groups(folder / "returns.csv")]
        results = [whole_hindcast(each.group, "ensemble") for each in every]
        scores_by_species(every, results)
        ranges_and_bias(every, results)
        totals_and_alerts(every, results)
        if (folder / "issued.csv").exists():
            issued = issued_elsewhere(every, results, folder / "issued.csv")
    else:
        print(f"There is no returns.csv in {folder}, so Bristol Bay alone is scored.")
    bristol_bay(bay)
    print_table(
        [
            "Issued by",
            "Years",
            "Forecasts",
            "Ensemble's MAE over theirs",
            "Ensemble's MAPE",
            "Their MAPE",
            "Lead, in standard errors",
            "Ensemble is",
        ],
        [*issued_for_the_bay(forecast(bay, Settings(method="ensemble"))), *issued],
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else FOLDER)
