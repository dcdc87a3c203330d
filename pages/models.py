"""Every model and method ranked on the same years, and the analyst's overrides."""

from functools import partial

import streamlit as st

from forecast_core.analysis import diagnostics, summary
from forecast_core.analysis.comparison import standings
from forecast_core.analysis.comparison.methods import each_method
from forecast_core.errors import InputError
from forecast_core.models import MODELS
from forecast_core.models.methods.best import MEMO_RULE
from forecast_core.notes import Kind
from forecast_core.present import provenance
from forecast_core.present.figures import models as figures
from forecast_core.present.glossary import TERMS
from forecast_core.present.sentences.models import forecast_in_use, leading_model
from forecast_core.present.tables import methods
from forecast_core.present.tables import models as tables
from pages.common import address, controls, frame, options, override_form, show, slow


def use_memo_rule() -> None:
    for name, value in {"method": "best", **MEMO_RULE}.items():
        address.put(name, value)


view = frame.current()
result = None
with st.container(key="alerts"):
    override_form.listing(view)
    try:
        result = view.forecast()
    except InputError as error:
        st.warning(show.plain(error))
    base = standings.baseline_forecast(view.dataset, view.settings)
    method_alerts = [note for note in result.alerts if note.kind != Kind.OVERRIDE] if result else []
    show.notes(dict.fromkeys([*method_alerts, *base.alerts]))

with st.container(horizontal=True, vertical_alignment="bottom"):
    stock = controls.choose("River", "river", {name: name for name in summary.forecast_rivers(base)}, width=240)
    ages = {age: age for age in summary.forecast_ages(base, stock)}
    age = controls.choose("Age", "age", ages, summary.leading_age(base, stock), help=TERMS["Age"], width=110)
    for name in ("best_measure", "best_years"):
        with st.container(width=200):
            options.draw(view, [name], "models_")
ranking = standings.standings(base, stock, age)
source = provenance.of_model_ranking(base)

show.headline(leading_model(ranking))
show.text(
    forecast_in_use(ranking, result),
    "With so many models and so few years, the leader owes something to luck.",
)
labels = {name: ranking.label(name) for name in ranking.with_forecast}
model = controls.choose("Model to draw", "model", labels, width=320)
show.text(MODELS[model].summary)
show.chart(figures.hindcasts, ranking, model, source=source)
show.table(tables.leaders, ranking, result, source=source)

if (fold := controls.folded("Every model, by every measure", "every_model")).open:
    with fold:
        for name in ranking.waiting:
            if MODELS[name].slow:
                work = partial(ranking.run_slow_model, name)
                slow.on_request(f"Run {MODELS[name].label} (slow)", f"run_{name}", work)
        show.table(tables.every_model, ranking, result, source=source)
if (fold := controls.folded("Residual diagnostics", "diagnostics")).open:
    with fold:
        if diagnostics.enough(ranking.record(model)):
            show.table(tables.error_checks, ranking, model, source=source)
            for column, draw in zip(st.columns(2), (figures.errors_by_size, figures.autocorrelation), strict=True):
                with column:
                    show.chart(draw, ranking, model, source=source)
        else:
            show.text(f"Diagnostics need {diagnostics.FEWEST} hindcasts whose errors vary.")
if (fold := controls.folded("Override this river and age", "override")).open:
    with fold:
        override_form.form(view, ranking)
if (fold := controls.folded("Model settings", "model_settings")).open:
    with fold:
        tip = "Forecast with the models whose MPE over five years is nearest zero, averaging those within one point."
        st.button("Use the Kenai memo's rule", on_click=use_memo_rule, help=tip)
        with st.container(width=420):
            general = ["log_point", "mean_years", "covariates", "odd_even", "covariate_scale", "error_ratio"]
            options.draw(view, ["best_margin", "first_brood", *general], "models_")

show.table(methods.comparison, result or base, each_method(result or base), source=view.dataset)
