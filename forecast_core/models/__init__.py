"""The registry of models, which menus, docs and tests read."""

from forecast_core.models import bristol_bay
from forecast_core.models.base import Model

MODELS: dict[str, Model] = {model.name: model for family in (bristol_bay,) for model in family.MODELS}
