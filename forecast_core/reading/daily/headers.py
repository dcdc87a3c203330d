"""What the headers of a table of daily counts say, beyond what they would say in any table."""

from __future__ import annotations

import re
from typing import NamedTuple

from forecast_core.cache import cached_by_text
from forecast_core.reading.recognise import cells, headers
from forecast_core.reading.recognise.headers import Role

DATING = (Role.DATE, Role.DAY, Role.DAY_OF_YEAR)
NAMING = (Role.STOCK, Role.DISTRICT)
RIVER = r"(list)?(river|riversystem|system|stream|stock|weir|tower|site)s?(name)?"
IN_RIVER = r".*inriver.*"  # fish past the district, which will be counted later as escapement
# Columns whose rows are never parts of one count.
SERIES = r"(count|counting|sampling|project)?(gear|method)(type)?|projecttype|(passage)?dir(ection)?|maturity|lifestage"
DATE = r"(fish)?(count|sample|survey|obs(ervation)?|catch|run)?date(time)?|timestamp|week(end|start|beginn)(ing)?"

# Matched against the whole header with its spaces taken out.
_WHOLE = {
    Role.YEAR: r"(run|return|count|sample)?(year|yr)|season",
    Role.MONTH: r"month|mon?",
    Role.DAY: r"day|dayofmonth|monthday|daymonth|mmdd",
    Role.DAY_OF_YEAR: r"doy|dayof(the)?year|(julian|ordinal)(day|date)?|jday|jdate|yday|yearday",
    Role.DATE: DATE,
    Role.DISTRICT: r"(fishing)?(districts?|dist)(name)?",
    Role.STOCK: rf"{RIVER}|name|((count)?location|place|area|project|dam)(name)?",
    Role.SPECIES: r"species(name|code|id)?|spp?|commonname",
    Role.PART: r"(count|start)?(hour|hr|time)(ofday|ending)?|(river)?bank|shift|ladder|sex|stratum",
    Role.RETURN: rf"(total|cumulative|daily|inshore)?run(todate)?|{IN_RIVER}",
}
_SPECIES = {
    "Sockeye": r"sock(eye)?|reds?",
    "Chinook": r"chin(ook)?|kings?",
    "Coho": r"coho|silvers?",
    "Chum": r"chums?",
    "Pink": r"pinks?",
    "Steelhead": r"steelhead|stlhd|sthd",
    "Atlantic": r"atlantic",
    "Shad": r"shad",
}
_CODES = {"SK": "Sockeye", "CK": "Chinook", "CN": "Chinook", "CO": "Coho", "CM": "Chum", "PK": "Pink"}
_MEASURES = {
    Role.HARVEST: r"catch|harvest",
    Role.SPAWNERS: r"escapement|escap|esc|passage|spawners",
    Role.INDEX: r"test|moller|cpue",
}
_DAILY, _CUMULATIVE = r"daily|today", r"cumulative|cumul|cumm|cume|cum|accumulated|running|ytd|date"
_COUNTING = r"counts?|fish|number|num|salmon|adults?"
_FILLER = r"total|of|to|in|no|x|season|commercial|fishery|port|index|estimate|weir|sonar|thousands|millions|1?000|s"
_KNOWN = "|".join([*_MEASURES.values(), *_SPECIES.values(), _DAILY, _CUMULATIVE, _COUNTING, _FILLER])


class CountHeader(NamedTuple):
    role: Role  # VALUE where it says only "count"
    cumulative: bool | None
    total: bool  # "total" may mean the season so far, or the whole of one day
    year: int | None
    species: str
    rest: str  # the words that are not about counting, which may name a place
    counts: bool  # whether any word speaks of a count


def says(pattern: str, header: str) -> bool:
    return bool(re.fullmatch(pattern, headers.words(header).replace(" ", "")))


@cached_by_text
def role(header: str) -> Role | None:
    """The role of a column that holds no count, if its header names one."""
    words = headers.words(header).split()
    dated = Role.DATE if "date" in words and "to" not in words and len(words) <= 4 else None
    return next((role for role, pattern in _WHOLE.items() if says(pattern, header)), dated)


@cached_by_text
def count(header: str) -> CountHeader:
    header = str(cells.year(header) or _CODES.get(header, header))
    words = [part for word in headers.words(header).split() for part in _split(word)]

    def found(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    year = next(filter(None, map(cells.year, words)), None)
    roles = [role for role, pattern in _MEASURES.items() if found(pattern)]
    roles = roles or [Role.INDEX] * found("index")
    species = [name for name, pattern in _SPECIES.items() if found(pattern)]
    cumulative = False if found(_DAILY) else True if found(_CUMULATIVE) else None
    rest = [word for word in words if not re.fullmatch(_KNOWN, word) and word != str(year)]
    if "%" in header or roles[1:] or species[1:]:
        rest.append("derived")
    counts = bool(roles or species or year or cumulative is not None or found(_COUNTING))
    role = roles[0] if roles else Role.VALUE
    return CountHeader(role, cumulative, found("total"), year, "".join(species[:1]), " ".join(rest), counts)


def species(cell: str) -> str:
    """One spelling for each species. A run of one, such as `Chinook - Early Run`, keeps its own."""
    said = count(cell)
    return said.species if said.species and not said.rest else cell.title()


def _split(word: str) -> list[str]:
    """FISHCOUNT is two words."""
    if not 7 <= len(word) <= 24 or re.fullmatch(_KNOWN, word):
        return [word]
    halves = ([word[:cut], word[cut:]] for cut in range(3, len(word) - 2))
    return next((pair for pair in halves if all(re.fullmatch(_KNOWN, half) for half in pair)), [word])
