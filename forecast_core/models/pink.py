from forecast_core.models.base import Model

MODELS: tuple[Model, ...] = ()
