"""What a change has done, in words."""

from math import isnan

from forecast_core.data.hierarchy import Aggregate
from forecast_core.display.stamp import method_and_choices
from forecast_core.engine.goals import proposals
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed
from forecast_core.topics.harvest.numbers import harvest_estimate, leads_with_surplus
from forecast_core.topics.harvest.sentences import inshore_name
from forecast_core.topics.run.sentences import unadjusted
from forecast_core.topics.what_if.numbers import QUANTITIES, differences
from forecast_core.topics.yields.numbers import reviews
from forecast_core.topics.yields.sentences import long_run_headline

_MOST_RIVERS = 2  # whose escapements one sentence gives


def change_from_pinned(result: Forecast, pinned: Forecast, is_pinned: bool = True) -> str:
    """How the forecast differs from another: the one pinned, or else itself without its changes."""
    other = "pinned" if is_pinned else "without the changes"
    total = differences(result, pinned).iloc[-1]
    for name in QUANTITIES:
        if abs(change := total[f"{name} change"]) >= 1:
            way = "more" if change > 0 else "fewer"
            what = inshore_name(result) if name == "Catch" else name.lower()
            return f"The {what} is now {fish(total[f'{name} now'])}: {fish(abs(change))} {way} than {other}."
    return f"The run is {fish(result.total)}, the same as {other}."


def invitation(result: Forecast) -> str:
    return f"The {result.year} run is forecast at {_total(result)}. See what a change would do."


def what_is_pinned(pinned: Forecast | None) -> str:
    if pinned is None:
        return (
            "Nothing is pinned. Propose a goal or change a count below, or pin this forecast to set it against "
            "another method, window or correction."
        )
    return f"Pinned: {_total(pinned)} in {pinned.year}, by the {method_and_choices(pinned)}."


def _total(result: Forecast) -> str:
    before = unadjusted(result)
    return f"{fish(result.total)} fish{f' ({before})' if before else ''}"


def effect_of_change(result: Forecast, before: Forecast) -> str:
    """What a proposal, a what-if value, or a setting changed since pinning, has done."""
    now, was = harvest_estimate(result), harvest_estimate(before)
    quantities = [
        ("run", was.run, now.run),
        (inshore_name(result), was.inshore_catch, now.inshore_catch),
        ("pounds landed", was.inshore_pounds, now.inshore_pounds),
    ]
    for river, *_ in reversed(proposals(result.settings)[-_MOST_RIVERS:]):
        if river in [stock.name for stock in before.dataset.stocks]:
            first, second = (harvest_estimate(forecast, Aggregate("river", river)) for forecast in (before, result))
            quantities.insert(0, (f"{river} escapement", first.escapement, second.escapement))
    if leads_with_surplus(result) or isnan(now.catch):
        quantities.append(("surplus", was.surplus, now.surplus))
    changes = [f"the {name} from {fish(old)} to {fish(new)}" for name, old, new in quantities if fish(old) != fish(new)]
    return f"The change moves {listed(changes)}." if changes else "The change hardly moves the run or the catch."


def long_run_beside(result: Forecast, river: str | None) -> str | None:
    """The long run of one proposal: that for `river`, or else the latest."""
    proposed = [proposal.stock for proposal in proposals(result.settings)]
    if not proposed:
        return None
    review = reviews(result, result.settings).get(river if river and river in proposed else proposed[-1])
    return long_run_headline(review) if review and review.proposal else None
