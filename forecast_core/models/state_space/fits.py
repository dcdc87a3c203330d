"""One stock's fit for one year: from the cache, or else sampled."""

from __future__ import annotations

import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np

from forecast_core import progress
from forecast_core.data.ages import ALL
from forecast_core.errors import InputError
from forecast_core.formatting import listed
from forecast_core.models.state_space import stored_fits
from forecast_core.models.state_space.observations import Observations
from forecast_core.models.state_space.posterior import Posterior
from forecast_core.notes import Kind, Note, Severity
from forecast_core.stats.arrays import Array, ratio

MODEL_VERSION = 1  # raise it with any change to the model or the sampler, so that no earlier fit is reused
_ONE_AT_A_TIME = threading.Lock()  # NumPyro traces a model on one stack shared by all threads
_COMPILING, _FIRST_TRY = 0.3, 0.9  # how far along the progress bar each ends


@dataclass(frozen=True, eq=False)
class Fit:
    stock: str
    observations: Observations
    posterior: Posterior

    @property
    def total(self) -> Array:
        """Draws of the run of all ages."""
        return np.asarray(self.posterior.forecast.sum(axis=1, dtype=float))

    def draws(self, ages: Sequence[str]) -> Array:
        """[age, draw]. An age that the stock has never had is zero."""
        shares = (self.observations.mix.get(age, (0, 0.0)) for age in ages)
        by_age = np.stack([share * self.posterior.forecast[:, index].astype(float) for index, share in shares])
        return np.where(np.equal(ages, ALL)[:, None], self.total, by_age)


def warnings(fits: Collection[Fit], year: int) -> list[Note]:
    """What must be said beside the numbers of any fit that has not converged. `year` is the forecast year."""
    failed = [fit for fit in fits if fit.posterior.faults]
    notes = [
        Note(
            f"Do not rely on the {year} forecast for {fit.stock}. "
            f"Its state-space fit has not converged: {listed(fit.posterior.faults)}.",
            Kind.NOT_CONVERGED,
            Severity.ALERT,
            fit.stock,
        )
        for fit in failed
        if fit.observations.year == year
    ]
    if past := [f"{fit.stock} {fit.observations.year}" for fit in failed if fit.observations.year != year]:
        notes.append(
            Note(
                f"Do not rely on these hindcasts, whose fits have not converged: {listed(past, len(past))}.",
                Kind.NOT_CONVERGED,
                Severity.ALERT,
            )
        )
    return notes


def points(draws: Array) -> Array:
    """[age, draw] to [age]: the median of the total, shared out in proportion to the ages' own medians."""
    medians = np.median(draws, axis=1)
    return np.nan_to_num(np.median(draws.sum(axis=0)) * ratio(medians, medians.sum()))


def fit_each(jobs: Collection[tuple[str, Observations]]) -> list[Fit]:
    """Fit each stock's observations in turn, reporting progress for those that are not in the cache."""

    def reporter(index: int, label: str) -> Callable[[float, str], None]:
        count = f" ({index + 1} of {len(jobs)})" if len(jobs) > 1 else ""
        return lambda done, more: progress.report((index + done) / len(jobs), f"{label}{count}{more}")

    return [
        Fit(
            stock,
            observations,
            _posterior(observations, reporter(index, f"State-space fit of {stock} for {observations.year}")),
        )
        for index, (stock, observations) in enumerate(jobs)
    ]


def _posterior(observations: Observations, report: Callable[[float, str], None]) -> Posterior:
    path = stored_fits.path_of(f"{MODEL_VERSION}-{observations.digest[:40]}")
    if found := stored_fits.read(path):
        stored_fits.touch(path)
        return found
    if not (find_spec("numpyro") and find_spec("jax")):
        raise _absent("they are not installed")
    report(0, "")
    with _ONE_AT_A_TIME:
        if found := stored_fits.read(path):  # another visitor may have asked first
            return found
        found = _sample(observations, report)
        if not stored_fits.write(path, found):
            report(1, f": it cannot be saved in {path.parent}, so it lasts only while Runcast is running")
    return found


def _sample(observations: Observations, report: Callable[[float, str], None]) -> Posterior:
    try:
        from forecast_core.models.state_space.sampling import CAREFUL, QUICK, sample
    except (ImportError, RuntimeError, OSError) as error:  # JAX raises the last two on a processor that it cannot use
        raise _absent(f"they cannot be loaded ({error})") from None
    found = sample(observations, QUICK, lambda done: report(_COMPILING + done * (_FIRST_TRY - _COMPILING), ""))
    if found.faults:
        again = ": a check failed, so it is being run again with more care"
        found = sample(observations, CAREFUL, lambda done: report(_FIRST_TRY + done * (1 - _FIRST_TRY), again))
    return found


def _absent(why: str) -> InputError:
    return InputError(
        f"The state-space method needs NumPyro and JAX, and {why}. JAX is built only for 64-bit Linux, Windows on "
        "x86-64 and Macs with Apple silicon; on those, `pip install numpyro` adds both. Every other method works."
    )
