"""A goal's review in words."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from forecast_core.display.stamp import data_stamp
from forecast_core.engine.catch import FITTED_YEARS
from forecast_core.engine.goals import range_in_words
from forecast_core.formatting import chance, counted, fish, period, signed_fish, span, spans
from forecast_core.topics.yields import percentiles
from forecast_core.topics.yields.curve import FEWEST_BROODS, WIDEST_PEAK, Curve, Estimate
from forecast_core.topics.yields.numbers import Record, Review
from forecast_core.topics.yields.simulation import FUTURES, YEARS, Comparison

NO_ESCAPEMENTS = "A goal cannot be reviewed without escapements, and these data have none."
LEFT_OUT = (
    "The simulation leaves out rivers sharing nets, so that one river's goal moves another's catch; the limits of "
    "the fleet and the processors; prices and fish size; errors in the counts; and any lasting change in the ocean "
    "or the lakes. Each goal is held at next season's range, with no rule on later forecasts."
)
_LOW_CONTRAST = 4
_LIKELY = 2 / 3
_MEDIAN_BROOD = "a median brood: the mean correction is off"


def about(value: float) -> str:
    """Two significant figures: 390,000 or 3.1 million."""
    rounded = float(f"{value:.2g}")
    return f"{rounded / 1e6:.{int(rounded < 1e7)}f} million" if 1e6 <= rounded < 1e9 else fish(rounded)


def about_span(lower: float, upper: float) -> str:
    low, high = about(lower), about(upper)
    return f"{low.removesuffix(' million') if high.endswith(' million') else low} to {high}"


def stamp(review: Review) -> str:
    if not review.curve:
        return data_stamp(review.dataset, review.name)
    correction = f"mean correction {review.settings.mean_correction}"
    return data_stamp(review.dataset, f"{review.name}, broods {period(review.curve.years)}, {correction}")


def long_run_stamp(review: Review) -> str:
    """The simulation draws every brood's error, so the mean correction has no part in it."""
    assert review.curve and review.proposal
    broods, goal = period(review.curve.years), range_in_words(*review.proposal)
    return data_stamp(review.dataset, f"Simulated from broods {broods}", f"goal {goal}")


def headline(review: Review) -> str:
    if review.shows_no_peak:
        return f"{review.name}'s data show no peak in yield, so they point to no goal."
    if review.curve:
        smsy = review.curve.smsy
        best = f"about {about(smsy.estimate)} spawners ({about_span(smsy.lower, smsy.upper)})"
        return f"{review.name} yields most at {best}{_against_goal(review, smsy.estimate)}."
    if not (goal := review.percentiles):
        return _too_few_years(review)
    if not goal.applies:
        return (
            f"No goal is offered for {review.name}: {goal.harvest_rate:.0%} of its run is harvested, and the "
            f"percentile method needs under {percentiles.HIGHEST_HARVEST_RATE:.0%}."
        )
    today = f"; today's is {range_in_words(*review.goal)}" if review.goal.ends else ""
    return f"The percentile method gives {review.name} a goal of {span(goal.lower, goal.upper)} spawners{today}."


def _against_goal(review: Review, spawners: float) -> str:
    lower, upper = review.goal
    if not review.goal.ends:
        return ""
    position = (spawners - lower) / (upper - lower) if upper > lower else np.nan
    inside = "near the top of" if position > 0.75 else "near the bottom of" if position < 0.25 else "within"
    where = "below" if spawners < lower else "above" if spawners > upper else inside
    return f", {where} its goal of {range_in_words(lower, upper)}"


def _too_few_years(review: Review) -> str:
    if not review.has_returns:
        chosen = " among the years chosen" if review.settings.broods_from or review.settings.broods_to else ""
        return (
            f"{review.name} has too few escapements{chosen} to suggest a goal, which takes {percentiles.FEWEST_YEARS}."
        )
    return (
        f"{review.name} has {counted(review.brood_count, 'complete brood')} in the years chosen, and a curve takes "
        f"{FEWEST_BROODS}. Its complete broods are {spans(review.broods.years[review.broods.complete])}."
    )


def why_no_peak(review: Review) -> str | None:
    if not review.shows_no_peak:
        return None
    if not (curve := review.curve):
        return "No Ricker curve fits: returns per spawner have not fallen as spawners rose, or never replaced them."
    if curve.peak_is_beyond_data:
        return f"Yield was still rising at the largest escapement fitted, {fish(curve.spawners.max())}."
    return f"Returns have varied too much to place the best escapement even within a factor of {WIDEST_PEAK}."


def basis(review: Review) -> str | None:
    if curve := review.curve:
        brood = "an average brood: the mean correction is on" if curve.mean_corrected else _MEDIAN_BROOD
        return (
            f"The curve is fitted to {len(curve.years)} broods, {period(curve.years)}, and its ranges are 90% ranges. "
            f"Yield is the return less the spawners, for {brood}."
        )
    if not (goal := review.percentiles):
        return None
    lack = "too few returns by brood for a spawner-recruit curve"
    if not goal.applies:
        return f"{review.name} has {lack}, which needs the ages of its runs."
    counts = "surveys" if review.settings.counted_by == "survey" else "weir, tower or sonar counts"
    harvest = "these data cannot confirm" if isnan(goal.harvest_rate) else f"holds here, at {goal.harvest_rate:.0%}"
    return (
        f"{review.name} has {lack}. The range is the {goal.percentiles[0]}th to {goal.percentiles[1]}th percentiles of "
        f"{len(goal.years)} {counts}, {period(goal.years)}, whose largest is {goal.contrast:,.1f} times the smallest "
        f"(Clark and others, 2014). It says nothing of yield, and applies only if under "
        f"{percentiles.HIGHEST_HARVEST_RATE:.0%} of the run is harvested, which {harvest}."
    )


def rule(review: Review) -> str | None:
    if isnan(review.added_by_rule):
        return f"A rule may raise {review.name}'s upper goal for {review.season}, but has no forecast to read."
    if not review.added_by_rule:
        return None
    added = fish(review.added_by_rule)
    return f"{review.name}'s upper goal for {review.season} includes {added} from a rule on the forecast."


def cautions(review: Review) -> Iterator[str]:
    if review.percentiles and isnan(review.percentiles.harvest_rate):
        yield f"The method holds only if under {percentiles.HIGHEST_HARVEST_RATE:.0%} of the run is harvested."
    if not (curve := review.curve) or not curve.has_peak:
        return
    smallest, largest = curve.spawners.min(), curve.spawners.max()
    if largest < _LOW_CONTRAST * smallest:
        yield f"{review.name}'s escapements cover only {span(smallest, largest)}, which says little about the curve."
    elif curve.smsy.upper > largest:
        yield f"The top of {review.name}'s range lies beyond the largest escapement fitted, {fish(largest)}."
    if curve.smsy.estimate < smallest:
        yield f"{review.name}'s peak lies below the smallest escapement fitted, {fish(smallest)}."


def goals_of_the_day(record: Record) -> str | None:
    """What is not known about the goals by which these years are judged."""
    caveats = (
        (record.assumed, "The goals of {} are not in the data, so those years are judged by today's."),
        (record.by_own_forecast, "In {} the goal's rule reads Runcast's forecast, for want of an issued one."),
        (record.without_rule, "In {} the goal's rule has no forecast to read, and is left out."),
    )
    said = [
        text.format(period(record.years[years])) for which, text in caveats if (years := which & record.judged).any()
    ]
    return " ".join(said) or None


def record_title(review: Review) -> str:
    recent = review.record.recent()
    if not len(recent.years):
        return f"{review.name}'s escapements ran from {span(*np.nanpercentile(review.record.spawners, [0, 100]))}"
    above, below = (recent.spawners > recent.upper).sum(), (recent.spawners < recent.lower).sum()
    side, count = (
        ("was above", above) if above > below else ("was below", below) if below else ("met", len(recent.years))
    )
    return f"{review.name} {side} its goal in {count} of the last {counted(len(recent.years), 'year')}"


def excess(review: Review) -> str:
    recent = review.record.recent()
    if np.isnan(recent.upper).all():
        return f"{review.name} has no upper goal."
    if not (above := recent.excess > 0).any():
        return f"{review.name} did not pass its upper goal in {period(recent.years)}."
    pounds = recent.pounds[above].sum()
    return (
        f"In {period(recent.years)}, {review.name} passed its upper goal {counted(above.sum(), 'time')}, by "
        f"{fish(recent.excess[above].sum())} fish in all{'' if isnan(pounds) else f', or {fish(pounds)} pounds'}."
    )


def weights(record: Record) -> str:
    if not record.weighed.any():
        return "The data have no mean weights, and so no pounds."
    borrowed = record.years[~record.weighed & (record.excess > 0)]
    nearest = f", or the nearest year's for {spans(borrowed)}" if len(borrowed) else ""
    return f"Pounds use the mean weight of a fish landed that year{nearest}."


def profile_title(curve: Curve) -> str:
    if not curve.near_best:
        return "No escapement is likely to give 90% of the best yield"
    return f"{about_span(*curve.near_best)} likely gives 90% of the best yield"


def long_run_headline(review: Review) -> str:
    assert review.proposal
    goal = f"a goal of {range_in_words(*review.proposal)}"
    if not (comparison := review.comparison):
        lack = f"a {review.season} forecast of its escapement" if review.curve else "a spawner-recruit curve"
        return f"The long run under {goal} cannot be simulated for {review.name}, which lacks {lack}."
    change, opening = comparison.measures["mean_catch"].change, f"Over {YEARS} simulated years, {goal}"
    if not any(map(round, change)):
        return f"{opening} leaves {review.name}'s catch as it is, since escapement moves only with a goal's middle."
    doubt = ", on a curve that shows no peak" if review.shows_no_peak else ""
    size, likelier = (
        about(abs(change.estimate)),
        max(comparison.chance_of_more_catch, 1 - comparison.chance_of_more_catch),
    )
    if likelier < _LIKELY or (change.estimate > 0) != (comparison.chance_of_more_catch > 0.5):
        return f"{opening} makes no clear difference to {review.name}'s yearly catch ({_from_to(change)}){doubt}."
    moves = ("probably " if change.lower < 0 < change.upper else "") + ("raises" if change.estimate > 0 else "lowers")
    return f"{opening} {moves} {review.name}'s catch, by about {size} fish a year ({_from_to(change)}){doubt}."


def _from_to(change: Estimate) -> str:
    ends = (f"{about(abs(end))} {'more' if end > 0 else 'fewer'}" if round(end) else "no change" for end in change[1:])
    return "from " + " to ".join(ends)


def spread_and_shortfalls(comparison: Comparison) -> str:
    """The comparison's other measures, for a slide that has no room for its table."""
    spread = comparison.measures["catch_sd"].change
    text = f"The catch's yearly spread changes by {signed_fish(spread.estimate)} ({_from_to(spread)})."
    below = comparison.measures.get("below_goal")
    if below and not isnan(below.change.estimate):
        today, proposal = (
            f"{share.estimate:.1%} ({100 * share.lower:.0f} to {share.upper:.0%})" for share in below[:2]
        )
        text += f" Years below the goal go from {today} under today's to {proposal} under the proposed one."
    return text


def long_run_title(review: Review, comparison: Comparison) -> str:
    more = comparison.chance_of_more_catch
    if not any(map(round, comparison.measures["mean_catch"].change)):
        return f"The proposal leaves {review.name}'s catch as it is"
    direction, share = ("rises", more) if more > 0.5 else ("falls", 1 - more)
    return f"{review.name}'s {YEARS}-year catch {direction} in {chance(100 * share)} of simulated futures"


def long_run_basis(review: Review, comparison: Comparison) -> str:
    old, new = map(fish, comparison.aims)
    aim = "the goal" if review.goal.ends else "its aim, which with no goal is the usual escapement of those years"
    raised = review.proposal and review.proposal.lower > np.nan_to_num(review.goal.lower)
    unheld = " No closures are assumed to defend the new lower goal, so years below it may be overstated."
    ages = "assumed ages" if review.dataset.stocks[review.stock].ages_assumed else "the ages of past broods"
    return (
        f"Both cases run on the same {FUTURES:,} futures, each with its own draw of the curve, good and bad years, and "
        f"{ages}. Productivity drifts back from its latest level to that of all the broods fitted. Escapement follows "
        f"the run, and misses its aim, as in the last {FITTED_YEARS} years on record. It is "
        f"assumed to move with {aim}, from {old} to {new}, as far as the run allows.{unheld if raised else ''}"
    )


def long_run_cautions(review: Review) -> Iterator[str]:
    if not (review.curve and review.comparison):
        return
    if review.shows_no_peak:
        yield (
            f"{review.name}'s data show no peak, so the curve favours more spawners at almost any escapement. "
            "This comparison is no evidence for a particular goal."
        )
    if review.comparison.measures["mean_escapement"].proposal.estimate > (largest := review.curve.spawners.max()):
        yield f"The proposal takes {review.name} beyond the largest escapement fitted, {fish(largest)}."


def remarks(reviewed: tuple[Review, ...]) -> list[str]:
    """What must go with the bare numbers of `runcast goals`."""
    said: list[str | None] = []
    if any(review.curve for review in reviewed):
        said.append(f"The mean correction is {reviewed[0].settings.mean_correction}.")
    for review in reviewed:
        if review.shows_no_peak:
            never = "Its smsy, smax, seq and msy are extrapolations: do not use them as a goal." if review.curve else ""
            said.append(f"{headline(review)} {why_no_peak(review)} {never}".strip())
        elif not review.curve:
            said += [headline(review), basis(review)]
        said += [rule(review), *cautions(review)]
        if review.proposal:
            said += [long_run_headline(review), *long_run_cautions(review)]
            said.append(long_run_basis(review, review.comparison) if review.comparison else None)
    said.append(LEFT_OUT if any(review.comparison for review in reviewed) else None)
    return [sentence for sentence in said if sentence]
