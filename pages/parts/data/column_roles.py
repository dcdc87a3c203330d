"""The first rows of a table, with each column's role above them for the user to change."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from forecast_core.formatting import spans
from forecast_core.reading.plan import ColumnPlan, TablePlan
from pages.widgets import show

_AT_ONCE = 40  # columns


def editor(plans: Sequence[TablePlan], key: str) -> dict[str, str] | None:
    """Once the form is sent, the roles that were changed, by each column's address."""
    show.style("column_roles.css")
    parts = {
        _label(plan, start): (plan, plan.columns[start : start + _AT_ONCE])
        for plan in plans
        for start in range(0, len(plan.columns), _AT_ONCE)
    }
    chosen = st.selectbox("Table", list(parts), key=f"{key}_table") if len(parts) > 1 else next(iter(parts))
    plan, columns = parts[chosen]
    more = f"Scroll sideways for all {len(columns)} columns." if len(columns) > 5 else None
    show.text(
        _header(plan),
        more,
        "To change a role, pick one or type one, such as “return at age 2.4” or “daily catch of Wood”.",
    )
    with st.form(f"{key}_form", border=False):
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            roles = {
                column: _column(column, plan.menu, f"{key}_{plans.index(plan)}_{column.label}") for column in columns
            }
        if st.form_submit_button("Read with these roles", type="primary"):
            return {column.address: role for column, role in roles.items() if role and role != column.role}
    return None


def _header(plan: TablePlan) -> str:
    if plan.turned:
        return "The years run across, so each row of the sheet is shown as a column."
    if not plan.header_rows:
        return "There is no header row."
    return f"The header is {'rows' if plan.header_rows[1:] else 'row'} {spans(plan.header_rows)}."


def _label(plan: TablePlan, start: int) -> str:
    if len(plan.columns) <= _AT_ONCE:
        return plan.place
    return f"{plan.place}, columns {plan.columns[start].label} to {plan.columns[start : start + _AT_ONCE][-1].label}"


def _column(column: ColumnPlan, menu: Sequence[str], key: str) -> str | None:
    options = list(dict.fromkeys(filter(None, [column.role, *menu])))
    with st.container(width=max(130, min(60 + 7 * len(column.role), 240)), gap="xsmall"):
        role = st.selectbox(
            f"Column {column.label}",
            options,
            0 if column.role else None,
            key=key,
            placeholder="Choose",
            accept_new_options=True,
        )
        cells = "".join(f"<div>{escape(cell[:80]) or '&nbsp;'}</div>" for cell in column.cells)
        reason = escape(column.reason[:1].upper() + column.reason[1:])
        st.html(
            f'<div class="rc-column"><b title="{escape(column.header)}">{escape(column.header[:80]) or "&nbsp;"}</b>'
            f"{cells}<small>{reason}</small></div>"
        )
    return role
