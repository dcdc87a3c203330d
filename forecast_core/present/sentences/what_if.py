"""What a change has done."""

from forecast_core.analysis.what_if import differences
from forecast_core.engine.result import Forecast
from forecast_core.formatting import fish
from forecast_core.present import provenance


def change_from_pinned(result: Forecast, pinned: Forecast, is_pinned: bool = True) -> str:
    """Unless it `is_pinned`, the other forecast is this one without its what-if values."""
    other = "pinned" if is_pinned else "without the changes"
    total = differences(result, pinned).iloc[-1]
    for name in ("Run", "Catch", "Surplus"):
        if abs(change := total[f"{name} change"]) >= 1:
            way = "more" if change > 0 else "fewer"
            return f"The {name.lower()} is now {fish(total[f'{name} now'])}: {fish(abs(change))} {way} than {other}."
    return f"The run is {fish(result.total)}, the same as {other}."


def invitation(result: Forecast) -> str:
    return f"The {result.year} run is forecast at {fish(result.total)} fish. See what a change would do."


def what_is_pinned(pinned: Forecast | None) -> str:
    if pinned is None:
        return (
            "Nothing is pinned. Change a goal or a count below, or pin this forecast to set it against another method, "
            "window or correction."
        )
    return f"Pinned: {fish(pinned.total)} fish in {pinned.year}, by the {provenance.how(pinned)}."
