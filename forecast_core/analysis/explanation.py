"""What lies behind a forecast: the models that carry it, and the steps that lead to it from the last run."""

from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from forecast_core.data import ages
from forecast_core.data.hierarchy import TOTAL_RUN, Aggregate
from forecast_core.engine import stages, stand_in
from forecast_core.engine.result import Forecast
from forecast_core.formatting import listed
from forecast_core.models import MODELS
from forecast_core.stats.arrays import Array


class Part(StrEnum):
    LAST_RUN = auto()
    AGE = auto()
    OTHER_AGES = auto()
    UNCOUNTED = auto()  # rivers that are forecast but whose last run is unknown
    CORRECTION = auto()
    OVERRIDES = auto()
    FORECAST = auto()


class Step(NamedTuple):
    part: Part
    label: str
    fish: float  # a level for the first and last steps, and a change for those between
    age: str = ages.ALL


def steps(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> list[Step]:
    """From the last run to the forecast of a river or a group. All but the last step add up to the last.

    There are none if no river's last run is known.
    """
    inputs = result.inputs
    members = np.array(_forecast_stocks(result, aggregate), dtype=int)
    last_run = _in_last_run(result, inputs.history.run)[members]
    counted, uncounted = members[~np.isnan(last_run)], members[np.isnan(last_run)]
    if not len(counted):
        return []
    # What the method gives before any override, so that a chosen model's effect is not credited to an age.
    own = stages.fit(result.dataset, result.settings)[1].point[..., -1]
    own = np.nan_to_num(np.where(np.isnan(result.cells[..., -1]), np.nan, own))
    corrected = own * result.correction.factor[:, -1:]
    last_returns = _in_last_run(result, inputs.by_age(inputs.history.returned))
    compared = (inputs.scope.major[..., -1] & ~np.isnan(last_returns))[counted]
    change = np.where(compared, (own - last_returns)[counted], 0)

    found = [Step(Part.LAST_RUN, _last_run_label(result, counted), float(np.nansum(last_run)))]
    for index in np.flatnonzero(compared.any(axis=0)):
        age = inputs.ages[index]
        label = "The models" if age == ages.ALL else f"Age {age}"
        found.append(Step(Part.AGE, label, float(change[:, index].sum()), age))
    rest = own[counted].sum() - np.nansum(last_run) - change.sum()
    names = listed(np.array(inputs.history.stocks)[uncounted], most=3)
    optional = (
        (Part.OTHER_AGES, _other_ages_label(result, counted, compared), rest),
        (Part.UNCOUNTED, f"{names}, with no last run", own[uncounted].sum()),
        (Part.CORRECTION, "Correction", (corrected - own)[members].sum()),
        (Part.OVERRIDES, "Overrides", (np.nan_to_num(result.cells[..., -1]) - corrected)[members].sum()),
    )
    total = float(np.nansum(result.cells[members, :, -1]))
    rounding = 1e-12 * max(total, found[0].fish)
    found += [Step(part, label, float(fish)) for part, label, fish in optional if abs(fish) > rounding]
    return [*found, Step(Part.FORECAST, f"{result.year} forecast", total)]


def last_run_year(result: Forecast, river: str) -> int:
    """Last year, or the year before for a river that does not run every year."""
    history = result.inputs.history
    return result.year - int(history.years_since_run[history.stocks.index(river)])


def model_shares(result: Forecast, river: str) -> dict[str, float]:
    """Each model's weight, averaged over ages by their size, largest first. An analyst's number is no model's."""
    stock = result.inputs.history.stocks.index(river)
    size = np.nan_to_num(result.unadjusted_cells[stock, :, -1])
    total = size.sum()
    for each in result.settings.overrides:
        if each.stock == river and each.value is not None:
            index = result.inputs.ages.index(each.age)
            total, size[index] = total - size[index] + each.value, 0
    shares = {name: float(weights[stock, :, -1] @ size) for name, weights in result.combined.weights.items()}
    return {name: shares[name] / total for name in sorted(shares, key=lambda name: -shares[name]) if shares[name]}


def stand_in_share(result: Forecast, aggregate: Aggregate = TOTAL_RUN) -> float:
    """The part of a forecast, from 0 to 1, that is the mean return because the chosen models could not be used."""
    return stand_in.share(result.method, result.combined, result.unadjusted_cells, result.hierarchy.members(aggregate))


def only_ages(result: Forecast) -> tuple[str, ...]:
    """The ages that the forecast is confined to. There are none if it is for the whole run."""
    return result.inputs.history.only_ages or ()


def predictor_name(model: str, age: str) -> str:
    """What a model forecasts from. A stock with no ages has no siblings but its jacks."""
    return "Jacks" if age == ages.ALL and MODELS[model].has_sibling_predictor else MODELS[model].predictor


def siblings_behind(result: Forecast, river: str, age: str) -> tuple[float, float] | None:
    """The younger siblings behind this forecast and behind last year's return, if the forecast uses them."""
    inputs = result.inputs
    cell = inputs.history.stocks.index(river), inputs.ages.index(age)
    before, now = inputs.siblings[cell][-2:]
    used = (name for name, weights in result.combined.weights.items() if weights[cell][-1] > 0)
    if np.isnan(before + now) or not any(MODELS[name].has_sibling_predictor for name in used):
        return None
    return float(now), float(before)


def _forecast_stocks(result: Forecast, aggregate: Aggregate) -> list[int]:
    return [stock for stock in result.hierarchy.members(aggregate) if not np.isnan(result.cells[stock, :, -1]).all()]


def _in_last_run(result: Forecast, values: Array) -> Array:
    """[stock, ..., year] to [stock, ...]."""
    back = result.inputs.history.years_since_run
    return np.asarray(values[np.arange(len(back)), ..., -1 - back])


def _last_run_label(result: Forecast, stocks: Array) -> str:
    years = np.unique(result.year - result.inputs.history.years_since_run[stocks])
    return f"{years[0]} run" if len(years) == 1 else f"Last runs ({listed(years)})"


def _other_ages_label(result: Forecast, stocks: Array, compared: Array) -> str:
    if not compared.any():
        return "The models"
    return "Other ages" if (result.inputs.scope.wanted[stocks, :, -1] & ~compared).any() else "Ages not forecast"
