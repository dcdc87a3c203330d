"""Edit the goals by year, and the rules that raise an upper goal with the forecast."""

import streamlit as st

from forecast_core.data import goal_table
from forecast_core.errors import InputError
from forecast_core.topics.goals.sentences import other_than_todays
from pages.state.view import View
from pages.widgets import controls, saving, show


def editor(view: View) -> None:
    dataset = edited = view.dataset
    show.text(
        "Goals by year. Each row holds from its year until the stock's next row, and an empty cell changes nothing.",
        "From next season, the goals above take over from those of past years. A rule adds a percentage of the",
        "river's preseason forecast to the upper goal: the named agency's, or Runcast's if that issued none.",
        "A percentage of 0 ends it. Enter a newly adopted goal here, from next season, and escapement and catch move",
        "with it as with a proposal. A goal edited above is taken to have held in every past year that has no row.",
    )
    columns = {
        goal_table.STOCK: st.column_config.SelectboxColumn(options=[stock.name for stock in dataset.stocks]),
        goal_table.AGENCY: st.column_config.SelectboxColumn(options=goal_table.agencies(dataset)),
    } | {name: controls.number_column() for name in (goal_table.YEAR, *goal_table.NUMBERS)}
    # Streamlit forgets a grid's edits once it leaves the page, so it is then drawn afresh from the rows as last typed.
    held = goal_table.editable(dataset)
    key = f"goal_history_{view.key}_{hash(held.to_csv())}"
    start, typed = st.session_state.get(f"{key}_kept", (held, held))
    start = start if key in st.session_state else typed.reset_index(drop=True)
    table = st.data_editor(start, hide_index=True, column_config=columns, num_rows="dynamic", key=key, placeholder="")
    st.session_state[f"{key}_kept"] = start, table
    with st.container():  # always there, so that the button is not rebuilt while it is being pressed
        try:
            edited = goal_table.apply(dataset, table)
        except InputError as error:
            st.error(show.plain(error))
        show.text(other_than_todays(edited))
    pressed = saving.apply_button("apply_goal_history", held, label="Apply goals by year")
    if pressed and edited != dataset and saving.save(view, edited):
        del st.session_state[f"{key}_kept"]
        st.rerun()
