"""Every model and method ranked on the same years, and the analyst's overrides."""

from functools import partial

import streamlit as st

from forecast_core.engine import summary
from forecast_core.errors import InputError
from forecast_core.models import MODELS
from forecast_core.models.methods.best import MEMO_RULE
from forecast_core.topics import hindcasts, models
from forecast_core.topics.models.numbers import baseline_alerts, baseline_forecast, settings_that_matter, standings
from pages.state import address
from pages.state.view import current
from pages.widgets import controls, options, overrides, river_choice, show


def use_inferred_rule() -> None:
    for name, value in {"method": "best", **MEMO_RULE}.items():
        address.put(name, value)


view = current()
result = None
with st.container(key="alerts"):
    overrides.listing(view)
    try:
        result = view.forecast()
    except InputError as error:
        st.warning(show.plain(error))
    base = baseline_forecast(result.dataset if result else view.dataset, view.settings)
    method_alerts = overrides.unlisted(result) if result else []
    show.notes(dict.fromkeys([*method_alerts, *baseline_alerts(base)]))

with st.container(horizontal=True, vertical_alignment="bottom"):
    stock = river_choice.river(summary.forecast_rivers(base), base.year, width=240)
    in_use = result if result and stock in summary.forecast_rivers(result) else base
    leading_age = summary.leading_age(in_use, stock)
    age = river_choice.age(summary.forecast_ages(base, stock), leading_age, width=110)
ranking = standings(base, stock, age)

show.blocks(models.overview(ranking, result))
with st.container(horizontal=True, vertical_alignment="bottom"):
    offered = ranking.on_offer(*ranking.weights_in(result), address.choices().get("model", ""))
    names = ranking.with_forecast if st.session_state.get("all_models") else offered
    labels = {name: ranking.label(name) for name in names}
    model = controls.choose("Model to draw", "model", labels, width=320)
    if len(offered) < len(ranking.with_forecast):
        st.toggle("All models", key="all_models", help="Offer every model in this page's menus.")
show.blocks(models.one_model(ranking, model))
with st.container(horizontal=True, vertical_alignment="bottom"):
    for name, width in (("best_measure", 300), ("best_years", 220)):
        with st.container(width=width):
            options.draw(view, [name], "models_")
show.blocks(models.leaders(ranking, result))

if (fold := controls.folded("Every model, by every measure", "every_model")).open:
    with fold:
        for name in ranking.waiting:
            if MODELS[name].slow:
                work = partial(ranking.run_slow_model, name)
                controls.on_request(f"Run {MODELS[name].label} (slow)", f"run_{name}", work)
        show.blocks(models.every_model(ranking, result))
if (fold := controls.folded("Checks on its errors", "diagnostics")).open:
    with fold:
        show.blocks(models.error_checks(ranking, model))
        for column, block in zip(st.columns(2), models.error_charts(ranking, model), strict=False):
            with column:
                show.blocks([block])
if (fold := controls.folded("Override this river and age", "override")).open:
    with fold:
        overrides.form(view, ranking, names)
if (fold := controls.folded("Model settings", "model_settings")).open:
    with fold:
        tip = (
            "The 2013 Kenai memo states no rule. This one was inferred from the forecasts that it chose: the models "
            "with the least bias over five years, averaging those within one point."
        )
        st.button("Use the rule inferred for Kenai", on_click=use_inferred_rule, help=tip)
        with st.container(width=420):
            options.draw(view, settings_that_matter(base, view.settings.method), "models_")

show.blocks(hindcasts.other_methods(result or base, source=view.dataset))
