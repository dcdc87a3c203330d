"""How much the reader takes. Each limit is far above real use, and is checked before the memory is spent."""

from dataclasses import dataclass

from forecast_core.errors import InputError

MAX_BYTES = 50 * 2**20
MAX_UNPACKED = 200 * 2**20
MAX_CELLS = 3_000_000  # in all files together, counting the empty cells inside each sheet's rectangle
MAX_COLUMNS = 2_000
MAX_STOCKS = 500
MAX_SERIES = 500
MAX_SEASONS = 20_000  # places with daily counts times years, since each pair is laid out as a whole year of days
FIRST_YEAR, LAST_YEAR = 1800, 2200


class PastLimit(InputError):
    """A limit was passed, which stops the whole reading and not only that of one sheet."""


def check_stocks(place: str, count: int) -> None:
    if count > MAX_STOCKS:
        raise PastLimit(f"{place}: {count:,} stocks, and the limit is {MAX_STOCKS}.")


def impossible_year(place: str, cell: str) -> PastLimit:
    return PastLimit(f"{place}: the year {cell[:20]} is not between {FIRST_YEAR} and {LAST_YEAR}.")


@dataclass
class Budget:
    cells: int = 0

    def check(self, place: str, rows: int, columns: int) -> None:
        if self.cells + rows * columns > MAX_CELLS or columns > MAX_COLUMNS:
            raise PastLimit(
                f"{place} reaches row {rows:,} and column {columns:,}. The limits are {MAX_CELLS:,} cells in all "
                f"and {MAX_COLUMNS:,} columns. Delete any stray cells far from the table."
            )

    def spend(self, place: str, rows: int, columns: int) -> None:
        self.check(place, rows, columns)
        self.cells += rows * columns
