"""The registry of methods. Any one model can also stand as a method."""

from forecast_core.errors import InputError
from forecast_core.models import MODELS
from forecast_core.models.methods import adfg, best, ensemble, state_space, weighted
from forecast_core.models.methods.base import FALLBACK, Method

METHODS: dict[str, Method] = {
    method.name: method for method in (adfg.METHOD, ensemble.METHOD, best.METHOD, weighted.METHOD, state_space.METHOD)
}


def settings_read(method: Method) -> set[str]:
    """By its rule or by any of its models. Only a method whose models all read `first_brood` passes it on."""
    by_models = {name for model in method.models for name in MODELS[model].reads}
    if not all("first_brood" in MODELS[model].reads for model in method.models):
        by_models.discard("first_brood")
    return {*method.reads, *by_models}


def method_named(name: str) -> Method:
    if name in METHODS:
        return METHODS[name]
    if name in MODELS:
        model = MODELS[name]
        members = tuple(dict.fromkeys([name, FALLBACK]))
        return Method(
            name,
            model.label,
            model.summary,
            members,
            adfg.combine,
            slow=model.slow,
            hindcasts_on_request=model.hindcasts_on_request,
        )
    raise InputError(
        f"There is no method '{name[:60]}'. Methods: {', '.join(METHODS)}. Single models: {', '.join(MODELS)}."
    )
