"""Edit the goals by year, and the rules that raise an upper goal with the forecast."""

import streamlit as st

from forecast_core.data import goal_table
from forecast_core.data.dataset import Dataset
from forecast_core.topics.goals.sentences import other_than_todays
from pages.widgets import controls, show


def editor(dataset: Dataset, key: str) -> Dataset:
    """The data set as edited. Raises `InputError` for a row that cannot be read, which stays as typed."""
    show.text(
        "Goals by year. Each row holds from its year until the stock's next row, and an empty cell changes nothing.",
        "From next season, the goals above take over from those of past years. A rule adds a percentage of the",
        "river's preseason forecast to the upper goal: the named agency's, or Runcast's if that issued none.",
        "A percentage of 0 ends it.",
    )
    columns = {
        goal_table.STOCK: st.column_config.SelectboxColumn(options=[stock.name for stock in dataset.stocks]),
        goal_table.AGENCY: st.column_config.SelectboxColumn(options=goal_table.agencies(dataset)),
    } | {name: controls.number_column() for name in (goal_table.YEAR, *goal_table.NUMBERS)}
    table = st.data_editor(
        goal_table.editable(dataset),
        hide_index=True,
        column_config=columns,
        num_rows="dynamic",
        key=key,
        placeholder="",
    )
    edited = goal_table.apply(dataset, table)
    show.text(other_than_todays(edited))
    return edited
