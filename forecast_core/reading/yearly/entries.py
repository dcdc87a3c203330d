"""Plan a yearly table of any layout, and carry the plan out. No role changes once the plan is made."""

from __future__ import annotations

from forecast_core.reading.recognise import roles, units
from forecast_core.reading.recognise.headers import YEAR_ROLES
from forecast_core.reading.recognise.table import Table, Value
from forecast_core.reading.yearly import age_shares, goals, long_format, monthly, one_season, rows, totals, year_rows
from forecast_core.reading.yearly.plan import Plan


def planned(table: Table) -> Plan:
    """Refuses a role that the user gave and that the plan cannot obey."""
    if table.refusal:
        raise table.refusal
    for column in table.columns:
        if column.given and (column.given.cumulative is not None or column.given.year):
            raise roles.refusal(f"{table.place((), column)}: '{column.given.text}' needs a column of dates.")
    if long_format.recognises(table):
        plan = long_format.proposed(table)
    elif table.one_season:
        plan = one_season.proposed(table)
    elif monthly.recognises(table):
        plan = monthly.proposed(table)
    else:
        plan = year_rows.proposed(table) if table.having(*YEAR_ROLES) else goals.proposed(table)
    if plan.dates:
        age_shares.propose_shares(plan)
    if not plan.exact:
        plan.sizes = units.sizes(table, plan.entries)
        plan.degrees = plan.degrees or units.degrees(table, plan.entries)
    if plan.dates:
        totals.propose_cover(plan)
    table.complete_plan()
    return plan


def values(plan: Plan) -> list[Value]:
    found = [value for value in plan.numbers if value not in plan.false_totals]
    if plan.dates:
        found = totals.reconciled(plan, age_shares.as_fish(plan, found))
        found = age_shares.given_ages(plan.table, found)
    if plan.long:
        rows.warn_of_gaps(plan.table, found)
    return found
