"""Checks of what the biology fixes. A failure is an alert, which stands beside every forecast from the data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from forecast_core.data import nesting
from forecast_core.data.dataset import HARVEST, RETURN, SPAWNERS, Dataset
from forecast_core.data.history import History, complete_sum, whole_history
from forecast_core.formatting import fish, listed, spans
from forecast_core.notes import Kind, Note, Severity, most_serious_first
from forecast_core.stats.arrays import Array

LEAST_COVERED = 0.9  # of the spawners by the run, and of the run by its ages
_OFF_THE_SUM = 1.25  # times: how far the run may be from spawners plus catch
_FAR_BELOW = 3  # times below the smallest run on record
_LEAST_YEARS = 3
_NEIGHBOURS = 30  # the most stocks that a subtotal is compared with


def checked(dataset: Dataset) -> Dataset:
    """The data set with an alert for each check that it fails now, in place of any earlier ones."""
    kept = [note for note in dataset.warnings if note.kind != Kind.IMPLAUSIBLE]
    return replace(dataset, warnings=most_serious_first([*failures(dataset), *kept]))


def failures(dataset: Dataset) -> list[Note]:
    """One alert for each kind of failure, however many stocks have it."""
    if RETURN not in dataset.measures:
        return []
    history, found = whole_history(dataset), []
    counted = np.array([not stock.ages_assumed for stock in dataset.stocks])[:, None]
    for template, cases in (
        (
            "The run is smaller than its own spawners: {}. Check the years, the columns and the unit.",
            _below_spawners(history, counted),
        ),
        ("The run is not spawners plus catch: {}.", _off_spawners_and_catch(history, counted)),
        ("The ages cover only part of the stated run: {}. The forecast is of those ages alone.", _part_aged(history)),
        ("The last season may be partial: {}.", _far_below_record(history)),
        (
            "The total may count fish twice: {}.",
            ((name, f"{name} {sum_phrase(parts)}") for name, parts in sums_of_others(dataset).items()),
        ),
    ):
        if by_stock := dict(cases):
            text = template.format(listed(by_stock.values(), 4))
            found.append(
                Note(text, Kind.IMPLAUSIBLE, Severity.ALERT, "" if len(by_stock) > 1 else next(iter(by_stock)))
            )
    return found


def sum_phrase(parts: list[str]) -> str:
    return f"is the sum of {listed(parts, 5)}" if parts[1:] else f"has the same runs as {parts[0]}"


def _cases(history: History, failing: Array, found: Array, expected: Array) -> Iterator[tuple[str, str]]:
    for row in np.flatnonzero(failing.any(axis=1)):
        last = np.flatnonzero(failing[row])[-1]
        years = history.years[failing[row]]
        when = spans(map(int, years)) if len(years) < 4 else f"{len(years)} years"
        example = f"{fish(found[row, last])} against {fish(expected[row, last])}"
        if len(years) > 1:
            example += f" in {years[-1]}"
        yield history.stocks[row], f"{history.stocks[row]} in {when} ({example})"


def _below_spawners(history: History, counted: Array) -> Iterator[tuple[str, str]]:
    run, spawners = history.settled_run, history.series(SPAWNERS)
    return _cases(history, counted & (run < LEAST_COVERED * spawners), run, spawners)


def _off_spawners_and_catch(history: History, counted: Array) -> Iterator[tuple[str, str]]:
    run, spawners = history.settled_run, history.series(SPAWNERS)
    parts = spawners + history.series(HARVEST)
    off = (run > _OFF_THE_SUM * parts) | (run * _OFF_THE_SUM < parts)
    return _cases(history, counted & off & (run >= LEAST_COVERED * spawners), run, parts)


def _part_aged(history: History) -> Iterator[tuple[str, str]]:
    stated, aged = history.series(RETURN), complete_sum(history.returns, history.usual[..., -1:])
    short = aged < LEAST_COVERED * stated
    usually = short.sum(axis=1) >= np.maximum(_LEAST_YEARS, (~np.isnan(stated + aged)).sum(axis=1) / 2)
    return _cases(history, short & usually[:, None], aged, stated)


def _far_below_record(history: History) -> Iterator[tuple[str, str]]:
    for stock, run in zip(history.stocks, history.settled_run, strict=True):
        years, runs = history.years[run > 0], run[run > 0]
        if len(runs) <= 5:
            continue
        last, smallest, usual = runs[-1], runs[:-1].min(), np.median(runs[-11:-1])
        if last < smallest / _FAR_BELOW or last < min(smallest / 1.5, usual / 10):
            yield stock, f"{stock}'s {years[-1]} run is {fish(last)}, and its smallest before was {fish(smallest)}"


def sums_of_others(dataset: Dataset, order: list[str] | None = None) -> dict[str, list[str]]:
    """Each stock whose run is, year after year, that of other stocks added up, unless it is marked as containing them.

    `order` is that of the files.
    """
    if RETURN not in dataset.measures or len(dataset.stocks) < 2:
        return {}
    history = whole_history(dataset)
    names = [name for name in order or history.stocks if name in history.stocks]
    runs = history.settled_run[[history.stocks.index(name) for name in names]]
    known, found = np.nan_to_num(runs), dict[str, list[str]]()
    sizes, everything = known.sum(axis=1), known.sum(axis=0)
    for index in np.argsort(sizes, kind="stable"):
        sums = [names.index(name) for name in found]
        rest = everything - known[index] - known[sums].sum(axis=0)
        if _matches(rest[None], runs[index]).any():
            parts = [other for other in range(len(names)) if other != index and other not in sums]
        else:
            near = range(max(0, index - _NEIGHBOURS), min(len(names), index + _NEIGHBOURS + 1))
            parts = _parts(
                known,
                runs[index],
                index,
                [other for other in near if other != index and other not in sums and sizes[other]],
            )
        if parts := [part for part in parts if sizes[part]]:
            found[names[index]] = [names[part] for part in parts]
    inside = nesting.contents(dataset.stocks)
    return {
        name: parts
        for name, parts in found.items()
        if not all(part in inside.get(name, ()) or name in inside.get(part, ()) for part in parts)
    }


def _parts(known: Array, run: Array, index: int, others: list[int]) -> list[int]:
    """The stocks that add up to `run`: those just before it or just after, or any that least squares picks out."""
    for side in ([other for other in reversed(others) if other < index], [other for other in others if other > index]):
        if side and (fits := _matches(known[side].cumsum(axis=0), run)).any():
            return sorted(side[: fits.argmax() + 1])
    years = run > 0
    smaller = [other for other in others if known[other, years].sum() < run[years].sum()]
    if not 2 <= len(smaller) <= years.sum() - _LEAST_YEARS:
        return []
    weights = np.linalg.lstsq(known[smaller][:, years].T, run[years])[0]
    picked = [other for other, weight in zip(smaller, weights, strict=True) if weight > 0.5]
    return picked if _matches(known[picked].sum(axis=0)[None], run).any() else []


def _matches(sums: Array, run: Array) -> Array:
    """For each row of `sums`, whether it is `run` in nearly every year. Runs that never vary prove nothing."""
    both = (sums > 0) & (run > 0)
    same = both & (np.abs(sums - run) <= 0.005 * run)
    varied = len(np.unique(run[run > 0])) >= _LEAST_YEARS
    return np.asarray(varied & (same.sum(axis=1) >= np.maximum(_LEAST_YEARS, 0.8 * both.sum(axis=1))))
