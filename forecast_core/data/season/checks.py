"""What should give pause before new rows are applied."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, SMOLTS, SPAWNERS, TEMPERATURE, Dataset, series_label, series_name
from forecast_core.data.goal_notes import changed_goals
from forecast_core.data.history import COMPLETE, MAJOR_SHARE, History, whole_history
from forecast_core.data.typed_numbers import shown
from forecast_core.formatting import fish, listed, span
from forecast_core.notes import Kind, Note, Severity

_ROUNDING = 0.005  # how far a total may be from the sum of its ages
_FAR = 10  # times beyond anything on record: more likely another unit, or a slip, than a run
_FEW_FISH = 100  # below this, a fraction of a fish is more likely a number of thousands or millions
_TINY_SHARE = 0.003  # of a count's median: a number of thousands would usually be below this
_TEMPERATURE_YEARS = 10  # a shorter record says little of what is unusual
_IN_FISH = "Counts are in fish: write 4.5 million as 4.5M or 4,500,000."


def disagree(history: History, row: int, column: int, total: float) -> bool:
    """Whether a total is at odds with its ages. Ages that are only part of the run may add up to less."""
    by_age, usual = history.returns[row, :, column], history.usual[row, :, -1]
    if np.isnan(total) or np.isnan(by_age).all():
        return False
    excess = np.nansum(by_age) - total
    complete = usual[~np.isnan(by_age)].sum() >= COMPLETE * usual.sum()
    return bool((abs(excess) if complete else excess) > max(_ROUNDING * total, 2))


def cautions(before: Dataset, after: Dataset, changed: pd.DataFrame) -> Iterator[str]:
    """`changed` holds the rows of the long format that are new or different."""
    if before.simulated:
        yield "These data are simulated, and stay labelled so. To forecast from real counts alone, upload them above."
    elif after.simulated:
        yield "The new rows are simulated, so the whole data set would be labelled as simulated."
    returns = changed[changed["measure"] == RETURN]
    yield from _new_stocks(before, after, returns)
    yield from _far_off(before, after, changed)
    yield from _odd_temperatures(before, changed)
    yield from goal_cautions(before, after)
    if len(returns) and RETURN in before.measures and RETURN in after.measures:
        yield from _about_runs(whole_history(before), whole_history(after), returns)


def _new_stocks(before: Dataset, after: Dataset, returns: pd.DataFrame) -> Iterator[str]:
    known = [stock.name for stock in before.stocks]
    if new := [stock.name for stock in after.stocks if stock.name not in known]:
        text = f"{listed(new)} would be added to the stocks, and to the total once there are years enough to forecast."
        if len(known) == 1 and returns["year"].nunique() == 1 and set(returns["stock"]) == set(new[:1]):
            text += f" If this is a season of {known[0]}, name that stock in the file."
            text = Note(text, Kind.DOUBTFUL_DATA, Severity.ALERT)
        yield text


def _odd_temperatures(before: Dataset, changed: pd.DataFrame) -> Iterator[str]:
    """Those that lie beyond their series' record by more than half of its whole range."""
    for measure in before.named(TEMPERATURE):
        record, new = (rows[rows["measure"] == measure] for rows in (before.counts, changed))
        low, high = record["value"].min(), record["value"].max()
        odd = new[(new["value"] - (low + high) / 2).abs() > high - low]
        if len(odd) and len(record) >= _TEMPERATURE_YEARS:
            cases = listed((f"{row.value:g} in {row.year}" for row in odd.itertuples()), 4)
            yield (
                f"Check {cases}: '{series_name(measure)}' has been between {low:.1f} and {high:.1f}. Temperatures are "
                "in °C, and an anomaly is the difference from the usual."
            )


def goal_cautions(before: Dataset, after: Dataset) -> Iterator[str]:
    """About the changed goals that are far from anything the stock's spawners, or else its runs, have been."""
    for stock in changed_goals(before, after):
        what, record = _record_for_goal(after, stock.name)
        for goal in dict.fromkeys(filter(None, (stock.goal_lower, stock.goal_upper))):
            opening = f"A goal of {_as_typed(goal)} fish for {stock.name}"
            if record.empty:
                if goal < _FEW_FISH:
                    yield f"{opening} is very small. {_IN_FISH}"
            elif not max(record.min() / _FAR, record.median() * _TINY_SHARE) <= goal <= record.max() * _FAR:
                yield f"{opening} is far from its past {what} of {span(record.min(), record.max())}. {_IN_FISH}"


def _record_for_goal(dataset: Dataset, stock: str) -> tuple[str, pd.Series]:
    for measure, what in ((SPAWNERS, "escapements"), (RETURN, "runs")):
        if measure in dataset.measures:
            rows = _yearly(dataset, measure)
            if len(record := rows.loc[rows["stock"] == stock, "value"]):
                return what, record
    return "", pd.Series(dtype=float)


def _as_typed(value: float) -> str:
    """Small numbers keep their fractions, by which their writer will know them."""
    return shown(value) if value < _FEW_FISH else fish(value)


def _slips(before: Dataset, changed: pd.DataFrame) -> Iterator[str]:
    """Single counts that look like another unit, whether or not they make up a whole run."""
    series = ["stock", "measure", "age"]
    new = changed[changed["measure"].isin([RETURN, SPAWNERS, SMOLTS]) & (changed["value"] > 0)]
    medians = before.counts.groupby(series)["value"].median()
    common = medians[medians >= MAJOR_SHARE * medians.groupby(series[:2]).transform("max")]
    new = new.join(medians.rename("median"), on=series).join(common.rename("common_median"), on=series)
    new = new.join(before.counts.groupby(series[:2])["value"].max().rename("largest"), on=series[:2])
    value = new["value"]
    odd = (value < new["common_median"] * _TINY_SHARE) | (value > new["largest"] * _FAR)
    # A run reconstruction has fractions of fish too, but they are unrounded, or at ages that hardly ever come.
    odd |= (value < _FEW_FISH) & (value % 1 > 0) & (value.round(2) == value) & ~(new["median"] < _FEW_FISH)
    if cases := [
        f"{_as_typed(row.value)} for {row.stock}'s {row.year} {series_label(row.measure).lower()}"
        + ("" if row.age == ages.ALL else f" at age {row.age}")
        for row in new[odd].itertuples()
    ]:
        yield f"Check {listed(cases, 4)}. {_IN_FISH}"


def _far_off(before: Dataset, after: Dataset, changed: pd.DataFrame) -> Iterator[str]:
    unmentioned = changed
    for measure in (RETURN, SPAWNERS, SMOLTS):
        if measure not in before.measures or measure not in after.measures:
            continue
        old, new = (_yearly(dataset, measure) for dataset in (before, after))
        places = changed.loc[changed["measure"] == measure, ["stock", "year"]]
        new = new.merge(places.drop_duplicates()).join(old.groupby("stock")["value"].agg(["min", "max"]), on="stock")
        far = new[(new["value"] > _FAR * new["max"]) | (new["value"] < new["min"] / _FAR)]
        if len(far):
            cases = (f"{row.stock} {row.year} ({_as_typed(row.value)})" for row in far.itertuples())
            yield f"{series_label(measure)} far outside anything on record: {listed(cases, 4)}. {_IN_FISH}"
            in_far = unmentioned.set_index(["stock", "year"]).index.isin(far.set_index(["stock", "year"]).index)
            unmentioned = unmentioned[~(in_far & (unmentioned["measure"] == measure))]
    yield from _slips(before, unmentioned)


def _yearly(dataset: Dataset, measure: str) -> pd.DataFrame:
    """Each stock's yearly count above zero. For returns, whole runs only."""
    if measure == RETURN:
        history = whole_history(dataset)
        runs = pd.DataFrame(history.settled_run, pd.Index(history.stocks, name="stock"), history.years)
        rows = runs.melt(var_name="year", ignore_index=False).reset_index().astype({"year": "int64"})
    else:
        rows = dataset.counts[dataset.counts["measure"] == measure]
        rows = rows.groupby(["stock", "year"], as_index=False)["value"].sum()
    return rows[rows["value"] > 0]


def _about_runs(before: History, after: History, returns: pd.DataFrame) -> Iterator[str]:
    stated, found = after.series(RETURN), dict[str, list[str]]()
    for stock, year in returns[["stock", "year"]].drop_duplicates().itertuples(index=False):
        if stock not in after.stocks or year not in after.years[:-1]:
            continue
        row, column = after.stocks.index(stock), year - after.years[0]
        if disagree(after, row, column, stated[row, column]):
            cause = "The total disagrees with its ages for {}. The total would count as the run."
        elif np.isnan(after.run[row, column]):
            cause = "Too few ages are given to make a whole run for {}. An empty cell is unknown: type 0 for none."
        elif np.isnan(after.returns[row, :, column]).all() and after.usual[row].any():
            cause = "There is a total but no ages for {}, so the sibling models would have nothing to go on."
        else:
            continue
        found.setdefault(cause, []).append(f"{stock} {year}")
    yield from (cause.format(listed(places, 5)) for cause, places in found.items())

    if after.year > before.year:
        counted = np.array(after.stocks)[~np.isnan(after.run).all(axis=1)]
        given = returns.loc[returns["year"] == after.year - 1, "stock"]
        if lacking := [name for name in counted if name not in set(given)]:
            yield f"No {after.year - 1} returns are given for {listed(lacking)}."
    if skipped := sorted(set(range(before.year, after.year)) - set(returns["year"])):
        yield f"There would be no returns at all for {listed(skipped, 4)}. Check the year."
