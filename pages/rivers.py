"""One river: each age's models and their fits, an override, and its history."""

import streamlit as st

from forecast_core.engine import summary
from forecast_core.topics import rivers
from forecast_core.topics.models.numbers import baseline_forecast, standings
from forecast_core.topics.rivers.numbers import ages_on_offer, has_ages
from pages.state import address
from pages.state.view import current
from pages.widgets import controls, frame, overrides, river_choice, show

MOST_MODELS = 15  # in a table, before the rest wait behind a switch

result = frame.forecast()

river = river_choice.river(summary.forecast_rivers(result), result.year)
show.blocks(rivers.overview(result, river))

by_age = has_ages(result, river)
parts = ("Models, age by age", "Past runs and age mix") if by_age else ("Models", "Past runs")
if controls.tabs("part", dict(zip(("models", "history"), parts, strict=True))) == "history":
    show.blocks(rivers.past_runs(result, river))
else:
    age = river_choice.age(
        ages_on_offer(result, river, address.choices().get("age")), summary.leading_age(result, river), buttons=True
    )
    if (fold := controls.folded("Override this river and age" if by_age else "Override this river", "override")).open:
        with fold:
            view = current()
            ranking = standings(baseline_forecast(result.dataset, view.settings), river, age)
            overrides.form(view, ranking, ranking.on_offer(*ranking.weights_in(result)))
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
