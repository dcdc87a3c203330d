"""The counts that a user can change, and the difference between two forecasts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecast_core.analysis.harvest import harvest_table
from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, SMOLTS, SPAWNERS, TOTAL, Dataset
from forecast_core.engine import pipeline
from forecast_core.engine.result import Forecast
from forecast_core.settings import Settings, WhatIf


def predictors(result: Forecast, river: str) -> dict[str, WhatIf]:
    """The river's goal, and the counts behind its major ages this year, as they stand. NaN where unknown."""
    history, year = result.inputs.history, result.year
    stock = history.stocks.index(river)
    counts = {"Escapement goal": WhatIf(river, "goal", None, ages.ALL, float(result.harvest.goal[stock]))}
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
    return (*(each for each in earlier if each[:4] != change[:4]), change)


def differences(result: Forecast, pinned: Forecast) -> pd.DataFrame:
    """The run, the catch and the surplus by river, with the total last."""
    names = ("Run", "Catch", "Surplus")

    def numbers(each: Forecast) -> pd.DataFrame:
        rows = harvest_table(each).query("level != 'district'").set_index("name")
        return rows[[name.lower() for name in names]].set_axis(names, axis=1)

    table = pd.concat([numbers(pinned).add_suffix(" pinned"), numbers(result).add_suffix(" now")], axis=1)
    table = table.loc[[*table.index.drop(TOTAL), TOTAL]]
    for name in names:
        table[f"{name} change"] = (table[f"{name} now"] - table[f"{name} pinned"]).round()
    order = [f"{name} {part}" for name in names for part in ("pinned", "now", "change")]
    return table[order].rename_axis("River").reset_index()


def without_changes(dataset: Dataset, settings: Settings) -> Forecast:
    return pipeline.forecast(dataset, replace(settings, what_if=()))
