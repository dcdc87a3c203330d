"""What a column holds, going by the names that salmon biologists give to columns."""

import calendar
import re
import unicodedata
from enum import StrEnum, auto

from forecast_core.cache import cached_by_text


class Role(StrEnum):
    BROOD_YEAR = "brood"
    RETURN_YEAR = "return year"
    SEA_YEAR = "outmigration"
    YEAR = auto()
    DATE = auto()
    MONTH = auto()
    STOCK = auto()
    DISTRICT = auto()
    SIDE = auto()
    SPECIES = auto()
    AGE = auto()  # a column of ages, in a long table
    FRESH_AGE = auto()
    OCEAN_AGE = auto()
    KIND = auto()  # a column that says what each row counts
    FORECASTER = auto()
    RETURN = auto()
    RECRUITS = auto()
    SPAWNERS = auto()
    SMOLTS = auto()
    HARVEST = auto()
    JACKS = auto()
    ISSUED = auto()
    TEMPERATURE = auto()
    TOTAL = auto()
    VALUE = auto()  # numbers, of something that the header does not name
    ABUNDANCE = auto()  # ForecastR's Average_ columns
    PREDICTOR = auto()  # ForecastR's Cov_ and Pred_ columns
    COVARIATE = auto()
    RUN_CV = auto()
    ESCAPEMENT_CV = auto()
    HARVEST_CV = auto()
    AGE_SAMPLE = auto()
    GOAL = auto()
    WEIGHT = "mean weight"
    DAY = auto()
    DAY_OF_YEAR = auto()
    PART = auto()  # an hour or a bank: rows that it tells apart add up to the day's count
    INDEX = auto()  # of a test fishery
    DERIVED = auto()  # worked out from other columns
    LABEL = auto()  # row numbers, codes and comments
    UNKNOWN = auto()


YEAR_ROLES = (Role.BROOD_YEAR, Role.RETURN_YEAR, Role.SEA_YEAR, Role.YEAR)
FISH_ROLES = (Role.RETURN, Role.RECRUITS, Role.SPAWNERS, Role.SMOLTS, Role.HARVEST, Role.ISSUED)
DAILY_COUNTS = (Role.SPAWNERS, Role.HARVEST, Role.INDEX, Role.VALUE)
UNIT_WORDS = r"\b(in |x ?)?(thousands?|millions?|mln|1 ?000( ?000)?( ?s)?|000 ?s?)\b|\b(of )?fish\b"
NOT_FISH = r"lbs?|pounds|kg|kilograms|tonnes|tons|biomass|dollars|usd|ex ?vessel"
# Words for a part of a catch or an escapement.
PARTS = (
    r"\b(comm\w*|cf|ot|sport|rec\w*|subs\w*|personal|pu|use|troll|seine|gill ?net|drift|set ?net|net|marine|ocean|"
    r"terminal|inshore|in ?river|us|can\w*|tribal|test|other|wild|hatchery|natural|(fe)?males?|adults?|jacks?|"
    r"effective|efs|weir|sonar|tower|aerial|index|peak)\b"
)
# `Upper Station` is a place.
_BOUND = (
    r"(?<=. )(lower|upper)|(lower|upper)(?=$| (\d|\w{1,3}\b|bound|limit|c[or][ne][fd]|qua|perc|range|est|value|total|"
    r"return|recruit|escap|spawn|smolt|harvest|catch|count|abund|forecast|pre))"
)
_YR = "(years?|yrs?|y)"

# Matched against the whole header with its spaces taken out, since BROODYEAR has none to go by.
_WHOLE = {
    Role.LABEL: r"|x|unnamed\d*|row(names?|num(ber)?)?|no|id|obs|index|notes?|comments?|remarks?|sources?|"
    rf"forecasting{_YR}|stockabundance|station|lat(itude)?|lon(g|gitude)?|elevation|.*attributes",
    Role.BROOD_YEAR: rf"(brood|brd|br|b|parent(al)?|spawn(ing|er)?|cohort){_YR}(by)?|brood|cohort|yearclass|{_YR}brood",
    Role.RETURN_YEAR: rf"(adult)?(return|ret|rtn|rt|run|r|calendar|cal|catch|harvest|fishing|esc(apement)?){_YR}(ry)?|"
    rf"{_YR}(of)?(return|run)|(forecast|fcast){_YR}",
    Role.SEA_YEAR: rf"(smolt)?((out|e)?migration|outmig|smolt|(ocean|sea|marine)?entry|ocean|juv(enile)?|j|oe){_YR}|"
    rf"release{_YR}|{_YR}of((out|e)?migration|(ocean|sea|marine)entry)",
    Role.YEAR: r"(sample|survey)?(years?|yrs?)([a-f]|oravg|oraverage)?|season|annee|ano|jahr",
    Role.DATE: r"date|time|yearmonth|yyyymm",
    Role.MONTH: r"month|mon?|mm",
    Role.STOCK: r"(production|list)?(stock|stk|river|riversystem|system|stream|population|pop|cu|conservationunit|"
    r"lake|watershed|tributary|basin|site|location)s?(name|nm|id|code|no|num)?|name|runname|"
    r"(management|mgmt|model|reporting|fishery|salmon|fish)(stock|unit|group)(name)?",
    Role.DISTRICT: r"(fishing)?(district|dist|region|subregion|area)(name)?",
    Role.SIDE: r"side",
    Role.SPECIES: r"(stock)?species(name)?",
    Role.FRESH_AGE: r"(fw|fresh(water)?|river|lake|smolt)(age|a|years)|age(fw|fresh(water)?)|fw",
    Role.OCEAN_AGE: r"(o|oc|ocean|sw|salt(water)?|sea|marine)(age|a|years|winters)|age(ocean|sw|salt(water)?|sea)",
    Role.AGE: r"(total|tot|euro(pean)?|gr|gilbertrich|fish)?ages?(class|group|code|atreturn|total|gr|euro(pean)?)?",
    Role.KIND: r"(list|data|count|estimate|value|record)?(measure|type|variable|metric|parameter|quantity|series)",
    Role.FORECASTER: r"agency|forecaster|issuedby",
    Role.ABUNDANCE: r"average(escapement|terminalrun|production|run)",
    Role.ESCAPEMENT_CV: r"cv(e|s|esc.*|spawn.*)|(e|s|esc.*|spawn.*)cv",
    Role.HARVEST_CV: r"cv(h|c|harv.*|catch)|(h|c|harv.*|catch)cv",
    Role.RUN_CV: r"cv(n|r|(terminal|total)?run|returns?|production)|(n|r|(terminal|total)?run|returns?)cv",
    Role.AGE_SAMPLE: r"efn|ess|neff|(effective|age)?samples?(size|n)?[a-f]?|n(aged|samples?)|numberaged",
    Role.TOTAL: r"(grand|sumof|row)?(totals?|tot|sum|all)(all)?(ages|stocks|rivers)?[a-f]?",
    Role.WEIGHT: r"(mean|average|avg)(weight|wt)(in)?(lbs?|pounds)",
    Role.RETURN: r"actuals?|observed|postseason|nhat|(total)?pre(harvest|fishery|fishing)(abundance|run|size)*",
    Role.VALUE: r"(total)?(values?|counts?|numbers?|num|n|est(imates?)?|amount|adults)(of)?",
}
# Searched for among the header's words, in this order.
_WITHIN = {
    Role.PREDICTOR: r"^(cov|pred) (?!run$|return$)",
    Role.GOAL: r"goal|\b(seg|beg|oeg|objectives?|targets?|requirements?)\b",
    Role.TEMPERATURE: r"temp(erature)?s?\b|\btavg\b|\bdeg(rees)? ?[cf]\b|celsius|fahrenheit",
    Role.COVARIATE: r"cpue|per unit|\b(sst|isti|pdo|npgo|enso|oni|mei|npi|alpi|soi|flow|discharge|precip\w*|rain\w*|"
    r"pre ?spawn\w*|upwelling|salinity|anom\w*|fry|alevins?|releases?|length|weight|wt|survival|timing|effort)\b",
    Role.DERIVED: r"\b(r ?s|rps|per|ratios?|rates?|ln|log\d*|yield|ranks?|errors?|m?ape|resid\w*|se|sd|cv|var|variance|"
    rf"ci|{_BOUND}|[lu]c[il]|percent(age)?|pct|prop(ortion)?|diff(erence)?|predicted|fitted|cumulative|"
    r"exploit\w*|er|productivity|mean|average|avg|median|allowable|harvestable)\b|"
    r"^(forecast|project|expect)(ed)? (harvest|catch|esc)",
    Role.LABEL: r"\b(id|code|flag|quality|method|exclude|status|date|day|jdate|type|label|ex ?vessel)\b|"
    rf"(harvest|catch|land|run|return|escap).*\b({NOT_FISH})\b|\b({NOT_FISH})\b.*(harvest|catch|caught|land)|"
    r"nominal catch t$",
    Role.ISSUED: r"forecast|preseason|\b(issued|fcst|fcast|outlook)\b",
    Role.JACKS: r"^(?!.*\b(no|non|without|with|excl\w*|incl\w*|less|minus|plus|adults?)\b).*\bjacks?\b",
    Role.SMOLTS: r"smolt|(out|e)migra(nts?|tion)|^sm( \d)?$",
    Role.RECRUITS: r"recruit|\brecs?\b|brood ?(year |yr )?(returns?|total)|^r$",
    Role.RETURN: r"(catch|harvest) (and |plus )?esc|esc\w* (and |plus )?(catch|harvest)",
    Role.SPAWNERS: r"spawn|escap|escp|\b(esc|efs|spwn\w*)\b|^(s|sp|spn|e|totalesc)( obs| hat)?$",
    Role.HARVEST: r"harvest|catch|landings|\bharv\b|^[hc]( hat)?$",
}
_RETURN = r"return|\b(total|tot|terminal|inshore)?runs?(size)?\b|\b(ret|rtn|t?rtrn|abundance|production)\b"
_MONTHS = {
    name.lower(): number
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(names)
    if name
} | {"sept": 9}


def words(text: str) -> str:
    """Lower-case words with one space between, however they were joined: AgeClass_1 is `age class 1`."""
    text = "".join(
        character for character in unicodedata.normalize("NFKD", text[:300]) if not unicodedata.combining(character)
    )
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text.lower()))


@cached_by_text
def role(header: str) -> Role:
    if re.search(r"°\s*[cf]\b", header, re.I) and not re.match(r"(cov|pred)_", header, re.I):
        return Role.TEMPERATURE
    if re.search(r"(returns?|recruits?|smolts?|\br) ?/ ?(spawn|esc|smolt|s\b)", header, re.I):
        return Role.DERIVED
    header = re.sub(r", ?m?t$", " tonnes", header)
    said = " ".join(re.sub(UNIT_WORDS, " ", words(header)).split())
    if not said and header.strip(" #._"):
        return Role.VALUE if words(header) else Role.DERIVED
    for found, pattern in _WHOLE.items():
        if re.fullmatch(pattern, said.replace(" ", "")):
            return found
    if re.search(r"\blag(ged)?\b", said) and not re.search(_WITHIN[Role.PREDICTOR], said):
        return Role.TEMPERATURE if re.search(_WITHIN[Role.TEMPERATURE], said) else Role.COVARIATE
    for found, pattern in _WITHIN.items():
        if re.search(pattern, said) or (found == Role.DERIVED and "%" in header):
            return found
    return Role.UNKNOWN if not re.search(_RETURN, said) else Role.COVARIATE if lag(header) else Role.RETURN


def lag(header: str) -> int:
    """How many years before its row a count was made, going by a header such as `Jacks (t-1)`."""
    if found := re.search(r"(?<![a-z])t ?[-−] ?(\d)\b", header, re.I):
        return int(found[1])
    return int(bool(re.search(r"\b(prev(ious)?|prior|last) (year|yr)", words(header))))


def kind(cell: str) -> Role:
    """What a row counts, going by its cell in a column such as 'Type'."""
    said = words(cell)
    if re.fullmatch(r"adults?|(actual|observed|estimated?|final|preliminary|post ?season)( run| returns?)?", said):
        return Role.RETURN
    if re.fullmatch(r"(predict(ed|ions?)|projected|expected)( run| returns?)?", said):
        return Role.ISSUED
    return Role.RETURN if role(cell) == Role.TOTAL else role(cell)


def month(text: str) -> int | None:
    return _MONTHS.get(text.lower().rstrip("."))


def subjects(text: str) -> set[Role]:
    """What a title, or the name of a sheet or file, says that its table counts."""
    said = re.sub(r"\b(brood|return|run|smolt|outmigration) (years?|yrs?)\b", "", words(text))
    patterns = {role: _WITHIN[role] for role in (Role.SPAWNERS, Role.HARVEST, Role.SMOLTS, Role.RECRUITS, Role.ISSUED)}
    patterns |= {Role.RETURN: _RETURN, Role.TEMPERATURE: _WITHIN[Role.TEMPERATURE] + r"|\bsst\b"}
    found = {role for role, pattern in patterns.items() if re.search(pattern, said)}
    if re.search(r"\b(early|late|spring|summer|fall|winter) run\b", said) and len(found) > 1:
        found.discard(Role.RETURN)  # part of the stock's name
    return found
