"""Which model has forecast a river and age best?"""

from contextlib import suppress

from forecast_core.display.blocks import Blocks, Headline, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers, major_ages
from forecast_core.errors import InputError
from forecast_core.models import MODELS
from forecast_core.topics.models import exhibits, numbers, sentences
from forecast_core.topics.models.numbers import Standings


def every_ranking(result: Forecast) -> Blocks:
    rivers_and_ages = [(river, age) for river in forecast_rivers(result) for age in major_ages(result, river)]
    with suppress(InputError):
        baseline = numbers.baseline_forecast(result.dataset, result.settings)
        for ranking in numbers.standings_of_many(baseline, rivers_and_ages):
            yield table(exhibits.every_model, ranking, result, source=result)


def overview(ranking: Standings, result: Forecast | None) -> Blocks:
    """`result` is the forecast in use, or None if the settings give none."""
    yield Headline(sentences.leading_model(ranking))
    yield paragraph(
        sentences.forecast_in_use(ranking, result),
        sentences.why_years_are_skipped(ranking),
        "With so many models and so few years, the leader owes something to luck.",
    )


def one_model(ranking: Standings, model: str) -> Blocks:
    yield paragraph(MODELS[model].summary, f"{remark}." if (remark := ranking.remark(model)) else None)
    yield chart(exhibits.model_hindcasts, ranking, model, source=sentences.ranking_stamp(ranking.base))


def leaders(ranking: Standings, result: Forecast | None) -> Blocks:
    yield table(exhibits.leaders, ranking, result, source=sentences.ranking_stamp(ranking.base))


def every_model(ranking: Standings, result: Forecast | None) -> Blocks:
    yield table(exhibits.every_model, ranking, result, source=sentences.ranking_stamp(ranking.base))


def error_checks(ranking: Standings, model: str) -> Blocks:
    if numbers.can_be_diagnosed(ranking.record(model)):
        yield table(exhibits.error_checks, ranking, model, source=sentences.ranking_stamp(ranking.base))
    else:
        yield paragraph(f"Diagnostics need {numbers.FEWEST_TO_DIAGNOSE} hindcasts whose errors vary.")


def error_charts(ranking: Standings, model: str) -> Blocks:
    if numbers.can_be_diagnosed(ranking.record(model)):
        for builder in (exhibits.errors_by_size, exhibits.autocorrelation_chart):
            yield chart(builder, ranking, model, source=sentences.ranking_stamp(ranking.base))
