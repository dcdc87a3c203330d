"""Templates to fill in: one simulated river in each of Runcast's two plain layouts."""

import io
from dataclasses import replace

import pandas as pd

from forecast_core.data import ages
from forecast_core.data.dataset import RETURN, SPAWNERS, Interception
from forecast_core.reading.simulate import simulate

LAYOUTS = {"brood-table": "Brood table", "long": "Long format"}


def template(layout: str, extension: str) -> bytes:
    dataset = simulate(rivers=1)
    recent = dataset.counts[dataset.counts["year"] > 2000]
    if layout == "long":
        table = replace(dataset, counts=recent, interception=Interception()).to_long()
    else:
        returns = recent[recent["measure"] == RETURN]
        brood = (returns["year"] - returns["age"].map(ages.total)).rename("Brood year")
        table = pd.concat([returns, brood], axis=1).pivot(index="Brood year", columns="age", values="value")
        spawners = recent[recent["measure"] == SPAWNERS].set_index("year")["value"].rename("Spawners")
        table = (
            pd.concat([spawners, table], axis=1).sort_index().astype("Int64").rename_axis("Brood year").reset_index()
        )
        table.insert(0, "Stock", dataset.stocks[0].name)
    if extension == "csv":
        return table.to_csv(index=False, float_format="%.15g").encode()
    stream = io.BytesIO()
    table.to_excel(stream, index=False, engine="xlsxwriter")
    return stream.getvalue()
