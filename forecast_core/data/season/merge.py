"""Put new rows on top of a data set, and say what that would change."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import adding_up, ages
from forecast_core.data.daily import with_days_added
from forecast_core.data.dataset import COLUMNS, FOR_ENSEMBLE, KEY, RETURN, TEMPERATURE, Dataset
from forecast_core.data.goal_notes import with_goal_notes
from forecast_core.data.history import whole_history
from forecast_core.data.season.checks import cautions, disagree
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.notes import Kind, Note, of_kind


class Addition(NamedTuple):
    dataset: Dataset  # with the rows in place
    added: int
    changes: pd.DataFrame  # `KEY`, `old`, `value` and `why`, for each existing value that would change or go
    cautions: tuple[str, ...]

    @property
    def sentence(self) -> str:
        if not self.added and self.changes.empty:
            return "The data already hold these values."
        return f"This adds {_counted(self.added, 'value')} and changes {_counted(len(self.changes), 'existing value')}."


def _counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number or 'no'} {noun}s"


def marked_edited(dataset: Dataset, text: str, subject: str = "") -> Dataset:
    """So that no chart or export passes edited data off as the original."""
    name = f"{dataset.name.removesuffix(' (edited)')} (edited)"
    note = Note(text, Kind.EDITED, subject=subject)
    return replace(dataset, name=name, notes=(*(earlier for earlier in dataset.notes if earlier != note), note))


def add(dataset: Dataset, rows: pd.DataFrame, source: Dataset | None = None) -> Addition:
    """`rows` are in the long format, and were typed unless read as `source`. An unknown value removes the old one."""
    rows = rows[COLUMNS].astype({"year": "Int64", "value": float})
    if dataset.ensemble_temperature:  # a file that names its own series must not displace this one
        rows = rows[~rows["measure"].str.startswith(FOR_ENSEMBLE + TEMPERATURE)]
    _refuse_misfits(dataset, rows)
    merged = dataset.with_rows(rows)
    follow = pd.DataFrame(list(_reconciled(dataset, merged, rows)), columns=[*COLUMNS, "why"])
    follow = follow.astype(rows.dtypes)
    merged = merged.with_rows(follow) if len(follow) else merged
    merged = replace(merged, simulated=merged.simulated or dataset.simulated)

    both = dataset.to_long().rename(columns={"value": "old"}).merge(merged.to_long(), how="outer", on=KEY)
    both = both[both["old"] != both["value"]].merge(follow[[*KEY, "why"]], how="left", on=KEY)
    years = sorted(rows["year"].dropna().unique())
    when = f" for {listed(years) if len(years) < 3 else f'{years[0]}-{years[-1]}'}" if years else ""
    if source:
        merged = replace(merged, warnings=tuple(dict.fromkeys([*merged.warnings, *source.warnings])))
        merged = with_days_added(merged, source.daily) if len(source.daily) else merged
    merged = adding_up.checked(merged)
    how = f"added from {source.name}" if source else "typed in"
    typed_year = str(years[-1]) if years and not source else ""
    merged = marked_edited(with_goal_notes(dataset, merged), f"Values{when} were {how}.", typed_year)
    new = both["old"].isna()
    found = cautions(dataset, merged, both[both["year"].notna()])
    alerts = [note for note in of_kind(merged.warnings, Kind.IMPLAUSIBLE) if note not in dataset.warnings]
    return Addition(merged, int(new.sum()), both[~new], (*found, *alerts))


def _refuse_misfits(dataset: Dataset, rows: pd.DataFrame) -> None:
    if (twice := rows.duplicated(KEY)).any():
        raise InputError(
            f"Two of the new stocks or series would both fill the same values of {rows[twice].iloc[0, 0]}."
        )
    old, new = (_age_systems(table) for table in (dataset.counts, rows))
    for stock in sorted(old.keys() & new.keys()):
        if other := new[stock] - old[stock]:
            raise InputError(
                f"{stock}'s returns are by {listed(sorted(old[stock]))}, and the new ones by {listed(sorted(other))}. "
                "Together they could count the same fish twice, so give the new ones the same way."
            )


def _age_systems(rows: pd.DataFrame) -> dict[str, set[str]]:
    aged = rows.loc[(rows["measure"] == RETURN) & (rows["age"] != ages.ALL), ["stock", "age"]].drop_duplicates()
    systems: dict[str, set[str]] = {}
    for stock, age in aged.itertuples(index=False):
        system = "total age" if age.isdigit() else "ocean age" if age.startswith(".") else "European age"
        systems.setdefault(stock, set()).add(system)
    return systems


def _reconciled(before: Dataset, after: Dataset, rows: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """A stated total outranks the sum of its ages, so revising one must not leave the other stale."""
    given = rows[rows["measure"] == RETURN].merge(before.counts, how="left", on=KEY, suffixes=("", "_old"))
    if given.empty or RETURN not in before.measures or ages.ALL not in after.block(RETURN).ages:
        return
    given = given.assign(total=given["age"] == ages.ALL, moved=given["value"] != given["value_old"])
    touched = given.groupby(["stock", "year"]).agg(some=("total", "any"), only=("total", "all"), moved=("moved", "any"))
    history = whole_history(after)
    stated, old_totals = history.series(RETURN), given[given["total"]].set_index(["stock", "year"])["value_old"]
    for (stock, year), has_total, only_total, moved in touched.itertuples():
        if not moved or stock not in history.stocks or year not in history.years:
            continue
        row, column = history.stocks.index(stock), year - history.years[0]
        total, by_age = stated[row, column], history.returns[row, :, column]
        if not disagree(history, row, column, total):
            continue
        if not has_total:
            yield stock, RETURN, year, ages.ALL, np.nan, "Removed: it no longer matches its ages"
        elif only_total and (old := np.fmax(old_totals[stock, year], np.nansum(by_age))) > 0:
            for age, value in zip(history.ages, by_age, strict=True):
                if value > 0:
                    yield stock, RETURN, year, age, value * total / old, "Scaled to the new total"
