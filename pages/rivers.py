"""One river: each age's models, their fits, and its history."""

import streamlit as st

from forecast_core.data.hierarchy import Aggregate
from forecast_core.engine import summary
from forecast_core.topics.inventory.sentences import UNLOCKS, missing
from forecast_core.topics.rivers.exhibits import (
    against_the_past,
    age_hindcasts,
    age_mix,
    ages_table,
    blend_is_used,
    blend_rules,
    components,
    descriptions,
    fitted_curve,
    leading_components,
)
from forecast_core.topics.rivers.numbers import models_with_curves
from forecast_core.topics.rivers.sentences import river_explanation
from forecast_core.topics.run.sentences import run_headline, what_came
from pages.widgets import controls, frame, river_choice, show

MOST_MODELS = 15  # in a table, before the rest wait behind a switch

result = frame.forecast()

river = river_choice.river(summary.forecast_rivers(result), result.year)
aggregate = Aggregate("river", river)
show.headline(run_headline(result, aggregate))
show.text(river_explanation(result, river), what_came(result, aggregate))
show.table(ages_table, result, river)

if controls.tabs("part", {"models": "Models, age by age", "history": "Past runs and age mix"}) == "history":
    show.chart(age_mix, result, river)
    show.table(against_the_past, result, aggregate)
else:
    leading_age = summary.leading_age(result, river)
    age = river_choice.age(summary.major_ages(result, river), leading_age, buttons=True)
    if models := models_with_curves(result, river, age)[:3]:
        for column, model in zip(st.columns(len(models)), models, strict=True):
            with column:
                show.chart(fitted_curve, result, river, age, model)
    else:
        show.chart(age_hindcasts, result, river, age)
    every = len(result.method.models) <= MOST_MODELS or st.toggle("Show all models", key="all_components")
    show.table(components if every else leading_components, result, river, age)
    if blend_is_used(result, river, age):
        show.table(blend_rules, result, river, age)
    if (fold := controls.folded("What each model does", "model_descriptions")).open:
        with fold:
            show.table(descriptions, result)
    lacking = [key for key in missing(result.dataset) if key in ("ages", "spawners", "smolts")]
    show.text(*(UNLOCKS[key] for key in lacking))
