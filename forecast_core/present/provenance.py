"""What a table, chart or export says about where its numbers came from."""

from forecast_core.analysis import explanation
from forecast_core.analysis.comparison.standings import baseline_alerts
from forecast_core.analysis.state_space_fit import StockForecast
from forecast_core.data import ages
from forecast_core.data.dataset import Dataset
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine.result import Forecast
from forecast_core.models.methods import method_named, state_space
from forecast_core.models.state_space.fits import Fit
from forecast_core.models.state_space.observations import ERROR_SETTINGS
from forecast_core.present.stamp import Stamp
from forecast_core.settings import CORRECTIONS, WINDOWS, Settings, as_text, changed, only

_MAIN = ("year", "method", "window", "correction", "overrides", "what_if")


def data_label(dataset: Dataset) -> str:
    return f"SIMULATED DATA ({dataset.name})" if dataset.simulated else dataset.name


def made_with(settings: Settings) -> str:
    """Mixed window, Average correction."""
    correction = "no" if settings.correction == "none" else CORRECTIONS[str(settings.correction)]
    return f"{WINDOWS[str(settings.window)]} window, {correction} correction"


def how(result: Forecast) -> str:
    return f"{result.method.label} method, {made_with(result.settings)}"


def qualifier(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> str:
    """What must follow a headline's number if it is not the whole run, or not the chosen model's. Usually empty."""
    parts = []
    if only_ages := explanation.only_ages(result):
        parts.append(f"{ages.in_words(only_ages)} only")
    if (share := explanation.stand_in_share(result, aggregate)) > 0.5:
        asked = method_named(result.settings.method).label
        parts.append(f"{'from' if share == 1 else 'mostly from'} the mean return, in place of {asked}")
    return f" ({'; '.join(parts)})" if parts else ""


def other_settings(settings: Settings) -> list[str]:
    """Those that are not defaults, and that neither `how` nor a note gives."""
    return [f"{name} {as_text(value)}" for name, value in changed(settings).items() if name not in _MAIN]


def stamp(source: Forecast | Dataset) -> str:
    """One line: the data, every setting that is not a default, and the version."""
    if isinstance(source, Dataset):
        return _line(source)
    return _line(source.dataset, f"{source.year}, {how(source)}", *source.alerts, *other_settings(source.settings))


def of_model_ranking(base: Forecast) -> str:
    """Models are ranked before any method or correction, so the stamp names neither."""
    made = f"{base.year}, {WINDOWS[str(base.settings.window)]} window"
    return _line(base.dataset, made, *baseline_alerts(base), *other_settings(base.settings))


def of_state_space_fits(stock: StockForecast, fits: list[Fit]) -> str:
    """Warnings come first, where a long stamp is not cut."""
    chosen = changed(only(stock.settings, "recent_start", *ERROR_SETTINGS))
    made = f"{stock.year}, {state_space.METHOD.label} method, {stock.window}, no correction"
    return _line(stock.dataset, *stock.notes(fits), made, *(f"{name} {value}" for name, value in chosen.items()))


def _line(dataset: Dataset, *details: str) -> str:
    return Stamp(data_label(dataset), *details)
