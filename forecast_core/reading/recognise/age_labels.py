"""Ages as people write them, turned into 1.2, 4 or .2. Two digits can be either notation, so a table's go together."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from forecast_core.cache import cached_by_text
from forecast_core.reading.recognise import headers
from forecast_core.reading.recognise.headers import Role

_DIGITS = re.compile(r"(?<![\d.])(?:(\d) ?(\(|sub|[._,/\-]) ?(\d)\)?|(\.?)(\d\d?))(?!\d)")
_PLAIN = r"r|x|a|n|y|ac|age[ds]?|class|ageclass|group|total|tot|num(ber)?s?|counts?|ret|rtn|rec|returns?|recruits?|run"
_PLAIN += r"|yrs?|years?|olds?|yo|of|at|by|euro(pean)?|adults?|brood|broodyr|comp(osition)?|salmon|obs(erved)?|[b-f]"
_SHARE = r"p|pct|perc(ent(age)?)?|prop(ortion)?s?|frac(tion)?"
_SAMPLE = r"scales?|samples?|sampled|otoliths?"
_OCEAN = r"o|oa|oage|oc|ocean(age)?|salt(water)?|sw|sea|marine|winters?"
_MULTI_SEA_WINTER = r"(?<![a-z])(msw|multi[ _-]?sea[ _-]?winters?)(?![a-z])|> ?1 ?sw"
_GILBERT = r"gr|gilbert|rich"
_COUNTED = {Role.SMOLTS: r"sm|smolts?", Role.SPAWNERS: r"esc\w*|spawners?", Role.HARVEST: r"catch|harvest"}


class Written(NamedTuple):
    digits: str
    mark: str = ""  # between two digits: "." for 1.2, "(" for Gilbert-Rich, "_" for any other, "" for none
    ocean: bool = False
    share: bool = False
    counted: Role = Role.RETURN
    sample: bool = False  # scales that were read, rather than fish that returned
    or_older: bool = False  # multi-sea-winter fish

    @property
    def label(self) -> str:
        """The age's label, where no other age shows the notation."""
        return labels([self], notation([self]) or "european").get(self, self.digits)


@cached_by_text
def written(text: str) -> Written | None:
    """The age in a header or cell, if that is all it holds."""
    subscript = re.search(r"\d[₁-₄]", text)
    text = re.sub(r"[(\[]?\b(in )?(thousands|millions|1,?000s?|000s)\b[)\]]?", "", text[:80], flags=re.I)
    text = re.sub(r"(?<=[A-Za-z]{2})\.(?=\d)|(?<=[A-Za-z])\.(?=\d\.\d)", " ", unicodedata.normalize("NFKC", text))
    if re.fullmatch(r"\d[.,]\d\d+|\d(\.\d+)?[eE][+-]\d+", text):  # 1.20, or 1.1000000000000001 from a float
        text = f"{float(text.replace(',', '.')):.6g}"
    text = re.sub(r"(?<=\b\d)'?s$", "", text)  # 3s and 4s
    if older := re.search(_MULTI_SEA_WINTER, text, re.I):
        age = written(f"{text[: older.start()]} 2SW {text[older.end() :]}")
        return age._replace(or_older=True) if age else None
    text = re.sub(r"(?i)(?<![a-z])grilse(?![a-z])", " " if re.search(r"\d", text) else " 1SW ", text)
    if not (found := _DIGITS.search(text.lower())):
        return None
    rest = re.sub(headers.UNIT_WORDS, "", headers.words(f"{text[: found.start()]} {text[found.end() :]}")).split()
    allowed = "|".join([_PLAIN, _SHARE, _SAMPLE, _OCEAN, _GILBERT, *_COUNTED.values()])
    if not all(re.fullmatch(allowed, word) for word in rest) or text.startswith("-"):
        return None

    def says(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in rest)

    digits = found[5] or found[1] + found[3]
    mark = {None: "", "(": "(", "sub": "(", ".": ".", ",": "."}.get(found[2], "_")
    return Written(
        digits,
        "(" if len(digits) == 2 and (subscript or says(_GILBERT)) else mark,
        len(digits) == 1 and (bool(found[4]) or says(_OCEAN)),
        says(_SHARE) or "%" in text,
        next((counted for counted, pattern in _COUNTED.items() if says(pattern)), Role.RETURN),
        says(_SAMPLE) and not says(_SHARE),
    )


def notation(ages: Iterable[Written]) -> str | None:
    """`european`, `gilbert-rich` or `total` for the ages with two digits; None if nothing tells."""
    every = set(ages)
    pairs = {age for age in every if len(age.digits) == 2 and age.mark != "("}
    if any(age.digits == "10" and not age.mark for age in pairs) and any(age.digits == "9" for age in every):
        return "total"
    # Gilbert-Rich gives the total age and then the age at going to sea, which cannot be larger, nor 0.
    if not pairs or not all("1" <= age.digits[1] <= age.digits[0] >= "2" for age in pairs):
        return "european"
    if any(age.digits[0] >= "4" for age in pairs):  # four winters in fresh water are never the rule
        return "gilbert-rich"
    return "european" if all(age.mark for age in pairs) else None


def labels(ages: Iterable[Written], system: str) -> dict[Written, str]:
    """Runcast's label for each age that is possible."""
    every, found = set(ages), {}
    # A spreadsheet turns 03 into 3.
    padded = system == "european" and any(len(age.digits) == 2 and not age.mark for age in every)
    for age in every:
        first, last = int(age.digits[0]), int(age.digits[-1])
        if age.ocean:
            found[age] = f".{last}"
        elif len(age.digits) == 1 and padded:
            found[age] = f"0.{last}"
        elif len(age.digits) == 1 or (system == "total" and not age.mark):
            found[age] = str(int(age.digits))
        elif age.mark != "(" and system != "gilbert-rich":
            found[age] = f"{first}.{last}"
        elif first >= last >= 1:
            found[age] = f"{last - 1}.{first - last}"
    return {age: label for age, label in found.items() if label != "0"}
