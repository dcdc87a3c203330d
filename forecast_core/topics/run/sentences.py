"""The run in words: the headline, other opinions, the change since last year, and the memo's and slides' sentences."""

from math import isnan

import numpy as np

from forecast_core.data import ages
from forecast_core.data.dataset import Stock
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.stamp import range_label
from forecast_core.engine import correction, summary
from forecast_core.engine.goals import goals_in_force, range_in_words
from forecast_core.engine.issued import issuer_name
from forecast_core.engine.result import Forecast
from forecast_core.formatting import against, fish, listed, period, span
from forecast_core.models.methods import method_named
from forecast_core.topics.harvest.numbers import harvest_estimate, leads_with_surplus
from forecast_core.topics.harvest.sentences import inshore_name, pounds
from forecast_core.topics.hindcasts.comparison import (
    better_simple_rule,
    ensemble_rival,
    issued_records,
    issued_totals,
    last_forecast,
)
from forecast_core.topics.hindcasts.numbers import REVISED
from forecast_core.topics.review.numbers import Review
from forecast_core.topics.run import explanation, map, numbers
from forecast_core.topics.run.explanation import Part, Step, likely_misses
from forecast_core.topics.run.numbers import benchmarks


def run_qualifier(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str:
    """What must follow a headline's number if it is not the whole run, or not the chosen model's. Usually empty."""
    parts = []
    if only_ages := summary.only_ages(result):
        parts.append(f"{ages.in_words(only_ages)} only")
    if (share := explanation.stand_in_share(result, aggregate)) > 0.5:
        asked = method_named(result.settings.method).label
        parts.append(f"{'from' if share == 1 else 'mostly from'} the mean return, in place of {asked}")
    return f" ({'; '.join(parts)})" if parts else ""


def run_headline(result: Forecast, aggregate: Aggregate = TOTAL_RUN, with_range: bool = False) -> str:
    """The forecast against past runs. Any headline but the total's bare one gives the range and the unadjusted run."""
    point, lower, upper, _, _ = summary.estimate(result, aggregate)
    text = f"The {result.year} {'' if aggregate == TOTAL_RUN else f'{aggregate.label} '}run is forecast"
    qualifier = run_qualifier(result, aggregate)
    text += f" at {fish(point)}{result.mark(aggregate)} fish{qualifier}"
    if with_range or aggregate != TOTAL_RUN:
        limits = None if isnan(upper) else f"{range_label(result)} {span(lower, upper)}"
        if details := "; ".join(filter(None, [limits, unadjusted(result, aggregate)])):
            text += f", {details}" if qualifier else f" ({details})"
    past = benchmarks(result, aggregate)
    return f"{text}, {against(point, past[0].mean)} the {past[0].label}." if past else f"{text}."


def unadjusted(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str | None:
    """The words that go beside a corrected forecast, such as "unadjusted 52.6 million"."""
    run = numbers.unadjusted_run(result, aggregate)
    by_number = result.mark(aggregate) and any(choice.value is not None for choice in result.settings.overrides)
    return (
        None if run is None else f"unadjusted {fish(run)}{', before the correction and overrides' if by_number else ''}"
    )


def uncorrected_rivers(result: Forecast) -> str | None:
    """Which rivers the correction left alone, and why."""
    by_reason: dict[str, list[str]] = {}
    for river, reason in result.uncorrected_rivers.items():
        by_reason.setdefault(reason, []).append(river)
    sentences = (
        f"{listed(rivers)} {'was' if len(rivers) == 1 else 'were'} not corrected: {reason}."
        for reason, rivers in by_reason.items()
    )
    return " ".join(sentences) or None


def left_out_of_total(result: Forecast) -> str | None:
    if not (rivers := numbers.contained_rivers(result)):
        return None
    return f"The total does not add {listed(rivers)}, whose fish are counted within another stock."


def issued_beside(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str | None:
    """What agencies issued for the forecast year."""
    issued = issued_totals(result, result.year, aggregate)
    return " ".join(f"{agency} issued {fish(run)}." for agency, run in issued.items()) or None


def what_came(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str | None:
    """The observed run against the forecast. None while the forecast year's run is unknown."""
    if (outcome := summary.outcome(result, aggregate)) is None:
        return None
    forecast, actual, uncounted = outcome
    if uncounted:
        return (
            f"Leaving out {listed(uncounted)}, not yet counted, {fish(actual)} came against {fish(forecast)} forecast."
        )
    miss = f"the forecast, made from earlier years alone, was {against(forecast, actual)} it"
    return f"The {result.year} run came in at {fish(actual)}: {miss}."


def range_basis(result: Forecast) -> str | None:
    """Where the range comes from, and the odds of a larger or smaller run if the forecast is off its middle."""
    if isnan(result.upper):
        return None
    text = f"The {range_label(result)} comes from {summary.range_basis(result)}."
    larger = round(summary.percent_above(summary.possible_runs(result), result.total) / 10)
    if 4 <= larger <= 6 or result.upper == result.lower:
        return text
    way, chances = ("larger", larger) if larger > 5 else ("smaller", 10 - larger)
    return f"{text} It is not centred on the forecast: the chance of a {way} run is about {min(chances, 9)} in 10."


def second_opinion(result: Forecast) -> str | None:
    """The ensemble's number, or beside the ensemble a simple rule's where that has beaten it."""
    if result.settings.method == "ensemble":
        return simple_rule(result)
    if (rival := ensemble_rival(result)) is None:
        return None
    text = f"The {rival.name} method gives {fish(rival.forecast)}"
    if np.isnan(rival.own_mape):
        return f"{text}."
    years = period(rival.years)
    return f"{text}; in {years} it typically missed by {rival.mape:.0f}%, and this one by {rival.own_mape:.0f}%."


def simple_rule(result: Forecast) -> str | None:
    if (rule := better_simple_rule(result)) is None:
        return None
    gives = "" if np.isnan(rule.forecast) else f" The rule gives {fish(rule.forecast)}."
    return (
        f"A simple rule has done better here: in {period(rule.years)}, {rule.name} typically missed by "
        f"{rule.mape:.0f}%, and this method by {rule.own_mape:.0f}%.{gives}"
    )


def how_the_last_did(result: Forecast) -> str | None:
    """The hindcast of the last run. None where a forecast was issued for it, since that is the one to score."""
    if (last := last_forecast(result)) is None or numbers.last_review(result):
        return None
    text = f"For {last.year}, this method would have forecast {fish(last.forecast)}"
    if last.uncounted:
        text += f" without {listed(last.uncounted)}, which is not yet counted"
    text += f", and {fish(last.actual)} came: the forecast was {against(last.forecast, last.actual)} the run."
    if last.held is not None:
        text += f" Its {range_label(result)} {'held' if last.held else 'missed'} the run."
    whole = " for all rivers" if last.uncounted else ""
    return " ".join([text, *(f"{who} issued {fish(total)}{whole}." for who, total in last.issued.items())])


def others_issued(result: Forecast, review: Review) -> str | None:
    """What agencies issued for the season reviewed."""
    totals, own = issued_totals(result, review.issue.season), issuer_name(result.dataset, review.issue)
    whole = " for all rivers" if review.uncounted else ""
    return " ".join(f"{who} issued {fish(total)}{whole}." for who, total in totals.items() if who != own) or None


def issued_record(result: Forecast) -> str | None:
    sentences = [
        f"Forecasts issued by {agency} typically missed by {issued.scores.mape:.0f}% in {period(issued.covered)}, "
        f"and this method by {hindcast.scores.mape:.0f}%."
        for agency, issued, hindcast in issued_records(result)
    ]
    return " ".join([*sentences, REVISED]) if sentences else None


def last_year_headings(result: Forecast) -> tuple[str, str]:
    """The headings of `how_the_last_did` and `why_it_differs`. A run that skips years has no last year."""
    last = last_forecast(result)
    if last is None or last.year == result.year - 1:
        return "How did last year's forecast do?", "Why is this different from last year?"
    return f"How did the {last.year} forecast do?", f"Why is this different from {last.year}?"


def why_it_differs(result: Forecast) -> str | None:
    """The largest rise and fall since the last run. None if there is no last run to start from."""
    if not (steps := explanation.steps_from_last_run(result)):
        return None
    last, *changes, _ = steps
    uncounted = sum(step.fish for step in changes if step.part == Part.UNCOUNTED)
    changes = [step for step in changes if step.part != Part.UNCOUNTED]
    opening = "Leaving out rivers with no count, the" if uncounted else "The"
    comparison = against(result.total - uncounted, last.fish)
    text = f"{opening} forecast is {comparison} the {last.label.lower()} of {fish(last.fish)}."
    if len(changes) < 2:
        return text
    rise, fall = (pick(changes, key=lambda step: step.fish) for pick in (max, min))
    if rise.fish > 0:
        text += f" The largest rise, {fish(rise.fish)}, is {_cause_of(rise)}."
    if fall.fish < 0:
        text += f" The largest fall, {fish(-fall.fish)}, is {_cause_of(fall)}."
    return text


def _cause_of(step: Step) -> str:
    if step.part == Part.CORRECTION:
        return "the correction for past errors"
    return f"{'from' if step.part == Part.OVERRIDES else 'in'} {step.label.lower()}"


def opening_figures(result: Forecast) -> list[tuple[str, str]]:
    """The labels and values that open the memo. Whatever the data cannot give is left out."""
    total, mark = harvest_estimate(result), result.mark(TOTAL_RUN)
    rows = [("Total run", f"{fish(result.total)}{mark}{run_qualifier(result)}")]
    if not isnan(result.upper):
        rows.append((range_label(result), span(result.lower, result.upper)))
    if (before := numbers.unadjusted_run(result)) is not None:
        numbers_set = " and overrides" if any(choice.value is not None for choice in result.settings.overrides) else ""
        rows.append(("Unadjusted run", f"{fish(before)}, before the correction for past errors{numbers_set}"))
    rows += [(f"Issued by {agency}", fish(run)) for agency, run in issued_totals(result, result.year).items()]
    if not isnan(total.catch):
        catch = fish(total.inshore_catch) + _range_in_brackets(
            result, total.inshore_catch_lower, total.inshore_catch_upper
        )
        rows += [("Escapement", fish(total.escapement)), (inshore_name(result).capitalize(), catch)]
    if total.intercepted_catch > 0:
        where = f" ({result.dataset.intercepted_by})" if result.dataset.intercepted_by else ""
        rows += [(f"Intercepted catch{where}", fish(total.intercepted_catch)), ("Inshore run", fish(total.inshore_run))]
    if leads_with_surplus(result) and not isnan(total.surplus) and not result.without_goals:
        rows.append(("Surplus over goals", fish(total.surplus)))
    return rows


def weight_of_catch(result: Forecast) -> str | None:
    total = harvest_estimate(result)
    if isnan(total.inshore_pounds):
        return None
    return (
        f"At a mean weight of {total.mean_weight:.1f} pounds a fish, the {inshore_name(result)} would come to about "
        f"{pounds(total.inshore_pounds)}."
    )


def against_past_years(result: Forecast, quantity: str) -> str | None:
    """The forecast `quantity`, `run` or `catch`, against its 10- and 20-year means."""
    total, means = harvest_estimate(result), numbers.past_means(result, quantity)
    value = result.total if quantity == "run" else total.inshore_catch
    if isnan(value) or not means:
        return None
    which = inshore_name(result) if quantity == "catch" else quantity
    comparisons = [f"{against(value, mean.mean)} the {mean.label} of {fish(mean.mean)}" for mean in means]
    longest, article = means[-1], "An" if which.startswith("inshore") else "A"
    return (
        f"{article} {which} of {fish(value)} would be {', and '.join(comparisons)}. "
        f"In those years the {which} ranged from {span(longest.lowest, longest.highest)}."
    )


def age_composition(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str | None:
    by_age = numbers.run_by_age(result, aggregate).dropna().drop(numbers.OTHER_AGES, errors="ignore")
    if len(by_age) < 2:
        return None
    largest_first = by_age.sort_values("fish", ascending=False).itertuples()
    return f"By age, that is {listed(f'{fish(n)} at age {age} ({share:.0f}%)' for age, n, share in largest_first)}."


def district_paragraph(result: Forecast, district: Aggregate) -> list[str | None]:
    run, caught = summary.estimate(result, district), harvest_estimate(result, district)
    rivers = numbers.rivers_of(result, district)
    text = f"The run is forecast at {fish(run.forecast)}{result.mark(district)} fish"
    text += _range_in_brackets(result, run.lower, run.upper)
    if len(rivers) > 1:
        text += f": {listed(_river_run(result, river) for river in rivers)}"
    catch = None
    if not isnan(caught.inshore_catch):
        catch = f"The {inshore_name(result)} is forecast at {fish(caught.inshore_catch)}"
        catch += _range_in_brackets(result, caught.inshore_catch_lower, caught.inshore_catch_upper)
        if not isnan(caught.inshore_pounds):
            catch += f", or about {pounds(caught.inshore_pounds)}"
        catch += f", and the escapement at {fish(caught.escapement)}."
    ages_and_catch = age_composition(result, district), catch
    return [f"{text}.", issued_beside(result, district), *ages_and_catch, escapement_goals(result, district)]


def correction_in_fish(result: Forecast) -> str:
    corrections = numbers.applied_corrections(result)
    if not corrections:
        return "No correction was made for past errors."
    effects = [
        f"{'raises' if change > 0 else 'lowers'} {f'the {side} side' if side else 'the run'} by {fish(abs(change))} "
        f"fish ({abs(percent):.0f}%) from an unadjusted {fish(before)}"
        for side, before, change, percent in corrections
    ]
    numbers_set = any(chosen.year == result.year and chosen.value is not None for chosen in result.settings.overrides)
    when = ", before the overrides" if numbers_set else ""
    return f"The forecast is corrected by {correction.basis(result.settings)}. That {listed(effects)}{when}."


def _river_run(result: Forecast, stock: Stock) -> str:
    river = Aggregate("river", stock.name)
    return f"{fish(summary.point_forecast(result, river))}{result.mark(river)} to {stock.name}"


def escapement_goals(result: Forecast, aggregate: Aggregate) -> str | None:
    rivers = numbers.rivers_of(result, aggregate)
    ends = {river.name: goals_in_force(result).ends(result.dataset.stocks.index(river)) for river in rivers}
    goals = {name: range_in_words(*pair) for name, pair in ends.items() if not (isnan(pair[0]) and isnan(pair[1]))}
    if not goals:
        return None
    if len(rivers) == 1:
        return f"The escapement goal is {goals[rivers[0].name]}."
    return f"Escapement goals: {'; '.join(f'{name}, {goal}' for name, goal in goals.items())}."


def _range_in_brackets(result: Forecast, lower: float, upper: float) -> str:
    return "" if isnan(upper) else f" ({range_label(result)} {span(lower, upper)})"


def map_caption(result: Forecast) -> str:
    unplaced = map.unplaced_rivers(result)
    return "Click a river to open it." + (f" The data give no place for {listed(unplaced)}." if unplaced else "")


def strongest_and_weakest_places(result: Forecast) -> str:
    if not (extremes := map.strongest_and_weakest(result)):
        return run_headline(result, with_range=True)
    (strong, its_mean), (weak, own_mean) = extremes
    return (
        f"{strong.aggregate.label} looks strongest, {against(strong.forecast, its_mean.mean)} its {its_mean.name}, and "
        f"{weak.aggregate.label} weakest, {against(weak.forecast, own_mean.mean)} its "
        f"{'own' if own_mean.name == its_mean.name else own_mean.name}."
    )


def largest_district(result: Forecast) -> str:
    district, run, percent = numbers.district_runs(result).iloc[0]
    rivers = numbers.river_forecasts(result)["run"]
    river = Aggregate("river", rivers.index[0])
    text = f"{district.label} leads with {fish(run)}{result.mark(district)} fish, {percent:.0f}% of the run"
    if [stock.name for stock in numbers.rivers_of(result, district)] == [river.name]:
        return f"{text}."
    return f"{text}; the largest river is {river.label}, at {fish(rivers.iloc[0])}{result.mark(river)}."


def leading_ages(result: Forecast) -> str:
    by_age = numbers.run_by_age(result).drop(numbers.OTHER_AGES, errors="ignore").sort_values("fish", ascending=False)
    age, count, percent = next(by_age.itertuples())
    text = f"Age {age} should be the largest part of the run, at {fish(count)} fish ({percent:.0f}%)"
    if len(by_age) == 1:
        return f"{text}."
    return f"{text}, followed by age {by_age.index[1]} ({by_age['percent'].iloc[1]:.0f}%)."


def widest_range(result: Forecast) -> str:
    rivers = numbers.river_forecasts(result).sort_values("width", ascending=False, kind="stable")
    widest = next(rivers.itertuples())
    limits = f"its {range_label(result)} is {span(widest.lower, widest.upper)} fish"
    text = (
        f"{widest.Index} could miss by the most: {limits}."
        if len(rivers) > 1
        else f"{widest.Index} could miss: {limits}."
    )
    flagged = (miss for miss in likely_misses(result) if miss.where == widest.Index and miss.direction != "either")
    if miss := next(flagged, None):
        text += f" It may be {miss.direction} than forecast: {miss.brief}."
    return text
