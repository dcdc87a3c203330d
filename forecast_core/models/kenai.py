"""The candidates of the 2013 Kenai Chinook memo. Its mean, plain sibling line and mean ratio are other families'."""

from dataclasses import replace
from functools import partial

from forecast_core.models.averages import Typical
from forecast_core.models.base import Model, Prediction
from forecast_core.models.inputs import ModelInputs
from forecast_core.models.linear import placeholder
from forecast_core.models.predictors import youngest_siblings
from forecast_core.models.single_predictor import Line, fitted_returns
from forecast_core.settings import Settings

# The memo's three start years left this many broods behind its age-6 forecast.
SPANS = (20, 12, 7)


def _ratio(typical: Typical, pooled: bool, inputs: ModelInputs, settings: Settings) -> Prediction:
    x = inputs.siblings + youngest_siblings(inputs) if pooled else inputs.siblings
    return typical.of_ratios(fitted_returns(inputs, settings), x, placeholder(inputs.siblings))


def _ratio_model(name: str, label: str, which: str, last: int | None, pooled: bool = False) -> Model:
    count = "the brood's returns at the two younger ages" if pooled else "the younger sibling"
    summary = f"{which} of the return to {count}, times this brood's count."
    predictor = "Two younger ages" if pooled else "Younger siblings"
    return Model(name, label, summary, partial(_ratio, Typical(last), pooled), ("ages",), ("first_brood",), predictor)


def _sibling(logged: bool, order: int, span: int | None) -> Model:
    name, label = ("log-sibling", "Log sibling") if logged else ("sibling", "Linear sibling")
    summary = f"A {'log-log' if logged else 'straight'} line on the younger sibling"
    if order:
        name += f"-ar{order}"
        label += f" AR({order})"
        summary += f", with AR({order}) errors"
    if span:
        name += f"-{span}"
    model = Line("siblings", logged, order, span).model(name, label, f"{summary}.")
    if span is None:
        return model
    return replace(model, label=f"{label} on {span} broods", summary=f"{summary}, fitted to the last {span} broods.")


MODELS = (
    Model("median", "Median return", "The median of every earlier return.", Typical().of_returns, (), ("first_brood",)),
    Model(
        "mean-5", "Five-year mean", "The mean of the last five returns.", Typical(5).of_returns, (), ("first_brood",)
    ),
    Line(order=1).model("ar1", "AR(1)", "The mean return, plus a share of last year's departure from it."),
    Line(logged=True, order=1).model("log-ar1", "Log AR(1)", "An AR(1) on the logarithms of earlier returns."),
    Line("spawners", True, ricker=True).model("ricker", "Ricker", "A Ricker curve on the brood's escapement."),
    Line("spawners", True, 1, ricker=True).model("ricker-ar1", "Ricker AR(1)", "A Ricker curve with AR(1) errors."),
    _sibling(True, 0, None),
    *(_sibling(logged, 0, span) for logged in (False, True) for span in SPANS),
    *(_sibling(logged, 1, span) for logged in (False, True) for span in (None, *SPANS)),
    *(_sibling(False, 2, span) for span in (None, SPANS[0])),
    _ratio_model("median-ratio", "Median ratio", "The median ratio", None),
    _ratio_model("last-ratio", "Latest ratio", "The latest ratio", 1),
    _ratio_model("ratio-5", "Five-year ratio", "The mean of the last five ratios", 5),
    _ratio_model("pooled-last-ratio", "Latest pooled ratio", "The latest ratio", 1, pooled=True),
    _ratio_model("pooled-ratio-5", "Five-year pooled ratio", "The mean of the last five ratios", 5, pooled=True),
)
