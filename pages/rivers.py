"""One river: each age's models, their fits, and its history."""

import streamlit as st

from forecast_core import drivers, inventory, sentences
from forecast_core.figures import river as figures
from forecast_core.glossary import TERMS
from forecast_core.nodes import Node
from forecast_core.tables import river as tables
from pages.common import controls, frame, show

result = frame.forecast()

river = controls.choose("River", "river", {name: name for name in tables.forecast_rivers(result)}, width=320)
node = Node("river", river)
show.headline(sentences.run(result, node))
show.text(drivers.explanation(result, river), sentences.what_came(result, node))
show.table(tables.by_age, result, river)

if controls.tabs("part", {"models": "Models, age by age", "history": "Past runs and age mix"}) == "history":
    show.chart(figures.age_mix, result, river)
    show.table(tables.against_the_past, result, node)
else:
    ages = {age: age for age in tables.major_ages(result, river)}
    age = controls.choose("Age", "age", ages, tables.leading_age(result, river), buttons=True, help=TERMS["Age"])
    if models := figures.curved_models(result, river, age)[:3]:
        for column, model in zip(st.columns(len(models)), models, strict=True):
            with column:
                show.chart(figures.fitted_curve, result, river, age, model)
    show.table(tables.components, result, river, age)
    lacking = [key for key in inventory.missing(result.dataset) if key in ("ages", "spawners", "smolts")]
    show.text(*(inventory.UNLOCKS[key] for key in lacking))
