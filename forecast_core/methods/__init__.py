"""The registry of methods. Any one model can also stand as a method."""

from forecast_core.errors import InputError
from forecast_core.methods import adfg
from forecast_core.methods.base import FALLBACK, Method
from forecast_core.models import MODELS

METHODS: dict[str, Method] = {module.METHOD.name: module.METHOD for module in (adfg,)}


def method_named(name: str) -> Method:
    if name in METHODS:
        return METHODS[name]
    if name in MODELS:
        model = MODELS[name]
        members = tuple(dict.fromkeys([name, FALLBACK]))
        return Method(name, model.label, model.summary, members, adfg.combine, slow=model.slow)
    raise InputError(
        f"There is no method '{name[:60]}'. Methods: {', '.join(METHODS)}. Single models: {', '.join(MODELS)}."
    )
