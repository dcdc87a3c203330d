"""When the run will arrive: each stock's forecast spread over its curve of entry."""

from contextlib import suppress
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
from scipy.special import expit

from forecast_core.display.table import Table
from forecast_core.errors import InputError
from forecast_core.formatting import fish
from forecast_core.reports.base import Answer, Inputs, Sheet, Worksheet, blank
from forecast_core.reports.charts import Chart
from forecast_core.stats.arrays import Array, ratio

_NEW_YEAR, _DAYS = date(2001, 1, 1), 365  # any year without a leap day
_FORMS = ("%b %d", "%B %d", "%d %b", "%d %B", "%d-%b", "%m/%d", "%m-%d")
_MIDPOINT, _WIDTH = "Midpoint date", "Days for the middle half"
_UNSEEN = 0.001  # the tails of a logistic curve are cut off below this share of its peak


def arrivals(forecasts: Array, curves: Array) -> Array:
    """[stock, day]: each curve, on any scale, is made to add up to its stock's forecast."""
    return np.asarray(forecasts[:, None] * ratio(curves, curves.sum(axis=1, keepdims=True)))


def logistic_curve(days: Array, midpoint: float, middle_half: float) -> Array:
    """Daily shares. The quartiles of a logistic curve lie ln 3 scales either side of its midpoint."""
    scale = middle_half / (2 * np.log(3))
    return np.asarray(expit((days + 0.5 - midpoint) / scale) - expit((days - 0.5 - midpoint) / scale))


def day_of_year(text: str, place: str) -> int:
    tries = [(f"{text} {_NEW_YEAR.year}", f"{form} %Y") for form in _FORMS] + [(text, "%Y-%m-%d"), (text, "%m/%d/%Y")]
    for written, form in tries:
        with suppress(ValueError):
            return (datetime.strptime(written, form).date().replace(year=_NEW_YEAR.year) - _NEW_YEAR).days
    raise InputError(f"{place}: '{text[:40]}' is not a date like Jun 25, 6/25 or 2026-06-25.")


def _curve(stock: pd.Series, daily: pd.DataFrame) -> Array:
    name, curve = stock["Stock"], np.zeros(_DAYS)
    rows = daily[daily["Stock"] == name]
    if len(rows):
        days = [day_of_year(text, f"Daily entry, {name}") for text in rows["Date"]]
        if len(set(days)) < len(days):
            raise InputError(f"Daily entry, {name}: a date is given twice.")
        curve[days] = rows["Share"]
    elif pd.notna(stock[_MIDPOINT]) and stock[_WIDTH] > 0:
        curve = logistic_curve(np.arange(_DAYS), day_of_year(stock[_MIDPOINT], f"Stocks, {name}"), stock[_WIDTH])
        curve[curve < _UNSEEN * curve.max()] = 0
    if not curve.any():
        raise InputError(f"{name} has no entry curve: give its daily shares, or a midpoint date and a number of days.")
    return curve


def _work(inputs: Inputs) -> Answer:
    stocks, daily = inputs["stocks"], inputs["daily"]
    if stocks.empty or (daily.empty and stocks[[_MIDPOINT, _WIDTH]].isna().all(axis=None)):
        return Answer("The report does not tabulate its entry curves. Enter your own above.")
    if strangers := sorted(set(daily["Stock"]) - set(stocks["Stock"])):
        raise InputError(f"Daily entry: {strangers[0]} is not in the table of stocks.")
    curves = np.stack([_curve(stock, daily) for _, stock in stocks.iterrows()])
    first, last = np.flatnonzero(curves.any(axis=0))[[0, -1]]
    by_stock = arrivals(stocks["Forecast"].to_numpy(), curves)[:, first : last + 1]
    dates = [f"{(day := _NEW_YEAR + timedelta(n)):%b} {day.day}" for n in range(first, last + 1)]
    total, names = by_stock.sum(axis=0), stocks["Stock"].tolist()
    so_far = total.cumsum()
    counts = {f"{name}, daily": daily for name, daily in zip(names, by_stock, strict=True)}
    counts |= {"Daily total": total, "Cumulative": so_far}
    shares = {f"{name}, share": 100 * ratio(daily, total) for name, daily in zip(names, by_stock, strict=True)}
    kinds = dict.fromkeys(counts, "whole") | dict.fromkeys(shares, "percent")
    return Answer(
        f"Half of the {fish(so_far[-1])} fish should be in by {dates[np.argmax(so_far >= so_far[-1] / 2)]}. "
        f"The biggest day is {dates[total.argmax()]}, with {fish(total.max())}.",
        (Table("Expected arrivals, in fish", pd.DataFrame({"Date": dates, **counts, **shares}), kinds),),
        Chart("Expected daily arrivals", pd.DataFrame(counts, dates).drop(columns="Cumulative"), lines=True),
    )


def worksheet(forecasts: pd.Series) -> Worksheet:
    stocks = pd.DataFrame({"Stock": forecasts.index, "Forecast": forecasts.to_numpy()})
    stocks = stocks.assign(**{_MIDPOINT: pd.Series(dtype="string"), _WIDTH: np.nan})
    return Worksheet(
        "Daily arrivals from entry curves",
        "For each stock, give a midpoint such as Jun 25 and the days over which the middle half arrives (a logistic "
        "curve), or paste its share for each day, on any scale. A day left out has no fish.",
        {
            "stocks": Sheet("Stocks", stocks, ("Stock",), True, (_MIDPOINT, _WIDTH)),
            "daily": Sheet("Daily entry", blank(("Stock", "Date"), ("Share",)), ("Stock", "Date"), True),
        },
        _work,
    )
