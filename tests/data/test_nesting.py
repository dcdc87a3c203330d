"""Stocks that contain others."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecast_core import Dataset, InputError, Settings, forecast
from forecast_core.data import adding_up, stock_table
from forecast_core.data.hierarchy import Aggregate
from forecast_core.data.season import merge
from forecast_core.inseason.counts import counts_of, total_of
from tests.support import dataset_of, series, shared

NAMES = ("Dam", "Lake, upper", "Creek", "Coast")


def invented(**contains):
    runs = np.random.default_rng(0).lognormal(10, 0.3, (len(NAMES), 25))
    rows = [row for name, run in zip(NAMES, runs, strict=True) for row in series(name, "all", 2000, run)]
    return dataset_of([*rows, *facts(**contains)])


def facts(**contains):
    return [(name, f"contains: {part}", None, "all", 1) for name, parts in contains.items() for part in parts]


def typed(dataset, **cells):
    table = stock_table.editable(dataset).set_index("Stock")
    for name, text in cells.items():
        table.loc[name, "Contains"] = text
    return stock_table.apply(dataset, table.reset_index())


def test_the_columbias_total_is_bonneville():
    table = pd.read_csv(shared("stocks", "returns.csv"), dtype={"age": str}).query("region == 'Columbia'")
    dataset = typed(Dataset.from_long(table), Bonneville="Okanagan and Wenatchee")
    result = forecast(dataset, Settings(method="ensemble"))
    rows = pd.concat([result.hindcasts, result.table]).query("age == 'all'").set_index(["stock", "year"])
    numbers = ["unadjusted", "forecast", "lower", "upper", "actual"]
    pd.testing.assert_frame_equal(rows.loc["Total", numbers], rows.loc["Bonneville", numbers])
    assert rows.loc[("Okanagan", result.year), "forecast"] > 0


def test_a_group_leaves_out_only_what_its_own_stocks_contain():
    dataset = invented(Dam=["Creek"], Creek=["Lake, upper"])
    districts = {"Dam": "Low", "Lake, upper": "Low", "Creek": "High", "Coast": "High"}
    result = forecast(dataset.with_stocks(replace(stock, district=districts[stock.name]) for stock in dataset.stocks))
    run = {aggregate: result.sums.forecast[row, -1] for aggregate, row in result.hierarchy.row.items()}
    dam, creek, coast = (run[Aggregate("river", name)] for name in ("Dam", "Creek", "Coast"))
    assert result.total == pytest.approx(dam + coast)
    assert [run[Aggregate("district", name)] for name in ("Low", "High")] == pytest.approx([dam, creek + coast])


def test_it_can_be_typed_added_stored_and_taken_back():
    plain, marked = invented(), invented(Dam=["Creek", "Lake, upper"])
    assert typed(plain, Dam="lake, upper; CREEK") == marked != plain
    assert merge.add(plain, dataset_of(facts(Dam=["Creek", "Lake, upper"])).to_long()).dataset == marked
    assert Dataset.from_long(marked.to_long()) == marked and typed(marked) is marked
    assert typed(marked, Dam=None) == plain


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Dam": "Crick"}, "Dam, Contains: There is no stock 'Crick'"),
        ({"Dam": "Dam"}, "Dam cannot contain itself"),
        ({"Dam": "Creek", "Creek": "Coast", "Coast": "Dam"}, "Coast, Creek and Dam cannot contain each other"),
        ({"Dam": "Creek", "Coast": "Creek"}, "Coast and Dam both contain Creek"),
    ],
)
def test_what_cannot_be_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        typed(invented(), **cells)


@pytest.mark.parametrize("contains", [{"Dam": ["Crick"]}, {"Crick": ["Dam"]}])
def test_a_file_that_names_an_unknown_stock_is_refused(contains):
    with pytest.raises(InputError, match="no stock named 'Crick' has returns"):
        invented(**contains)


def test_marking_a_sum_as_one_ends_the_alert():
    first, second = np.random.default_rng(1).lognormal(10, 0.3, (2, 12))
    runs = {"A": first, "B": second, "Both": first + second}
    dataset = adding_up.checked(dataset_of([row for name in runs for row in series(name, "all", 2000, runs[name])]))
    assert "count fish twice" in dataset.warnings[0] and not typed(dataset, Both="A, B").warnings


def test_daily_counts_inside_another_stocks_are_not_added_to_them():
    days = [(name, "escapement", "2024-07-01", fish) for name, fish in (("Dam", 900), ("Creek", 300), ("Coast", 50))]
    dataset = invented(Dam=["Creek"]).with_daily(pd.DataFrame(days, columns=["name", "measure", "date", "value"]))
    counts = counts_of(dataset)
    assert total_of(counts.districts).to_date[0, -1] == 950
    assert {river.name: river.to_date[0, -1] for river in counts.rivers} == {"Dam": 900, "Creek": 300, "Coast": 50}
