"""The paragraphs of a forecast release."""

from math import isnan

from forecast_core.analysis import harvest, release, summary
from forecast_core.data.dataset import Stock
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, fish, listed, span
from forecast_core.present import provenance
from forecast_core.present.sentences.forecast import range_label
from forecast_core.present.sentences.harvest import inshore_name, pounds

_HOW_CORRECTED = {
    "average": "the mean percent error of the last {years} hindcasts",
    "linear": "the straight-line trend of earlier hindcasts' errors",
    "quadratic": "the curved trend of earlier hindcasts' errors",
    "ar1": "the part of last year's error that usually carries over",
}


def opening_figures(result: Forecast) -> list[tuple[str, str]]:
    """Labels and values. Whatever the data cannot give is left out."""
    total, mark = harvest.harvest_estimate(result), result.mark(TOTAL_RUN)
    rows = [("Total run", f"{fish(result.total)}{mark}{provenance.qualifier(result)}")]
    if not isnan(result.upper):
        rows.append((range_label(result), span(result.lower, result.upper)))
    if not isnan(total.catch):
        catch = fish(total.inshore_catch) + _range(result, total.inshore_catch_lower, total.inshore_catch_upper)
        rows += [("Escapement", fish(total.escapement)), (inshore_name(result).capitalize(), catch)]
    if total.intercepted_catch > 0:
        where = f" ({result.dataset.intercepted_by})" if result.dataset.intercepted_by else ""
        rows += [(f"Intercepted catch{where}", fish(total.intercepted_catch)), ("Inshore run", fish(total.inshore_run))]
    if not isnan(total.surplus) and not result.without_goals:
        rows.append(("Surplus over goals", fish(total.surplus)))
    return rows


def weight_of_catch(result: Forecast) -> str | None:
    total = harvest.harvest_estimate(result)
    if isnan(total.inshore_pounds):
        return None
    return (
        f"At a mean weight of {total.mean_weight:.1f} pounds a fish, the {inshore_name(result)} would come to about "
        f"{pounds(total.inshore_pounds)}."
    )


def against_past_years(result: Forecast, quantity: str) -> str | None:
    """`quantity` is `run` or `catch`."""
    total, means = harvest.harvest_estimate(result), release.past_means(result, quantity)
    value = result.total if quantity == "run" else total.catch
    if isnan(value) or not means:
        return None
    which = "whole catch, inshore and intercepted," if quantity == "catch" and total.intercepted_catch > 0 else quantity
    comparisons = [f"{against(value, mean.mean)} the {mean.label} of {fish(mean.mean)}" for mean in means]
    longest = means[-1]
    return (
        f"A {which} of {fish(value)} would be {', and '.join(comparisons)}. "
        f"In those years the {quantity} ranged from {span(longest.lowest, longest.highest)}."
    )


def age_composition(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str | None:
    by_age = release.run_by_age(result, aggregate).dropna().drop(release.OTHER_AGES, errors="ignore")
    if len(by_age) < 2:
        return None
    largest_first = by_age.sort_values("fish", ascending=False).itertuples()
    return f"By age, that is {listed(f'{fish(n)} at age {age} ({share:.0f}%)' for age, n, share in largest_first)}."


def district_paragraph(result: Forecast, district: Aggregate) -> list[str | None]:
    run, caught = summary.estimate(result, district), harvest.harvest_estimate(result, district)
    rivers = release.rivers_of(result, district)
    text = f"The run is forecast at {fish(run.forecast)}{result.mark(district)} fish"
    text += _range(result, run.lower, run.upper)
    if len(rivers) > 1:
        text += f": {listed(_river_run(result, river) for river in rivers)}"
    catch = None
    if not isnan(caught.inshore_catch):
        catch = f"The {inshore_name(result)} is forecast at {fish(caught.inshore_catch)}"
        catch += _range(result, caught.inshore_catch_lower, caught.inshore_catch_upper)
        if not isnan(caught.inshore_pounds):
            catch += f", or about {pounds(caught.inshore_pounds)}"
        catch += f", and the escapement at {fish(caught.escapement)}."
    return [f"{text}.", age_composition(result, district), catch, _goals(rivers)]


def correction_in_fish(result: Forecast) -> str:
    corrections = release.applied_corrections(result)
    if not corrections:
        return "No correction was made for past errors."
    basis = _HOW_CORRECTED[str(result.settings.correction)].format(years=result.settings.correction_years)
    effects = [
        f"{'raises' if change > 0 else 'lowers'} {f'the {side} side' if side else 'the run'} by {fish(abs(change))} "
        f"fish ({abs(percent):.0f}%) from the models' own {fish(before)}"
        for side, before, change, percent in corrections
    ]
    return f"The forecast is corrected by {basis}. That {listed(effects)}."


def _river_run(result: Forecast, stock: Stock) -> str:
    river = Aggregate("river", stock.name)
    return f"{fish(summary.point_forecast(result, river))}{result.mark(river)} to {stock.name}"


def _goals(rivers: list[Stock]) -> str | None:
    goals = {river.name: goal for river in rivers if (goal := _goal_range(river))}
    if not goals:
        return None
    if len(rivers) == 1:
        return f"The escapement goal is {goals[rivers[0].name]}."
    return f"Escapement goals: {'; '.join(f'{name}, {goal}' for name, goal in goals.items())}."


def _goal_range(stock: Stock) -> str | None:
    lower, upper = stock.goal_lower, stock.goal_upper
    if lower is None:
        return None if upper is None else f"at most {fish(upper)}"
    if upper is None:
        return f"at least {fish(lower)}"
    return fish(lower) if lower == upper else span(lower, upper)


def _range(result: Forecast, lower: float, upper: float) -> str:
    return "" if isnan(upper) else f" ({range_label(result)} {span(lower, upper)})"
