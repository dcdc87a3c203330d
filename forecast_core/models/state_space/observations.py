"""One stock's counts before one year, as the state-space model takes them."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

import numpy as np

from forecast_core.cache import cached, cached_attribute
from forecast_core.data import ages
from forecast_core.data.dataset import HARVEST, SPAWNERS
from forecast_core.errors import InputError
from forecast_core.models.inputs import ModelInputs
from forecast_core.settings import Settings
from forecast_core.stats.arrays import Array, known_sum, positive, ratio

OTHER = "other"
ERROR_SETTINGS = ("run_cv", "escapement_cv", "age_sample")  # each stands in for the measure of the same name
MIN_RUNS, MIN_BROODS = 10, 5
_OWN_CLASS = 0.01  # rarer ages are pooled: a sample of a hundred fish says next to nothing about each
_MIX_YEARS = 10
_OLDEST = 12
_CV_RANGE = 0.01, 2
_LARGEST_SAMPLE = 2000


class CannotFit(InputError):
    """The stock lacks something that the model needs."""


@dataclass(frozen=True, eq=False)
class Observations:
    """Arrays by calendar year, from the first brood to the forecast year. NaN is unknown."""

    year: int
    classes: tuple[str, ...]  # the ages that are modelled, commonest first; the rare ones are one class, OTHER
    total_ages: Array  # [class]
    returns: Array  # [year, class]
    run: Array  # of the classes that were counted, or of all where none was
    spawners: Array
    run_cv: Array
    escapement_cv: Array
    age_sample: Array
    mix: dict[str, tuple[int, float]]  # each age's class, and its share of that class

    @property
    def years(self) -> Array:
        return np.arange(self.year - len(self.run) + 1, self.year + 1)

    @property
    def broods(self) -> Array:
        """The brood years with fish in any run up to the forecast."""
        return self.years[: -int(self.total_ages.min())]

    @property
    def runs(self) -> int:
        return int((~np.isnan(self.run)).sum())

    @cached_attribute
    def siblings(self) -> Array:
        """[class, group]: which classes spent as long in fresh water. Total ages make one group."""
        fresh = [ages.freshwater(age) for age in self.classes]
        return np.array([[years == group for group in dict.fromkeys(fresh)] for years in fresh], dtype=float)

    @cached_attribute
    def by_brood(self) -> Array:
        """[brood, class]: the returns that have been counted."""
        later = np.pad(self.returns, ((0, self.total_ages.max()), (0, 0)), constant_values=np.nan)
        return np.take_along_axis(later, np.arange(len(self.broods))[:, None] + self.total_ages, axis=0)

    @cached_attribute
    def digest(self) -> str:
        """Of everything that a fit depends on."""
        numbers = (self.total_ages, self.siblings, self.returns, self.run, self.spawners)
        errors = (self.run_cv, self.escapement_cv, self.age_sample)
        text = repr([self.year, *(f"{value:.9g}" for array in (*numbers, *errors) for value in array.ravel())])
        return hashlib.sha256(text.encode()).hexdigest()


@cached
def observe(inputs: ModelInputs, stock: int, year: int, settings: Settings) -> Observations:
    """What was known of a stock before `year`, inside its window. Raises `CannotFit` with the reason."""
    try:
        return _observe(inputs, stock, year, settings)
    except CannotFit as reason:
        raise CannotFit(
            f"The state-space model cannot be fitted to {inputs.history.stocks[stock]}: {reason}."
        ) from None


def _observe(inputs: ModelInputs, stock: int, year: int, settings: Settings) -> Observations:
    history = inputs.history
    used = (inputs.years >= inputs.starts[stock]) & (inputs.years < year)
    counts = np.where(used, history.returns[stock], np.nan)
    returns_by_age = {age: row for age, row in zip(history.ages, counts, strict=True) if (row > 0).any()}
    total_of = {age: ages.total(age) or 0 for age in returns_by_age}
    if not returns_by_age:
        raise CannotFit("it has no returns by age")
    if history.ages_assumed[stock] and len(returns_by_age) > 1:
        raise CannotFit("its ages were assumed, not sampled, and the model would take them for news of each brood")
    if not all(0 < total <= _OLDEST for total in total_of.values()):
        raise CannotFit(f"its ages must give the years from brood to return, {_OLDEST} at most, as 1.2 or 4 do")
    members = _classes(returns_by_age)
    total_ages = np.array(
        [
            round(
                np.average([total_of[age] for age in group], weights=[np.nansum(returns_by_age[age]) for age in group])
            )
            for group in members.values()
        ]
    )
    returns = np.stack(
        [known_sum(np.stack([returns_by_age[age] for age in group]), axis=0) for group in members.values()], 1
    )
    counted = ~np.isnan(returns)
    whole = np.where(used, history.run_of_all_ages[stock], np.nan)
    run = np.where(counted.any(axis=1) & ~counted.all(axis=1) | np.isnan(whole), known_sum(returns, axis=1), whole)
    aged = known_sum(returns, axis=1) > 0
    if aged.sum() < MIN_RUNS:
        raise CannotFit(f"it needs {MIN_RUNS} years of returns by age and has {aged.sum()}")
    if (run == 0).sum() > aged.sum() / 4:
        raise CannotFit("its run is often zero, which the model does not allow")

    first, stop, lead = int(aged.argmax()), year - int(inputs.years[0]), int(total_ages.max())

    def dated(values: Array) -> Array:
        """With unknowns for the years of the first parents, and for the forecast year."""
        return np.pad(values[first:stop], [(lead, 1), *[(0, 0)] * (values.ndim - 1)], constant_values=np.nan)

    def series(measure: str) -> Array:
        values = dated(history.series(measure)[stock])
        values[:lead] = [history.series(measure, lag=lag)[stock, first] for lag in range(lead, 0, -1)]
        return values

    def stated(measure: str, largest: float) -> Array:
        values = series(measure)
        if len(wrong := np.flatnonzero((values < 0) | (values > largest))):
            allowed = "cannot be negative" if np.isinf(largest) else f"must be a fraction from 0 to {largest}"
            raise CannotFit(
                f"its {measure} in {year + 1 - len(values) + wrong[0]} is {values[wrong[0]]:g} and {allowed}"
            )
        return values

    harvest, spawners = stated(HARVEST, np.inf), series(SPAWNERS)
    spawners = positive(_first_known(spawners, dated(whole) - harvest))
    escapement_cv = _first_known(stated("escapement_cv", _CV_RANGE[1]), settings.escapement_cv)
    # The run is catch plus escapement, so the harvest is no third count: its error is part of the run's.
    of_the_sum = np.hypot(spawners * escapement_cv, harvest * stated("harvest_cv", _CV_RANGE[1])) / (spawners + harvest)
    found = Observations(
        year=year,
        classes=tuple(members),
        total_ages=total_ages,
        returns=dated(returns),
        run=positive(dated(run)),
        spawners=spawners,
        run_cv=_first_known(stated("run_cv", _CV_RANGE[1]), of_the_sum, settings.run_cv).clip(*_CV_RANGE),
        escapement_cv=escapement_cv.clip(*_CV_RANGE),
        age_sample=_first_known(stated("age_sample", np.inf), settings.age_sample).clip(0, _LARGEST_SAMPLE),
        mix={
            age: (index, share)
            for index, group in enumerate(members.values())
            for age, share in zip(group, _shares([returns_by_age[age][:stop] for age in group]), strict=True)
        },
    )
    paired = ~np.isnan(spawners[: len(found.broods)] + found.by_brood[:, 0])
    if paired.sum() < MIN_BROODS:
        raise CannotFit(f"it needs spawner counts for {MIN_BROODS} broods that have returned and has {paired.sum()}")
    return found


def _classes(returns_by_age: dict[str, Array]) -> dict[str, list[str]]:
    fish = {age: np.nansum(row) for age, row in returns_by_age.items()}
    common = sorted(
        (age for age in returns_by_age if fish[age] >= _OWN_CLASS * sum(fish.values())), key=lambda age: -fish[age]
    )
    rare = [age for age in returns_by_age if age not in common]
    return {age: [age] for age in common} | ({OTHER: rare} if rare else {})


def _shares(rows: list[Array]) -> list[float]:
    """Of the last ten years, or of all years if those had none of these fish."""
    recent, ever = (np.nansum(np.stack(rows)[:, start:], axis=1) for start in (-_MIX_YEARS, 0))
    return [float(share) for share in _first_known(ratio(recent, recent.sum()), ever / ever.sum())]


def _first_known(values: Array, *others: Array | float) -> Array:
    for other in others:
        values = np.where(np.isnan(values), other, values)
    return values
