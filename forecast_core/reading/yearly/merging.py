"""The values of all tables as one long table, with one value for each key."""

from __future__ import annotations

import math
from collections import defaultdict

import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import COLUMNS, HARVEST, ISSUED, RETURN, SPAWNERS
from forecast_core.errors import InputError
from forecast_core.formatting import listed, spans
from forecast_core.notes import Kind
from forecast_core.reading.questions import RETURNS, ask
from forecast_core.reading.recognise.limits import MAX_SERIES, MAX_STOCKS, PastLimit
from forecast_core.reading.recognise.note_collector import NoteCollector
from forecast_core.reading.recognise.table import PART_OF_RUN, SHARE, Reading, Value

Key = tuple[str, str, int | None, str]
Kept = dict[Key, tuple[Value, Reading]]


def merged(readings: list[Reading], remarks: NoteCollector) -> pd.DataFrame:
    """Where tables disagree, the one that reaches the later year is taken to revise the other."""
    kept: Kept = {}
    for reading in sorted(readings, key=_precedence):
        revised: dict[Reading, list[tuple[Value, Value]]] = defaultdict(list)
        for value in reading.values:
            if (old := kept.get(value.key)) and not math.isclose(old[0].value, value.value, rel_tol=1e-6):
                revised[old[1]].append((old[0], value))
            kept[value.key] = value, reading
        for earlier, changes in revised.items():
            was, now = changes[0]
            count = f"{len(changes)} values" if changes[1:] else "1 value"
            remarks.warn(
                reading.table.place((new.row for _, new in changes)),
                f"{count} replaced those of {earlier.table.place()}, such as "
                f"{now.stock} {now.measure} in {now.year}, age {now.age}: {now.value:,.10g} for {was.value:,.10g}.",
            )
    _add_up_parts(kept, readings[0].table.answers.get(RETURNS.key, ""), remarks)
    _add_up_ages(kept, remarks)
    _apply_shares(kept, remarks)
    _one_age_system(kept, remarks)
    table = pd.DataFrame(
        [(*value[:5], reading.table.sheet.place) for value, reading in kept.values()], columns=[*COLUMNS, "place"]
    )
    for column, most, what in (("stock", MAX_STOCKS, "stocks"), ("measure", MAX_SERIES, "series")):
        if (count := table[column].nunique()) > most:
            raise PastLimit(f"{table['place'].iloc[-1]}: {count:,} {what}, and the limit is {most}.")
    return table


def _precedence(reading: Reading) -> tuple[bool, int]:
    """Of two sheets the one with ages is the source. Of two files, the newer."""
    aged = bool(reading.table.sheet.name) and any(value.age != ages.ALL for value in reading.values)
    return aged, max((value.year or 0 for value in reading.values), default=0)


def _add_up_parts(kept: Kept, answer: str, remarks: NoteCollector) -> None:
    """The run as the user's sum of columns that lie in different tables."""
    runs: dict[Key, list[tuple[Value, Reading]]] = defaultdict(list)
    found = set()
    for key in [key for key in kept if key[1].partition(":")[0] == PART_OF_RUN and not kept[key][1].exact]:
        found.add(key[1].partition(": ")[2])
        runs[key[0], RETURN, key[2], key[3]].append(kept.pop(key))
    if not runs:
        return
    place = next(iter(runs.values()))[0][1].table.place()
    if absent := [part.strip() for part in answer.split("+") if part.strip().lower() not in found]:
        raise ask(f"No table has a column '{absent[0]}'.", RETURNS)
    for key, parts in runs.items():
        if len(parts) == len(found):
            value, reading = parts[0]
            kept[key] = value._replace(measure=RETURN, value=math.fsum(part.value for part, _ in parts)), reading
    remarks.note(place, f"The return is {answer}, as told.")
    if lacking := [key for key, parts in runs.items() if len(parts) < len(found)]:
        where = f"{listed(dict.fromkeys(key[0] for key in lacking))} in {spans(key[2] or 0 for key in lacking)}"
        remarks.warn(place, f"There is no return for {where}: a part of {answer} is unknown.", Kind.LEFT_OUT)


def _add_up_ages(kept: Kept, remarks: NoteCollector) -> None:
    """Harvest and escapement by age make the return by age. They and issued forecasts are stored for all ages."""
    parts = [
        key
        for key, (_, reading) in kept.items()
        if key[3] != ages.ALL and key[1].partition(":")[0] in (HARVEST, SPAWNERS, ISSUED) and not reading.exact
    ]
    for stock, measure, year, age in parts:
        caught, key = kept.get((stock, HARVEST, year, age)), (stock, RETURN, year, age)
        if measure == SPAWNERS and caught and key not in kept:
            escaped, reading = kept[stock, measure, year, age]
            kept[key] = escaped._replace(measure=RETURN, value=escaped.value + caught[0].value), reading
            remarks.note(reading.table.place(), "Returns by age are harvest plus escapement.")
    sums: Kept = {}
    for key in parts:
        value, reading = kept.pop(key)
        whole = value._replace(age=ages.ALL)
        so_far = sums[whole.key][0].value if whole.key in sums else 0
        sums[whole.key] = whole._replace(value=so_far + value.value), reading
    kept |= {key: summed for key, summed in sums.items() if key not in kept}


def _apply_shares(kept: Kept, remarks: NoteCollector) -> None:
    """Turn shares by age into fish, where their total is in another table."""
    shares = [kept.pop(key) for key in list(kept) if key[1] == SHARE and not kept[key][1].exact]
    lacking = []
    for share, reading in shares:
        if run := kept.get((share.stock, RETURN, share.year, ages.ALL)):
            fish = share._replace(measure=RETURN, value=share.value * run[0].value)
            kept.setdefault(fish.key, (fish, reading))
        else:
            lacking.append((share, reading))
    if lacking:
        place = lacking[0][1].table.place()
        if len(lacking) == len(shares):
            raise InputError(f"{place}: the ages are shares, and no total run is given. Add a column 'Run'.")
        remarks.warn(
            place,
            f"Left out: shares by age with no total, in {spans(v.year or 0 for v, _ in lacking)}.",
            kind=Kind.LEFT_OUT,
        )


def _one_age_system(kept: Kept, remarks: NoteCollector) -> None:
    """Keep a stock's finest ages, since the same fish as 1.2 and as age 4 would be counted twice."""
    systems: dict[str, dict[int, list[Key]]] = defaultdict(lambda: defaultdict(list))
    for key in kept:
        if key[1] == RETURN and key[3] != ages.ALL:
            systems[key[0]][(ages.freshwater(key[3]) is None) + (ages.total(key[3]) is None)].append(key)
    for stock, own in systems.items():
        finest, *others = (own[system] for system in sorted(own))
        sources = {kept[key][1] for key in finest}
        for key in (key for keys in others for key in keys if kept[key][1] not in sources):
            place = kept.pop(key)[1].table.place()
            remarks.warn(
                place,
                f"Returns were left out: {stock} has them by another kind of age ({finest[0][3]}).",
                kind=Kind.LEFT_OUT,
            )
