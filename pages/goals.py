"""Has a river met its goal, will it, what escapement yields most, and what would a proposal do?"""

import streamlit as st

from forecast_core.data.dataset import RETURN
from forecast_core.display.blocks import Heading, paragraph
from forecast_core.errors import InputError
from forecast_core.topics import goals, in_season, yields
from forecast_core.topics.what_if.numbers import without_changes
from forecast_core.topics.what_if.sentences import effect_of_change
from forecast_core.topics.yields import numbers, sentences
from pages.parts import goals as parts
from pages.state.view import current
from pages.widgets import controls, frame, proposal, show

view = current()
result, no_forecast = None, "These data have no returns to forecast from."
try:
    result = frame.forecast() if RETURN in view.dataset.measures else None
except InputError as error:  # a goal can be reviewed all the same
    no_forecast = str(error)

reviews = numbers.reviews(result or view.dataset, result.settings if result else view.settings)
if not reviews:
    show.headline(sentences.NO_ESCAPEMENTS)
    st.info("Add them on the Data page.")
    st.stop()

opening = st.container()
with st.container(horizontal=True, vertical_alignment="bottom"):
    review = parts.river(reviews)
    views = {"yield": "Escapement and yield", "above": "Fish above the goal"}
    season = "This season" if result and goals.numbers.has_daily_counts(result) else "Next season"
    views |= {"season": season, "proposal": "Try a proposal"} if result or view.settings.proposal else {}
    views |= {"rivers": "All rivers"} if len(reviews) > 1 else {}
    shown = controls.tabs("show", views, width="content")
with opening:
    show.blocks(yields.opening(review))

if shown == "yield":
    charts = list(yields.figures(review))
    for pair in filter(None, (charts[:2], charts[2:4])):
        for column, block in zip(st.columns(len(pair)), pair, strict=True):
            with column:
                show.blocks([block])
    show.blocks(yields.basis(review), yields.goals_of_the_day(review))
    parts.curve_choices(view, review)
    if review.curve and (fold := controls.folded("Parameters, and the overfishing profile", "parameters")).open:
        with fold:
            show.blocks(yields.parameters(review), charts[4:])
elif shown == "above":
    show.blocks(yields.above_goal(review), yields.goals_of_the_day(review))
elif shown == "rivers":
    show.blocks(yields.every_stock(tuple(reviews.values())))
elif not result:
    st.warning(show.plain(no_forecast))
    proposal.reset_button(view.settings)
elif shown == "season":
    show.blocks(in_season.goals_under_way(result), goals.chances(result), goals.record(result))
    if not list(goals.chances_by_river(result)):
        st.info("The chances of meeting a goal need a goal, and recent years with both a run and an escapement.")
else:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        proposal.draw(result, review.name)
        proposal.reset_button(view.settings)
    if review.proposal:
        effect = effect_of_change(result, without_changes(view.dataset, view.settings))
        show.blocks(
            yields.long_run(review), [Heading(f"The {result.year} season"), paragraph(effect)], goals.chances(result)
        )
    elif result.year >= review.season:
        show.text(f"Type or slide a new goal for {review.name}. Each river keeps its proposal, on every page.")
parts.download(reviews, review)
