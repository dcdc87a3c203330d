"""Which of a data set's rivers or districts a name in a table of daily counts stands for."""

from __future__ import annotations

from forecast_core.data import daily
from forecast_core.data.dataset import Dataset
from forecast_core.reading.recognise.headers import words

_FILLER = {"district", "river", "r", "weir", "tower", "sonar", "simulated", "the"}


def _key(name: str) -> str:
    return "".join(word for word in words(name).split() if word not in _FILLER)


def is_total(name: str) -> bool:
    return bool({"total", "totals", "sum", "subtotal", "baywide", "combined", "all", "both"} & set(words(name).split()))


class Places:
    def __init__(self, dataset: Dataset | None) -> None:
        stocks = dataset.stocks if dataset else ()
        counted = dataset.daily[["name", "measure"]].drop_duplicates().to_numpy() if dataset else []
        self._district_of = {stock.name: stock.district for stock in stocks if stock.district}
        self._districts = {_key(name): daily.district_label(name) for name in self._district_of.values()}
        self.districts = list(self._districts.values())
        others = [name for name, measure in counted if measure in daily.FISH and name not in self.districts]
        self.rivers = list(dict.fromkeys([*others, *(stock.name for stock in stocks)]))
        # Each river is under its own spelling too, in case two differ only in a word such as "weir".
        self._rivers = {key: name for name in self.rivers for key in (_key(name), name)}
        self.test_fishery = next((name for name, measure in counted if measure == daily.TEST_FISHERY), "Test fishery")
        self.has_catch = any(measure in (daily.CATCH, daily.CUMULATIVE[daily.CATCH]) for _, measure in counted)

    def find(self, text: str, district: bool = False) -> str | None:
        """`district` says which is meant where the text does not. A river's name may stand for its district."""
        said = words(text).split()
        district = "district" in said or (district and "river" not in said)
        river, whole = self._rivers.get(text) or self._rivers.get(_key(text)), self._districts.get(_key(text))
        if district and not whole and river in self._district_of:
            return daily.district_label(self._district_of[river])
        return (whole or river) if district else (river or whole)
