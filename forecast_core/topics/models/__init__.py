"""Which model has forecast a river and age best?"""

from contextlib import suppress

from forecast_core.display.blocks import Blocks, table
from forecast_core.engine.result import Forecast
from forecast_core.engine.summary import forecast_rivers, major_ages
from forecast_core.errors import InputError
from forecast_core.topics.models import exhibits, numbers


def every_ranking(result: Forecast) -> Blocks:
    rivers_and_ages = [(river, age) for river in forecast_rivers(result) for age in major_ages(result, river)]
    with suppress(InputError):
        baseline = numbers.baseline_forecast(result.dataset, result.settings)
        for ranking in numbers.each_standings(baseline, rivers_and_ages):
            yield table(exhibits.every_model, ranking, result, source=result)
