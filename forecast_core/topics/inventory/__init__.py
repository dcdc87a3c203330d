"""What do the data hold, and what would more data unlock?"""

from forecast_core.data.dataset import Dataset
from forecast_core.display.blocks import Blocks, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.inventory import exhibits, sentences


def what_was_understood(dataset: Dataset) -> Blocks:
    if dataset.measures:
        yield chart(exhibits.coverage, dataset)
        yield table(exhibits.series_held, dataset)
    yield paragraph(sentences.ensemble_temperature(dataset), sentences.daily_counts(dataset))
    yield table(exhibits.models_allowed, dataset)
    yield paragraph(*(sentences.UNLOCKS[kind] for kind in sentences.missing(dataset)))


def data_summary(result: Forecast) -> Blocks:
    yield table(exhibits.series_held, result.dataset)
    yield table(exhibits.models_allowed, result.dataset)
