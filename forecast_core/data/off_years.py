"""Stocks that run only in odd years or only in even ones, as many pink salmon do. The other years are off years."""

from typing import NamedTuple

import numpy as np

from forecast_core.stats.arrays import Array, earlier_count, earlier_sum, lagged

_FEWEST_RUNS = 3  # in alternate years, before the years between are taken to be off years
_RECENT_YEARS = 10
_STRAYS = 0.001  # a count below this share of the year before's is no run


class OffYears(NamedTuple):
    """Arrays [stock, year]."""

    expected: Array  # judged from earlier years alone
    undecided: Array  # the record began with runs in alternate years, but they are still too few to tell
    empty: Array  # off years that had no run: their zeros are left out, as if they had never been written


def find_off_years(fish: Array, at_other_ages: Array) -> OffYears:
    """`fish` is all that was counted. A stock that has had fish `at_other_ages` than two has no off years."""
    ran = fish > _STRAYS * np.nan_to_num(lagged(fish))
    possible = earlier_sum(at_other_ages) == 0
    same, other = _earlier_runs(ran)
    recent_same, recent_other = _earlier_runs(ran, _RECENT_YEARS)
    from_the_start = possible & (same == 0) & (other >= _FEWEST_RUNS)
    expected = from_the_start | (possible & (recent_same == 0) & (recent_other >= _FEWEST_RUNS))

    # The first off years are known only in hindsight. That leaks nothing, as no forecast is made while undecided.
    runs = same + other
    begins_with_run = np.logical_or.accumulate(ran & (earlier_count(fish) <= 1), axis=-1)
    undecided = possible & begins_with_run & (same * other == 0) & (runs > 0) & (runs < _FEWEST_RUNS)
    confirmed = (from_the_start & begins_with_run).any(axis=-1, keepdims=True)
    return OffYears(expected, undecided, ~ran & (expected | (confirmed & (runs < _FEWEST_RUNS))))


def _earlier_runs(ran: Array, span: int | None = None) -> tuple[Array, Array]:
    """How many earlier runs there were an even number of years before, and an odd number."""
    odd = np.arange(ran.shape[-1]) % 2 == 1
    in_odd, in_even = earlier_sum(ran & odd, span), earlier_sum(ran & ~odd, span)
    return np.where(odd, in_odd, in_even), np.where(odd, in_even, in_odd)


def parity(year: int) -> str:
    return "odd" if year % 2 else "even"
