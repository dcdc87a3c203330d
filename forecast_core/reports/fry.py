"""Pink salmon: fry indices from dig counts, and a forecast shared among districts or timing classes."""

import numpy as np
import pandas as pd

from forecast_core.data.dataset import Interception
from forecast_core.display.table import Table
from forecast_core.engine.harvest import allocate
from forecast_core.errors import InputError
from forecast_core.formatting import fish
from forecast_core.reports.base import Answer, Inputs
from forecast_core.stats.arrays import Array, earlier_mean, known_sum, positive, ratio

DIG_AREA = 0.2  # m²; the report does not state it, but its tables follow from it
BROOD, SAMPLED, USUAL, AREA = "Brood year", "Escapement in sampled streams (%)", "Usual share sampled (%)", "Area"
PARENTS, INDEX, ENDS = "Parent escapement", "Fry index", ["Forecast", "Low", "High"]


def fry_index(alevins: Array, digs: Array) -> Array:
    """Fry per m². Unknown with no digs."""
    return ratio(alevins, digs * DIG_AREA)


def pooled_index(alevins: Array, digs: Array) -> Array:
    """[district, brood] to [brood]."""
    return fry_index(
        *(known_sum(np.where((digs > 0) & (alevins >= 0), counts, np.nan), axis=0) for counts in (alevins, digs))
    )


def adjusted_index(index: Array, sampled: Array, usual: Array | float = np.nan) -> Array:
    """[district, brood]: index × usual share ÷ this brood's share of the escapement that entered the sampled streams.

    Where no usual share is given, it is the mean of that brood and earlier ones.
    """
    sampled = positive(sampled)
    so_far = earlier_mean(np.concatenate([sampled, sampled[..., :1]], axis=-1))[..., 1:]
    return np.asarray(index * np.where(np.isnan(usual), so_far, usual) / sampled)


def area_weighted(index: Array, area: Array) -> Array:
    """[district, brood] to [brood]. An unsampled district drops out, with its area."""
    weights = np.where(np.isnan(index), np.nan, area[:, None])
    return ratio(known_sum(index * weights, axis=0), known_sum(weights, axis=0))


def partition(run: Array, weights: Array) -> Array:
    """[..., part]: a forecast, or each of its limits, in proportion to the weights."""
    return np.asarray(run[..., None] * ratio(weights, weights.sum()))


def allowable_harvest(run: Array, goal: Array) -> Array:
    return allocate(run, goal, Interception()).total


def indices(inputs: Inputs) -> Answer:
    digs, districts = inputs["digs"], inputs["districts"].set_index("District")
    if digs.empty:
        return Answer("Enter dig counts above.")
    if (digs[SAMPLED] > 100).any() or (districts[USUAL] > 100).any():
        raise InputError("A share of the escapement cannot be above 100%.")
    names, broods = digs["District"].unique(), np.unique(digs[BROOD])
    alevins, count, sampled = (
        digs.pivot(index="District", columns=BROOD, values=name).loc[names].to_numpy(float)
        for name in ("Alevins", "Digs", SAMPLED)
    )
    area, usual = (districts[name].reindex(names).to_numpy(float) for name in (AREA, USUAL))
    plain = fry_index(alevins, count)
    adjusted = adjusted_index(plain, sampled, usual[:, None])
    pooled, weighted = pooled_index(alevins, count), area_weighted(adjusted, area)
    if np.isnan(pooled[-1]):
        raise InputError(f"Dig counts: brood {broods[-1]:.0f} has no digs.")
    whole = pd.DataFrame({BROOD: broods, "Pooled": pooled, "Adjusted and area-weighted": weighted})
    by_district = pd.DataFrame({"District": names, "Index": plain[:, -1], "Adjusted": adjusted[:, -1]})
    kinds = dict.fromkeys([*whole.columns[1:], *by_district.columns[1:]], "number") | {BROOD: "year"}
    also = "" if np.isnan(weighted[-1]) else f", and {weighted[-1]:,.1f} adjusted and weighted by area"
    left_out = names[~np.isnan(plain[:, -1]) & np.isnan(adjusted[:, -1] + area)] if also else ()
    return Answer(
        f"The fry index of brood {broods[-1]:.0f} is {pooled[-1]:,.1f} per m² pooled{also}.",
        (
            Table("Fry per m²", whole, kinds),
            Table(f"Brood {broods[-1]:.0f} by district, fry per m²", by_district, kinds),
        ),
        warnings=tuple(
            f"District {name} lacks an area or a share, so the weighted index omits it." for name in left_out
        ),
    )


def shares(inputs: Inputs) -> Answer:
    """The first column names the parts. With goals, their allowable harvest too."""
    parts, run = inputs["parts"], inputs["run"][ENDS].to_numpy()[0]
    kind, weights = parts.columns[0], (parts[PARENTS] * parts[INDEX]).to_numpy()
    if parts[PARENTS].isna().all():
        return Answer("The report does not print the parent escapements. Enter your own above.")
    if np.isnan(weights).any() or not weights.any():
        raise InputError("Every row needs a parent escapement and a fry index, and not all of them can be zero.")
    if not run[1] <= run[0] <= run[2]:
        raise InputError("The forecast must lie between its low and high ends.")
    split = partition(run, weights)
    numbers = {"Share": 100 * weights / weights.sum(), **dict(zip(ENDS, split, strict=True))}
    sentence = f"{kind} {parts[kind][weights.argmax()]} has the largest share, {fish(split[0].max())} fish."
    if "Goal" in parts:
        goal = parts["Goal"].to_numpy()
        harvest = allowable_harvest(split, goal)
        numbers |= {"Goal": goal, **dict(zip(["Harvest", "Harvest, low", "Harvest, high"], harvest, strict=True))}
        sentence += f" The allowable harvest, district by district, adds up to {fish(harvest[0].sum())}."
    frame = pd.DataFrame({kind: [*parts[kind], "Total"], **{name: [*v, v.sum()] for name, v in numbers.items()}})
    kinds = dict.fromkeys(numbers, "fish") | {"Share": "percent"}
    note = "Each part gets its share of the whole's limits, which leaves out any error in the shares."
    return Answer(sentence, (Table(f"The forecast by {kind.lower()}", frame, kinds, note, (len(parts),)),))
