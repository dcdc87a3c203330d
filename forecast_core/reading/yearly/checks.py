"""Look for values that cannot be right."""

from __future__ import annotations

import datetime
from collections import defaultdict
from statistics import median

import pandas as pd

from forecast_core.data import adding_up, ages
from forecast_core.data.dataset import ALL_STOCKS, HARVEST, RETURN, SPAWNERS, Dataset
from forecast_core.formatting import fish, listed, spans
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURN_AGE, RETURNS
from forecast_core.reading.recognise import stocks
from forecast_core.reading.recognise.note_collector import NoteCollector
from forecast_core.reading.recognise.table import FISH, Reading, Value

FAR_OFF = 300  # times: nearer to a slip of a thousand than to any difference between neighbouring rivers


def drop_false_zeros(reading: Reading) -> None:
    """A year with no fish at all is unknown if it starts or ends the record, or is a rarity in a large stock."""
    if reading.exact:
        return
    table = reading.table
    if any(0 < value.value < 1 and value.measure in FISH for value in reading.values):
        table.note("Counts of less than one fish were read as 0.")
        reading.values = [v._replace(value=0.0) if v.measure in FISH and v.value < 1 else v for v in reading.values]
    series: dict[tuple[str, str], dict[int, list[Value]]] = defaultdict(lambda: defaultdict(list))
    for value in reading.values:
        if value.measure in FISH and value.year:
            series[value.stock, value.measure][value.year].append(value)
    false = set()
    for (stock, measure), years in series.items():
        sums = {year: sum(value.value for value in own) for year, own in years.items()}
        if not (counted := [year for year in sums if sums[year]]):
            continue
        inside = [year for year in sums if not sums[year] and min(counted) < year < max(counted)]
        rare = len(inside) <= max(1, len(counted) / 3) and median(sums[year] for year in counted) >= 100
        if unknown := [year for year in sums if not sums[year] and (rare or year not in inside)]:
            false |= {value for year in unknown for value in years[year]}
            usual = {value.age for own in years.values() for value in own if value.value > 0.2 * sums[value.year or 0]}
            if any(value.age in usual for year in unknown for value in years[year]):  # else just the table's corner
                table.warn(
                    f"Zeros were taken to mean unknown: {stock} has no {measure} at all in {spans(unknown)}.",
                    (value.row for year in unknown for value in years[year]),
                    kind=Kind.ASSUMPTION,
                )
    reading.values = [value for value in reading.values if value not in false]


def ask_for_returns(readings: list[Reading], values: pd.DataFrame, remarks: NoteCollector) -> None:
    """Where nothing gave a return, ask what would. Also say if the ages that the user gave were not needed."""
    measures, first = set(values["measure"]), readings[0].table
    if RETURN not in measures:
        for reading in readings:
            if reading.table.unanswered:
                raise reading.table.unanswered
        if measures & {SPAWNERS, HARVEST} and not readings[0].exact:
            advice = "No header names the return. To forecast, name its column, or a sum such as Escapement+Catch."
            remarks.note(first.sheet.file, advice, question=RETURNS)
    if RETURN_AGE.key in first.answers and "ages_assumed" not in measures:
        remarks.warn(first.sheet.file, "The age at return was not used: it is for returns that have no ages.")


def without_sums(values: pd.DataFrame, name: str, remarks: NoteCollector) -> pd.DataFrame:
    """Leave out each stock that is the sum of two or more others."""
    order = list(values["stock"].unique())
    sums = adding_up.sums_of_others(Dataset.from_long(values, name), order) if len(order) > 2 else {}
    for stock, parts in sums.items():
        if parts[1:]:
            own = values["stock"] == stock
            text = f"{stock} {adding_up.sum_phrase(parts)}, so it was left out: the total would count its fish twice."
            remarks.warn(values.loc[own, "place"].iloc[0], text, Kind.LEFT_OUT)
            values = values[~own]
    return values


def review(values: pd.DataFrame, remarks: NoteCollector) -> None:
    counts = values[values["measure"].isin(FISH) & (values["value"] > 0)]
    places = dict(zip(zip(counts["stock"], counts["measure"], strict=True), counts["place"], strict=True))
    yearly = counts.groupby(["measure", "stock", "year"])["value"].max()
    usual = yearly.groupby(["measure", "stock"]).median().to_dict()
    for (measure, stock), size in usual.items():
        place = places[stock, measure]
        others = [typical for (kind, name), typical in usual.items() if kind == measure and name != stock]
        if others and _far(size, median(others)) and (others[1:] or size < others[0]):
            remarks.warn(place, _doubt(f"{stock} {measure}", size, median(others), "the other stocks"))
        elif measure == SPAWNERS and _far(size, run := usual.get((RETURN, stock), size)):
            remarks.warn(place, _doubt(f"{stock} spawners", size, run, "its returns"))
        own = yearly[measure, stock]
        if len(high := own[own > FAR_OFF * max(size, own.quantile(0.75))]):
            remarks.warn(
                place, _doubt(f"{stock} {measure} in {spans(map(int, high.index))}", high.max(), size, "other years")
            )
    for goal in values[(values["measure"] == "goal_lower") & (values["value"] > 0)].itertuples():
        if _far(goal.value, size := usual.get((SPAWNERS, goal.stock), goal.value)):
            remarks.warn(goal.place, _doubt(f"{goal.stock}'s goal", goal.value, size, "its spawners"))
    returns = counts[counts["measure"] == RETURN]
    if "simulated" not in set(values["measure"]):
        for place, own in returns[returns["year"] > datetime.date.today().year].groupby("place"):
            remarks.warn(place, f"There are returns in {spans(map(int, own['year']))}, which is still to come.")
    _placeholders(returns, remarks)
    spelled: dict[str, str] = {}
    for stock, place in values.drop_duplicates("stock")[["stock", "place"]].itertuples(index=False):
        if (other := spelled.setdefault(stocks.key(stock), stock)) != stock:
            remarks.warn(place, f"'{stock}' and '{other}' were kept as two stocks. If they are one, spell it one way.")
    if len(returns) and (idle := sorted(set(values["stock"]) - set(returns["stock"]) - {ALL_STOCKS})):
        remarks.warn(
            values.loc[values["stock"] == idle[0], "place"].iloc[0], f"There are no returns for {listed(idle)}."
        )


def _far(one: float, other: float) -> bool:
    return max(one / other, other / one) > FAR_OFF


def _doubt(what: str, size: float, usual: float, against: str) -> str:
    ratio = fish(max(size / usual, usual / size))
    return f"{what}: about {ratio} times {'larger' if size > usual else 'smaller'} than {against}. Check the unit."


def _placeholders(returns: pd.DataFrame, remarks: NoteCollector) -> None:
    """People type 1 for 0 so that a logarithm works. The last count is the one that a forecast leans on."""
    for (stock, age), own in returns[returns["age"] != ages.ALL].groupby(["stock", "age"]):
        last = own.loc[own["year"].idxmax()]
        if last["value"] == 1 and own["value"].median() >= 100:
            remarks.warn(
                last["place"],
                f"{stock} age {age} in {last['year']:.0f} is 1 fish, where {fish(own['value'].median())} is usual. "
                "It may be a placeholder.",
            )
