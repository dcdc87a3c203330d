"""What do the data hold, and what would more data unlock?"""

from forecast_core.display.blocks import Blocks, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.inventory import exhibits


def data_summary(result: Forecast) -> Blocks:
    yield table(exhibits.series_held, result.dataset)
    yield table(exhibits.models_allowed, result.dataset)
