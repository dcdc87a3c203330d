"""The record of the in-season catch on `bristol-bay`: its final size, its timing, and the days over a capacity."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from benchmarks.in_season import DAYS, SEASONS
from forecast_core import Settings, load
from forecast_core.engine.weight import observed_weight
from forecast_core.inseason.catch import Parts, division
from forecast_core.inseason.landings import landings
from forecast_core.inseason.season import DEFAULT_METHOD, Season, follow
from forecast_core.topics.in_season.catch import numbers

CAPACITIES = (0.5, 0.75, 1, 1.25)  # as multiples of the median biggest day of the ten seasons before


def held(limits: Sequence[float], truth: float) -> float:
    return np.nan if np.isnan(truth) else 100.0 * (limits[1] <= truth <= limits[2])


def scores(season: Season, parts: Parts, day: int) -> dict[str, float]:
    assert season.result
    history, curve = season.result.inputs.history, parts.catch.place.curve[season.index]
    ahead, later, is_bay = landings(season, parts, day), np.diff(curve)[day:], parts.is_total
    miss, (when, size) = 100 * abs(parts.catch.forecast[day] / curve[-1] - 1), ahead.biggest_day()
    weight = observed_weight(history)[0, season.year - history.years[0]] if is_bay else np.nan
    weeks = [week for week in numbers.weeks(season, parts, day) if (week.first or 1) > day]
    return {
        "bay's miss" if is_bay else "districts' miss": miss,
        "final held": held(numbers.final_catch(parts, day), curve[-1]),
        "bay's pounds held": held(numbers.final_pounds(season, parts, day), curve[-1] * weight),
        **{f"{n} days held": held(ahead.next_days(n), later[:n].sum() if day else np.nan) for n in (3, 7)},
        "weeks held": pd.Series(
            [held(week.catch, curve[week.last or -1] - curve[(week.first or 1) - 1]) for week in weeks]
        ).mean(),
        "biggest day's date held": held(when, day + 1 + later.argmax()),
        "biggest day's size held": held(size, later.max()),
        "biggest day's miss in days": abs(when.median - (day + 1 + later.argmax())),
    }


def capacities(season: Season, parts: Parts, day: int) -> Iterator[dict[str, float]]:
    *earlier, caught = np.diff(parts.catch.place.curve[season.index - 10 : season.index + 1])
    for capacity in np.median(np.max(earlier, axis=1)) * np.array(CAPACITIES):
        (percent, days), came = landings(season, parts, day).over(capacity), (caught[day:] > capacity).sum()
        yield {"chance given": percent, "exceeded": 100 * (came > 0), "days given": days.median, "days": came}


def main() -> None:
    dataset = load("bristol-bay")
    seasons = [follow(dataset, Settings(method=DEFAULT_METHOD), year) for year in SEASONS]
    cases = [
        (season, parts, day) for season in seasons for parts in division(season).places_shown for day in (0, *DAYS)
    ]
    by_day = pd.DataFrame([scores(*case) for case in cases]).groupby(np.array([day for *_, day in cases])).mean()
    print(by_day.rename(lambda day: f"{seasons[0].date(day):%d %b}" if day else "Preseason").T.round(1).to_string())
    over = pd.DataFrame([row for case in cases for row in capacities(*case)])
    print(over.groupby(pd.cut(over["chance given"], [-1, 10, 30, 50, 70, 90, 100]), observed=True).mean().round(1))


if __name__ == "__main__":
    main()
