"""Waterfalls, as tables with bars: they fit a phone, and repaint much faster than a Plotly chart."""

import math

import pandas as pd

from forecast_core.analysis.chart_data.forecast import Step, run_to_catch, running_totals, since_last_run
from forecast_core.engine.result import Forecast
from forecast_core.present.provenance import stamp
from forecast_core.present.tables.base import Bar, Table


def from_last_run(result: Forecast) -> Table:
    """Needs a last run."""
    steps = since_last_run(result)
    return _waterfall(steps, f"From the {steps[0].name.lower()} to the forecast", stamp(result))


def to_catch(result: Forecast) -> Table:
    return _waterfall(run_to_catch(result), "From run to catch", stamp(result))


def _waterfall(steps: list[Step], title: str, note: str) -> Table:
    totals = running_totals(steps)
    low = min(*totals, 0)
    width = max(totals) - low or 1
    bars = []
    for step, total in zip(steps, totals, strict=True):
        start, end = sorted((total - step.fish, total))
        kind = "total" if step.is_total else "rise" if step.fish > 0 else "fall"
        bars.append(Bar((start - low) / width, (end - low) / width, kind))
    changes = [math.nan if step.is_total else step.fish for step in steps]
    frame = pd.DataFrame({"Step": [step.name for step in steps], "Change": changes, "Total": totals})
    strong = tuple(index for index, step in enumerate(steps) if step.is_total)
    return Table(title, frame, {"Change": "change", "Total": "fish"}, note, strong, bars=tuple(bars))
