"""The counts that a user can change, and the difference between two forecasts."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, SMOLTS, SPAWNERS, TOTAL, Dataset
from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine import pipeline, summary
from forecast_core.engine.goals import goals_in_force
from forecast_core.engine.result import Forecast
from forecast_core.settings import Proposal, Settings, WhatIf
from forecast_core.stats.arrays import Array
from forecast_core.topics.harvest.numbers import harvest_table

QUANTITIES = ("Run", "Catch", "Escapement", "Surplus")


def changeable_counts(result: Forecast, river: str) -> dict[str, WhatIf]:
    """The counts behind the river's major ages this year, as they stand. NaN where unknown."""
    history, year = result.inputs.history, result.year
    stock = history.stocks.index(river)
    counts = {}
    for index, age in enumerate(result.inputs.ages):
        if not result.inputs.scope.major[stock, index, -1]:
            continue
        sibling = ages.ALL if age == ages.ALL else ages.younger_sibling(age)
        for label, measure, at, lag in (
            ("Run" if age == ages.ALL else f"Age {sibling} return", RETURN, sibling, 1),
            ("Escapement", SPAWNERS, ages.ALL, ages.total(age)),
            (f"Age {ages.freshwater(age)} smolts", SMOLTS, str(ages.freshwater(age)), ages.ocean(age)),
        ):
            if at and lag and not np.isnan(history.series(measure, at)[stock]).all():
                value = float(history.series(measure, at, lag)[stock, -1])
                counts[f"{label} in {year - lag}"] = WhatIf(river, measure, year - lag, at, value)
    return dict(sorted(counts.items(), key=lambda item: item[1].measure))


def with_change(earlier: tuple[WhatIf, ...], change: WhatIf) -> tuple[WhatIf, ...]:
    """`earlier` with one more change, which replaces any to the same count."""
    return (*(other for other in earlier if other[:4] != change[:4]), change)


def differences(result: Forecast, pinned: Forecast) -> pd.DataFrame:
    """The run, the inshore catch, the escapement and the surplus by river, with the total last."""

    def quantities(forecast: Forecast) -> pd.DataFrame:
        rows = harvest_table(forecast).query("level != 'district'").set_index("name")
        return rows[["run", "inshore_catch", "escapement", "surplus"]].set_axis(QUANTITIES, axis=1)

    table = pd.concat([quantities(pinned).add_suffix(" pinned"), quantities(result).add_suffix(" now")], axis=1)
    table = table.loc[[*table.index.drop(TOTAL), TOTAL]]
    for name in QUANTITIES:
        table[f"{name} change"] = (table[f"{name} now"] - table[f"{name} pinned"]).round()
    order = [f"{name} {part}" for name in QUANTITIES for part in ("pinned", "now", "change")]
    return table[order].rename_axis("River").reset_index()


def has_changes(settings: Settings) -> bool:
    return bool(settings.what_if or settings.proposal)


def without_changes(dataset: Dataset, settings: Settings) -> Forecast:
    return pipeline.forecast(dataset, replace(settings, what_if=(), proposal=()))


Ends = tuple[float | None, float | None]


class GoalSlider(NamedTuple):
    """A slider for a river's goal, in fish, from zero."""

    in_force: Ends
    now: Ends  # the proposal, if there is one
    highest: float
    step: float


def goal_slider(result: Forecast, river: str) -> GoalSlider:
    """It reaches twice the goal in force, or the run of a river with no upper goal, so a drag does not move its end."""
    stock = result.inputs.history.stocks.index(river)

    def ends(proposed: bool) -> Ends:
        lower, upper = goals_in_force(result, proposed=proposed).ends(stock)
        return None if math.isnan(lower) else lower, None if math.isnan(upper) else upper

    in_force, now = ends(False), ends(True)
    run = np.nan_to_num(summary.point_forecast(result, Aggregate("river", river)))
    reach = max(2 * in_force[1] if in_force[1] else max(run, 2 * (in_force[0] or 0)), 100)
    step = 10.0 ** math.floor(math.log10(reach / 100))
    return GoalSlider(in_force, now, 10 * step * math.ceil(max(reach, *(end or 0 for end in now)) / step / 10), step)


def with_proposal(settings: Settings, proposal: Proposal, in_force: Ends) -> Settings:
    """In place of any other for that river. A proposal of no goal, or of the goal in force, takes that one back."""
    others = tuple(other for other in settings.proposal if other.stock != proposal.stock)
    return replace(
        settings,
        proposal=others if proposal[1:] in (in_force, (None, None)) else (*others, proposal),
        what_if=tuple(change for change in settings.what_if if change[:2] != (proposal.stock, "goal")),
    )


class Slider(NamedTuple):
    """A slider for a count, in fish, from zero."""

    setting: WhatIf  # as it now stands
    highest: float
    step: float

    @property
    def position(self) -> float:
        return float(np.nan_to_num(self.setting.value))

    def decimals(self, unit: float) -> int:
        """The decimal places that tell one step from the next, in this unit."""
        return max(0, round(-math.log10(self.step / unit)))


def sliders(result: Forecast, unchanged: Forecast, river: str) -> dict[str, Slider]:
    """Each predictor's slider, by its label. Limits come from the data, so a drag does not move them."""
    history, index = unchanged.inputs.history, unchanged.inputs.history.stocks.index(river)
    return {
        label: _slider(count, 1.2 * np.nanmax(history.series(count.measure, count.age)[index], initial=0))
        for label, count in changeable_counts(result, river).items()
    }


def _slider(count: WhatIf, reach: float) -> Slider:
    reach = float(np.nanmax([reach, count.value, 10]))
    step = max(10.0 ** math.floor(math.log10(reach / 50)), 1)
    return Slider(count, 10 * step * math.ceil(reach / step / 10), step)


class RiverChanges(NamedTuple):
    quantity: str  # one of `QUANTITIES`
    rivers: list[str]
    change: Array


def river_changes(result: Forecast, pinned: Forecast) -> RiverChanges:
    """The change in the first quantity that has moved: a new goal moves the catch, but not the run."""
    table = differences(result, pinned).iloc[:-1]
    quantity = next((name for name in QUANTITIES if table[f"{name} change"].any()), "Run")
    return RiverChanges(quantity, list(table["River"]), table[f"{quantity} change"].to_numpy())
