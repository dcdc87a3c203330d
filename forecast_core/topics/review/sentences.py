"""An issued forecast, and how it fared, in words."""

from math import isnan

from forecast_core.data import ages
from forecast_core.data.issues import Issue
from forecast_core.display.stamp import data_stamp
from forecast_core.formatting import against, counted, fish, level_label, listed, span
from forecast_core.topics.review.numbers import OverrideOutcome, Review, held, level_of


def stamp(review: Review) -> str:
    return data_stamp(review.dataset, f"{review.issue.season} forecast, as issued {review.issue.byline}")


def range_name(issue: Issue) -> str:
    return level_label(level_of(issue))


def catch_name(issue: Issue) -> str:
    return "inshore catch" if (issue.rows["catch"] > issue.rows["inshore_catch"]).any() else "catch"


def _issued_fish(issue: Issue, count: float) -> str:
    only = f" ({ages.in_words(tuple(issue.settings['ages']))} only)" if issue.settings.get("ages") else ""
    return f"{fish(count)}{'*' if issue.settings.get('overrides') else ''} fish{only}"


def issued_headline(issue: Issue) -> str:
    run = issue.total
    limits = "" if isnan(run["upper"]) else f" ({range_name(issue)} {span(run['lower'], run['upper'])})"
    return f"The {issue.season} run is forecast at {_issued_fish(issue, run['forecast'])}{limits}, as issued."


def issued_catch(issue: Issue) -> str | None:
    total = issue.total
    if isnan(total["inshore_catch"]):
        return None
    lower, upper = total["inshore_catch_lower"], total["inshore_catch_upper"]
    limits = "" if isnan(upper) else f" ({range_name(issue)} {span(lower, upper)})"
    return (
        f"The {catch_name(issue)} was issued at {fish(total['inshore_catch'])}{limits}, and the escapement at "
        f"{fish(total['escapement'])}."
    )


def issued_surplus(issue: Issue) -> str | None:
    surplus = issue.total["surplus"]
    return None if isnan(surplus) else f"The surplus over the escapement goals was issued at {fish(surplus)}."


def saved_apart(saved: Issue) -> str:
    """For a saved forecast that is not among the data set's issues."""
    run = _issued_fish(saved, saved.total["forecast"])
    return f"The file's {saved.season} forecast was saved on {saved.date} at {run}"


def headline(review: Review) -> str:
    issue, (forecast, actual) = review.issue, review.counted[["forecast", "actual"]].sum()
    opening = f"The {issue.season} forecast was issued at {_issued_fish(issue, review.total['forecast'])}"
    if review.counted.empty:
        return f"{opening}, and the run has not been counted yet."
    miss = f"the forecast was {against(forecast, actual)} the run"
    if review.uncounted:
        return (
            f"{opening}. Leaving out {listed(review.uncounted, most=4)}, not yet counted, it was {fish(forecast)}, "
            f"and {fish(actual)} came: {miss}."
        )
    return f"{opening}, and {fish(actual)} came: {miss}."


def provenance(review: Review) -> str:
    issue = review.issue
    text = f"It was issued {issue.byline}"
    earlier = [other for other in review.dataset.issues if other.season == issue.season]
    if issue in earlier[1:]:
        first = earlier[0]
        text += f", in place of the {fish(first.total['forecast'])} first issued {first.byline}"
    late = " Some of that season's run was already in the data, so it is left out of the record of issued forecasts."
    return f"{text}.{late if issue.after_season else ''}"


def ranges(review: Review) -> str | None:
    name, total, sentences = range_name(review.issue), review.total, []
    for inside in held(review.rows.tail(1)):
        sentences.append(
            f"Its {name}, {span(total['lower'], total['upper'])}, {'held' if inside else 'missed'} the run."
        )
    if len(review.rivers) > 1 and len(rivers := held(review.rivers)):
        expected = level_of(review.issue) * len(rivers)
        sentences.append(
            f"The rivers' {name}s held in {rivers.sum()} of {counted(len(rivers), 'case')}, where about "
            f"{expected:.0f} would be right."
        )
    return " ".join(sentences) or None


def largest_miss(review: Review) -> str | None:
    rivers = review.rivers.dropna(subset="actual")
    if len(rivers) < 2:
        return None
    river = rivers.loc[(rivers["forecast"] - rivers["actual"]).abs().idxmax()]
    return f"The largest miss was {river['name']}: {fish(river['forecast'])} issued, and {fish(river['actual'])} came."


def largest_miss_by_age(review: Review) -> str | None:
    if len(by_age := review.by_age) < 2:
        return None
    age = (by_age["forecast"] - by_age["actual"]).abs().idxmax()
    issued, actual = by_age.loc[age]
    return f"Age {age} missed by the most: {fish(issued)} issued, and {fish(actual)} came."


def catch_and_escapement(review: Review) -> str | None:
    total, name = review.total, catch_name(review.issue)
    if isnan(total["inshore_catch"] + total["actual_inshore_catch"]):
        return None
    text = f"The {name} was issued at {fish(total['inshore_catch'])} and came to {fish(total['actual_inshore_catch'])}"
    for inside in held(review.rows.tail(1), "inshore_catch_lower", "inshore_catch_upper", "actual_inshore_catch"):
        text += f", {'inside' if inside else 'outside'} its {range_name(review.issue)}"
    escapement = f"issued at {fish(total['escapement'])} and came to {fish(total['actual_escapement'])}"
    return f"{text}. The escapement was {escapement}."


def verdict(outcome: OverrideOutcome) -> str:
    if isnan(outcome.gain):
        return "Not counted yet" if isnan(outcome.actual) else "No forecast without it"
    return "Helped" if outcome.gain >= 0.5 else "Hurt" if outcome.gain <= -0.5 else "Made no difference"


def overrides(review: Review) -> str | None:
    if not (judged := [outcome for outcome in review.overrides if not isnan(outcome.gain)]):
        return None
    helped = sum(verdict(outcome) == "Helped" for outcome in judged)
    text = f"Of the {len(judged)} overrides that can be judged, {helped or 'none'} helped."
    if len(judged) == 1:
        override = judged[0].override
        where = override.stock if override.age == ages.ALL else f"{override.stock}, age {override.age},"
        text = f"The override of {where} {verdict(judged[0]).lower()}."
    without, actual = review.counted[["without_overrides", "actual"]].sum(skipna=False)
    if isnan(without) or review.counted.empty:
        return text
    which = "forecast of the counted rivers" if review.uncounted else "forecast"
    return f"{text} With no override, the {which} would have been {fish(without)}, {against(without, actual)} the run."
