"""For one river and each of its ages, what does every model say, and why?"""

from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.display.blocks import Blocks, Headline, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers, major_ages
from forecast_core.topics.inventory.sentences import UNLOCKS, missing
from forecast_core.topics.rivers import exhibits, numbers, sentences
from forecast_core.topics.run.sentences import run_headline, what_came

_MOST_CURVES = 3


def overview(result: Forecast, river: str) -> Blocks:
    aggregate = Aggregate("river", river)
    yield Headline(run_headline(result, aggregate))
    explanation = sentences.river_explanation(result, river)
    yield paragraph(explanation, sentences.correction(result, river), what_came(result, aggregate))
    yield paragraph(sentences.issued(result, river))
    yield table(exhibits.ages_table, result, river)


def past_runs(result: Forecast, river: str) -> Blocks:
    yield chart(exhibits.age_mix, result, river)
    yield table(exhibits.against_the_past, result, Aggregate("river", river))


def fits(result: Forecast, river: str, age: str) -> Blocks:
    """The curves of the models with most weight, or the hindcasts if no model has a curve."""
    models = numbers.models_with_curves(result, river, age)[:_MOST_CURVES]
    for model in models:
        yield chart(exhibits.fitted_curve, result, river, age, model)
    if not models:
        yield chart(exhibits.age_hindcasts, result, river, age)


def models_at_age(result: Forecast, river: str, age: str, every_model: bool) -> Blocks:
    yield table(exhibits.components if every_model else exhibits.leading_components, result, river, age)
    if exhibits.blend_is_used(result, river, age):
        yield table(exhibits.blend_rules, result, river, age)


def model_descriptions(result: Forecast) -> Blocks:
    yield table(exhibits.model_descriptions, result)


def models_lacking_data(result: Forecast) -> Blocks:
    yield paragraph(*(UNLOCKS[key] for key in missing(result.dataset) if key in ("ages", "spawners", "smolts")))


def total_against_past_runs(result: Forecast) -> Blocks:
    yield table(exhibits.against_the_past, result, TOTAL_RUN)


def every_river(result: Forecast) -> Blocks:
    for river in forecast_rivers(result):
        yield table(exhibits.ages_table, result, river)
        yield table(exhibits.against_the_past, result, Aggregate("river", river))


def models_used(result: Forecast) -> Blocks:
    for river in forecast_rivers(result):
        for age in major_ages(result, river):
            yield table(exhibits.components, result, river, age)
