"""The 2013 Kenai Chinook memo: its choice among models, from their printed scores."""

from functools import partial

import numpy as np
import pandas as pd

from forecast_core.display.table import Table
from forecast_core.formatting import listed
from forecast_core.models.methods.best import MEMO_RULE
from forecast_core.reading import report_data
from forecast_core.reports.base import Answer, Inputs, Report, Sheet, Worksheet, columns
from forecast_core.reports.charts import Chart
from forecast_core.reports.checks import Check, check
from forecast_core.stats.selection import select

printed = partial(report_data.printed, "kenai_2013")
_SELECTED = printed("table1_selected").set_index("age")["forecast_fish"]
_QUANTILES = printed("table3_posterior").dropna().set_index("probability")["total_run_fish"]
_SHEETS = {
    "models": Sheet(
        "Each model's 2013 forecast, and its five-year mean percent error (MPE) as a fraction",
        columns(
            printed("table1_models"),
            {"age": "Age", "model": "Model", "forecast_fish": "Forecast", "mpe_5yr_fraction": "MPE"},
        ),
        ("Age", "Model"),
        signed=("MPE",),
    ),
    "margin": Sheet("Models this close to the best are averaged", pd.DataFrame({"Margin": [MEMO_RULE["best_margin"]]})),
}


def _selected(models: pd.DataFrame, margin: float) -> pd.DataFrame:
    rows = {}
    for age, rivals in models.groupby("Age"):
        point, weights = select(rivals["MPE"].to_numpy(), rivals["Forecast"].to_numpy(), margin)
        rows[age] = listed(rivals["Model"][weights > 0], most=4), float(point)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["Models chosen", "Recomputed"])


def _recompute(inputs: Inputs) -> Answer:
    chosen = _selected(inputs["models"], inputs["margin"].iat[0, 0])
    chosen.insert(1, "Printed", _SELECTED)
    total = chosen["Recomputed"].sum()
    frame = chosen.rename_axis("Age").reset_index()
    frame.loc[len(frame)] = "Total", "", _SELECTED["total"], np.floor(total + 0.5)
    note = (
        "The memo does not state how it chose among models. The rule here was inferred from its answer: take the "
        "mean percent error (MPE) nearest zero, and average the models within 0.01 of it. The memo's MPE is actual "
        "minus forecast, so a negative one means too high."
    )
    kinds = dict.fromkeys(["Printed", "Recomputed"], "precise")
    return Answer(
        f"The 2013 Kenai memo printed {_SELECTED['total']:,} late-run Chinook. A rule inferred from that answer gives "
        f"{np.floor(total + 0.5):,.0f}, so a match is no independent check.",
        (Table("The 2013 forecast, in fish", frame, kinds, note, (len(chosen),)),),
        Chart("The 2013 run by age", chosen[["Printed", "Recomputed"]].rename(index="Age {}".format)),
    )


def _checks() -> list[Check]:
    chosen = _selected(_SHEETS["models"].start, _SHEETS["margin"].start.iat[0, 0])["Recomputed"]
    by_age = _SELECTED.drop("total")
    return [
        check("Forecasts selected by the inferred rule", by_age, chosen, 0.5),
        check("Total of the recomputed selections", _SELECTED[["total"]], chosen.sum(), 0.5),
        check("Total of the printed selections", _SELECTED[["total"]], by_age.sum()),
    ]


REPORT = Report(
    "Alaska Department of Fish and Game (2013), Kenai River late-run Chinook forecast memo",
    Worksheet("Kenai 2013", "Change a forecast, a score or the margin to see what is chosen.", _SHEETS, _recompute),
    "The memo prints no run data, so no model can be refitted, and its state-space percentiles (median "
    f"{_QUANTILES[0.5]:,}, 80% range {_QUANTILES[0.1]:,} to {_QUANTILES[0.9]:,}) cannot be reproduced.",
    _checks,
)
