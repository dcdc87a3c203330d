"""The leading model and the forecast in use, in words."""

from forecast_core.data import ages
from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.stamp import data_stamp, method_and_choices, other_settings
from forecast_core.engine import summary
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed, spans
from forecast_core.settings import WINDOWS
from forecast_core.topics.models.numbers import Standings, baseline_alerts

_MEASURES = {
    "mad": "smallest typical miss in fish",
    "mape": "smallest typical miss in percent",
    "mpe": "least bias",
    "rmse": "smallest miss, with big ones stressed,",
    "mase": "smallest miss, against the yearly change,",
    "maape": "smallest capped percent miss",
}


def ranking_stamp(base: Forecast) -> str:
    """Models are ranked before any method or correction, so the stamp names neither."""
    made = f"{base.year}, {WINDOWS[str(base.settings.window)]} window"
    return data_stamp(base.dataset, made, *baseline_alerts(base), *other_settings(base.settings))


def leading_model(ranking: Standings) -> str:
    where = ranking.river if ranking.age == ages.ALL else f"{ranking.river} at age {ranking.age}"
    measure = _MEASURES[ranking.base.settings.best_measure]
    if not ranking.ranks:
        return f"No model can be ranked for {where}: there are no recent hindcasts to score."
    leader, *tied = (name for name, rank in ranking.ranks.items() if rank == 1)
    tie = f", tied with {f'“{ranking.label(tied[0])}”' if len(tied) == 1 else f'{len(tied)} others'}" if tied else ""
    return (
        f"Of {len(ranking.ranks)} models for {where}, “{ranking.label(leader)}” had the {measure} in "
        f"{spans(ranking.years)}{tie}. It forecasts {fish(ranking.points[leader][-1])} fish for {ranking.base.year}."
    )


def why_years_are_skipped(ranking: Standings) -> str | None:
    off_years, uncounted, without_hindcast, models, zero_predictor = ranking.skipped_years
    reasons = []
    if len(off_years):
        reasons.append(f"{spans(off_years)}, when this stock has no run")
    if len(uncounted):
        what = "the run" if ranking.age == ages.ALL else "the return at this age"
        reasons.append(f"{spans(uncounted)}, when {what} was not counted")
    if len(without_hindcast):
        names = listed((f"“{ranking.label(name)}”" for name in models), most=3)
        reasons.append(
            f"{spans(without_hindcast)}, because models are compared on the same years, and {names} "
            f"{'lacks' if len(models) == 1 else 'lack'} a hindcast then"
        )
    text = " ".join(f"The ranking skips {reason}." for reason in reasons)
    if len(zero_predictor):
        text += f" For {spans(zero_predictor)}, a count that they forecast from was zero."
    return text or None


def forecast_in_use(ranking: Standings, result: Forecast | None) -> str | None:
    aggregate = Aggregate("age", ranking.river, ranking.age)
    if result is None or not summary.has_aggregate(result, aggregate):
        return None
    point = summary.point_forecast(result, aggregate)
    scope = "" if ranking.age == ages.ALL else " for this age"
    text = f"The forecast in use{scope} is {fish(point)}{result.mark(aggregate)} ({method_and_choices(result)})."
    if result.method.name == "best":
        text += " That method chooses among the Kenai memo's models only."
    return text
