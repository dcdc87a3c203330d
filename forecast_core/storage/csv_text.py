"""A table as CSV text that keeps every digit."""

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_csv(frame: pd.DataFrame, for_spreadsheet: bool = False) -> str:
    """For a spreadsheet, text that would be run as a formula gets a leading apostrophe."""
    if for_spreadsheet:
        frame = frame.rename(columns=_escape_formula)
        frame = frame.assign(
            **{name: frame[name].map(_escape_formula) for name in frame.select_dtypes(exclude="number")}
        )
    return str(frame.to_csv(index=False, lineterminator="\n", float_format=_round_trip_text))


def _escape_formula(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def _round_trip_text(value: float) -> str:
    """Every digit that is needed to read the same number back."""
    return repr(float(value)).removesuffix(".0")
