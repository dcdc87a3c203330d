"""One river: each age's models, their fits, and its history."""

import streamlit as st

from forecast_core.analysis import summary
from forecast_core.analysis.chart_data.river import models_with_curves
from forecast_core.data.hierarchy import Aggregate
from forecast_core.present.figures import river as figures
from forecast_core.present.sentences.forecast import run_headline, what_came
from forecast_core.present.sentences.river import river_explanation
from forecast_core.present.tables import blend_rules, inventory
from forecast_core.present.tables import river as tables
from pages.common import controls, frame, river_choice, show, steps

MOST_MODELS = 15  # in a table, before the rest wait behind a switch

result = frame.forecast()

river = river_choice.river(summary.forecast_rivers(result), result.year)
aggregate = Aggregate("river", river)
show.headline(run_headline(result, aggregate))
show.text(river_explanation(result, river), what_came(result, aggregate))
show.table(tables.by_age, result, river)

if controls.tabs("part", {"models": "Models, age by age", "history": "Past runs and age mix"}) == "history":
    show.chart(figures.age_mix, result, river)
    show.table(tables.against_the_past, result, aggregate)
else:
    leading_age = steps.noted(summary.leading_age, result, river)
    age = river_choice.age(summary.major_ages(result, river), leading_age, buttons=True)
    if models := models_with_curves(result, river, age)[:3]:
        for column, model in zip(st.columns(len(models)), models, strict=True):
            with column:
                show.chart(figures.fitted_curve, result, river, age, model)
    else:
        show.chart(figures.age_hindcasts, result, river, age)
    every = len(result.method.models) <= MOST_MODELS or st.toggle("Show all models", key="all_components")
    show.table(tables.components if every else tables.leading_components, result, river, age)
    if steps.noted(blend_rules.blend_is_used, result, river, age):
        show.table(blend_rules.blend_rules, result, river, age)
    if (fold := controls.folded("What each model does", "model_descriptions")).open:
        with fold:
            show.table(tables.descriptions, result)
    lacking = [key for key in inventory.missing(result.dataset) if key in ("ages", "spawners", "smolts")]
    show.text(*(inventory.UNLOCKS[key] for key in lacking))
