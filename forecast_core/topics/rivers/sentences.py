"""Why one river's forecast is what it is, in words."""

from forecast_core.data import ages
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import summary
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish, listed, signed_fish
from forecast_core.models import MODELS
from forecast_core.settings import CORRECTIONS
from forecast_core.topics.hindcasts import comparison
from forecast_core.topics.hindcasts.numbers import recent_years
from forecast_core.topics.hindcasts.sentences import against_issued_by_river
from forecast_core.topics.run.explanation import (
    Part,
    Step,
    last_run_year,
    model_shares,
    siblings_behind,
    steps_from_last_run,
)

_WORTH_NAMING = 0.1  # a model's share of the forecast
_CAUSES = {Part.CORRECTION: "the correction for past errors", Part.OVERRIDES: "overrides"}


def river_explanation(result: Forecast, river: str) -> str:
    shares = model_shares(result, river)
    named = [f"“{MODELS[name].label}” ({100 * share:.0f}%)" for name, share in shares.items() if share >= _WORTH_NAMING]
    rests = f" The forecast rests most on {listed(named[:3])}." if named else ""
    if list(shares.values()) == [1]:
        rests = f" The forecast rests on one model, “{MODELS[next(iter(shares))].label}”."
    year = last_run_year(result, river)
    if not (steps := steps_from_last_run(result, Aggregate("river", river))):
        return f"There is no {year} run to compare it with.{rests}"

    last, *changes, forecast = steps
    change = forecast.fish - last.fish
    text = f"That is {fish(abs(change))} {'more' if change >= 0 else 'fewer'} than came in {year}"
    text += "." if year == result.year - 1 else ", the last year with a run."
    return text + _causes(changes) + _largest_age(result, river, changes) + rests


def correction(result: Forecast, river: str) -> str | None:
    """The unadjusted forecast beside the corrected one, or why the river was not corrected."""
    if result.settings.correction == "none":
        return None
    if reason := result.uncorrected_rivers.get(river):
        return f"{river} was not corrected: {reason}."
    place = Aggregate("river", river)
    overrides = [chosen for chosen in result.settings.overrides if chosen.stock == river]
    also = " and the override" if any(chosen.value is not None for chosen in overrides) else ""
    return (
        f"Before the {CORRECTIONS[str(result.settings.correction)]} correction{also}, the forecast was "
        f"{fish(summary.estimate(result, place).unadjusted)}."
    )


def issued(result: Forecast, river: str) -> str | None:
    """What agencies forecast for this river, and how the first of them has fared there against the hindcasts."""
    place = Aggregate("river", river) if len(result.dataset.stocks) > 1 else TOTAL_RUN
    if not (totals := comparison.issued_totals(result, result.year, place)):
        return None
    text = f"{listed(f'{agency} forecast {fish(total)}' for agency, total in totals.items())} for {river}."
    records = [own for own in comparison.records_by_river(result, place, recent_years(result)) if own.agency in totals]
    return " ".join([text, *map(against_issued_by_river, records[:1])])


def _causes(changes: list[Step]) -> str:
    """The parts of the change since the last run. Empty where the models alone make it."""
    others = [f"{signed_fish(step.fish)} from {_CAUSES[step.part]}" for step in changes if step.part in _CAUSES]
    if not others:
        return ""
    models = sum(step.fish for step in changes if step.part not in _CAUSES)
    return f" It is made up of {listed([f'{signed_fish(models)} from the models', *others])}."


def _largest_age(result: Forecast, river: str, changes: list[Step]) -> str:
    if not (by_age := [step for step in changes if step.part == Part.AGE]):
        return ""
    top = max(by_age, key=lambda step: abs(step.fish))
    siblings = siblings_behind(result, river, top.age)
    if siblings and (siblings[0] > siblings[1]) != (top.fish > 0):
        siblings = None  # they moved the other way, so they do not explain it
    counts = f"numbered {fish(siblings[0])}, against {fish(siblings[1])} a year before" if siblings else ""
    if top.age == ages.ALL:
        return f" Last year's jacks {counts}." if counts else ""
    if len(by_age) == 1:
        return f" The younger siblings of age {top.age} {counts}." if counts else ""
    text = f" The models' biggest change is at age {top.age} ({signed_fish(top.fish)})"
    return f"{text}, whose younger siblings {counts}." if counts else f"{text}."
