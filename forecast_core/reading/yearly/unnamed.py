"""Columns whose headers are not the name of a measure: rivers, covariates, or nothing at all."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import replace

from forecast_core.data.dataset import ALL_STOCKS
from forecast_core.errors import InputError
from forecast_core.notes import Kind
from forecast_core.reading.questions import MEASURE, RETURNS, ask
from forecast_core.reading.recognise import headers, stocks
from forecast_core.reading.recognise.columns import rivers_beside_weather
from forecast_core.reading.recognise.headers import FISH_ROLES, Role
from forecast_core.reading.recognise.note_collector import quoted
from forecast_core.reading.recognise.table import Column, Table
from forecast_core.reading.recognise.units import adds_up
from forecast_core.reading.yearly.series import Series, subject_of

_SIZES_OR_PARTS = rf"^(small|large)( salmon)?$|^{headers.PARTS}$"
_DAY_OR_WEEK = r"(d|day|doy|x|wk?|week)? ?\d+"


def name_the_unnamed(table: Table, plan: list[Series], loose: list[Column], long: bool) -> list[Series]:
    """The series of a table in which no header names the return."""
    unknown = [series for series in plan if series.role == Role.UNKNOWN]
    named, roles = [series for series in plan if series not in unknown], {series.role for series in plan}
    fish = [series.columns[0] for series in plan if series.role in FISH_ROLES]
    if long:
        unnamed = loose[:1] or ([unknown[0].columns[0]] if len(unknown) == 1 and not fish else [])
        if unknown[1:] and not fish and not table.having(Role.STOCK, Role.VALUE, Role.DERIVED):
            table.note("Each column was read as a stock.")
            role = subject_of(table)
            return named + [replace(series, role=role, stock=stocks.tidy(series.name)) for series in unknown]
        if not unnamed and not fish:
            could = [*(column.name for column in table.having(Role.DERIVED)), *(series.name for series in plan)]
            raise ask(f"{table.place()}: no header names the counts.", RETURNS, could)
        rest = [series for series in plan if series.columns[0] not in unnamed]
        return rest + [Series.of(column, subject_of(table)) for column in unnamed]
    if {Role.SPAWNERS, Role.HARVEST} <= roles and loose and adds_up(table, fish, loose[0]):
        loose[0].reason = "it is spawners plus catch"
        return [*plan, Series.of(loose[0], Role.RETURN)]
    answer = table.answers.get(MEASURE.key)
    predictors = roles & {Role.COVARIATE, Role.PREDICTOR, Role.TEMPERATURE}
    headerless = not any(column.header for column in table.columns)
    could = [series.name for series in plan if series.role in (Role.UNKNOWN, Role.HARVEST, Role.SPAWNERS)]
    could += [column.name for column in loose]
    if headerless and len(could) == 1 and not answer:
        raise ask(f"{table.place()} has no header row, so nothing says what its columns hold.", MEASURE)
    if headerless and len(could) > 1:
        raise ask(f"{table.place()} has no header row, so nothing says what its columns hold.", RETURNS, could)
    if table.alone and not answer and predictors and roles & {Role.HARVEST} and Role.SPAWNERS not in roles:
        raise ask(f"{table.place()}: there are predictors, but no header names the return.", RETURNS, could)
    if not fish and len(loose) == 1 and headers.words(loose[0].header) in ("est", "estimate") and not answer:
        said = table.subjects & set(FISH_ROLES)
        if len(said) == 1 or (not table.subjects and not unknown and table.having(Role.DERIVED)):
            role, loose[0].reason = next(iter(said), Role.RETURN), "it is the table's one estimate"
            report = table.note if said else table.warn
            report(f"'{loose[0].name}' was read as {role}.", kind=Kind.ASSUMPTION, question=MEASURE)
            return [*plan, Series.of(loose[0], role)]
    rivers = [] if table.having(Role.STOCK, Role.DISTRICT) else rivers_beside_weather(table)
    if predictors and not fish and (rivers or len(loose) == 1):
        if answer in FISH_ROLES or (len(table.subjects) == 1 and table.subjects < set(FISH_ROLES)):
            predictors, unknown = set(), [series for series in unknown if series.columns[0] in rivers and not loose]
            named = [replace(series, stock=ALL_STOCKS * bool(unknown)) for series in plan if series not in unknown]
        elif table.alone and rivers:
            text = f"Nothing says that the numbers in {quoted(column.name for column in rivers)} are fish."
            table.warn(f"{text} They were kept as covariates.", kind=Kind.ASSUMPTION, question=MEASURE)
    if fish or predictors:
        table.leave_out(loose, "the header does not say of what")
        return plan
    if not unknown and not loose:
        return plan
    candidates = [series.columns[0] for series in unknown] or loose[:1]
    role = Role(answer) if answer and (table.alone or len(table.subjects) != 1) else _from_context(table, candidates)
    for column in candidates:
        column.reason = "as told" if answer else "going by the title, the name or the numbers"
    if role in (Role.COVARIATE, Role.TEMPERATURE):
        about = table.sheet.name if stocks.from_text(table.sheet.name) else table.contexts[2]
        return named + [
            replace(Series.of(column, role), name=column.name if unknown else about) for column in candidates
        ]
    by_river = unknown and not table.having(Role.STOCK) and not headerless
    if by_river and sum(bool(re.fullmatch(_DAY_OR_WEEK, headers.words(column.header))) for column in candidates) > 9:
        raise InputError(f"{table.place()}: the columns seem to be days or weeks. Give each a row, with its date.")
    if by_river and (parts := [c.name for c in candidates if re.search(_SIZES_OR_PARTS, headers.words(c.name))]):
        table.warn(f"{quoted(parts)} may be parts of one stock, but each was read as a stock.", kind=Kind.ASSUMPTION)
    table.note(f"{'Each column was read as a stock, and its' if by_river else 'The'} numbers were read as {role}.")
    return named + [
        replace(Series.of(column, role), stock=stocks.tidy(column.name) if by_river else "") for column in candidates
    ]


def _from_context(table: Table, columns: list[Column]) -> Role:
    values = [value for column in columns for value in table.peek(column) if not math.isnan(value)]
    said = table.subjects
    if said == {Role.TEMPERATURE}:
        return Role.TEMPERATURE
    about = any(re.search(r"covariate|predictor|environ|indices", headers.words(text)) for text in table.contexts)
    if (about and not said & set(FISH_ROLES)) or sum(value < 0 for value in values) > 0.15 * len(values):
        return Role.COVARIATE
    if len(said) == 1 and (said != {Role.ISSUED} or not stocks.from_text(table.sheet.name or table.contexts[2])):
        return next(iter(said))
    raise ask(f"{table.place()}: nothing says what is in {quoted((column.name for column in columns), 5)}.", MEASURE)


def stocks_in_headers(table: Table, plan: list[Series]) -> list[Series]:
    """The series with the stocks that their headers name, as in `Kvichak escapement`."""
    fish = [series for series in plan if series.role in FISH_ROLES and series.role != Role.ISSUED and not series.stock]
    parts = [series for series in fish if re.search(headers.PARTS, headers.words(series.name))]
    names = {series: "" if series in parts else stocks.from_text(series.name) for series in fish}
    bare = [series for series in fish if not names[series]]
    if max(Counter(series.role for series in fish if names[series]).values(), default=0) < 2:
        return plan
    if not all("total" in series.name.lower() and series.role in {f.role for f in fish if names[f]} for series in bare):
        return plan
    table.note(f"Stocks were named from the headers: {quoted(filter(None, names.values()))}.")
    return [replace(series, stock=names.get(series, series.stock)) for series in plan if series not in bare]
