"""One river: each age's models, their fits, and its history."""

import streamlit as st

from forecast_core.engine import summary
from forecast_core.topics import rivers
from pages.widgets import controls, frame, river_choice, show

MOST_MODELS = 15  # in a table, before the rest wait behind a switch

result = frame.forecast()

river = river_choice.river(summary.forecast_rivers(result), result.year)
show.blocks(rivers.overview(result, river))

if controls.tabs("part", {"models": "Models, age by age", "history": "Past runs and age mix"}) == "history":
    show.blocks(rivers.past_runs(result, river))
else:
    age = river_choice.age(summary.major_ages(result, river), summary.leading_age(result, river), buttons=True)
    charts = list(rivers.fits(result, river, age))
    for column, block in zip(st.columns(len(charts)), charts, strict=True):
        with column:
            show.blocks([block])
    every_model = len(result.method.models) <= MOST_MODELS or st.toggle("Show all models", key="all_components")
    show.blocks(rivers.models_at_age(result, river, age, every_model))
    if (fold := controls.folded("What each model does", "model_descriptions")).open:
        with fold:
            show.blocks(rivers.model_descriptions(result))
    show.blocks(rivers.models_lacking_data(result))
