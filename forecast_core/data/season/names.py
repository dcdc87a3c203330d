"""Match the stocks and temperature series of new rows to those of the data set that they are added to."""

import re
from collections.abc import Mapping

import pandas as pd

from forecast_core.data.dataset import CONTAINS, TEMPERATURE, Dataset


def unknown_names(dataset: Dataset, new: Dataset) -> dict[tuple[str, str], list[str]]:
    """Each column and name of `new` that `dataset` lacks, with the names that it could stand for."""
    names = {
        "stock": ([stock.name for stock in dataset.stocks], [stock.name for stock in new.stocks]),
        "measure": (list(dataset.named(TEMPERATURE)), list(new.named(TEMPERATURE))),
    }
    return {
        (column, name): known
        for column, (known, brought) in names.items()
        for name in brought
        if known and name not in known
    }


def likely(name: str, known: list[str]) -> str | None:
    """The one known name that differs only in case, punctuation, a year or a word such as River.

    A name of such words alone, as the reader's "Stock" for a file that names none, stands for the only known one.
    """
    matches = [other for other in known if _bare(name) in ([], _bare(other))]
    return matches[0] if len(matches) == 1 else None


def renamed(new: Dataset, chosen: Mapping[tuple[str, str], str]) -> pd.DataFrame:
    """Its rows in the long format, under the names chosen for its `unknown_names`."""
    rows = new.to_long()
    for column in ("stock", "measure"):
        rows[column] = rows[column].replace({name: to for (where, name), to in chosen.items() if where == column})
    parts = {f"{CONTAINS}: {name}": f"{CONTAINS}: {to}" for (where, name), to in chosen.items() if where == "stock"}
    return rows.assign(measure=rows["measure"].replace(parts))


def _bare(name: str) -> list[str]:
    words = re.findall(r"[^\W_]+", name.casefold())
    return [word for word in words if not re.fullmatch(r"river|system|stock|(19|20)\d\d", word)]
