"""The run's means, percentiles, corrections and issued forecasts, as the pages and exports give them."""

import numpy as np
import pytest

from forecast_core import Settings, forecast
from forecast_core.export import memo
from forecast_core.formatting import fish
from forecast_core.topics.hindcasts.comparison import contenders
from forecast_core.topics.run import exhibits, numbers, sentences
from tests import exported
from tests.support import dataset_of, series

MEAN = Settings(method="mean")
RUNS = np.round(np.exp(np.random.default_rng(1).normal(size=30) / 3), 2)


def by_name(table):
    return table.frame.set_index("Where")


@pytest.mark.parametrize(
    ("years", "label", "mean"),
    [
        (range(2000, 2020), "10-year mean (2010-2019)", 2014.5),
        ([*range(2000, 2012), *range(2014, 2020)], "10-year mean (8 runs in 2010-2019)", 2015),
        ([*range(1990, 2005), 2018, 2019], None, None),
        (range(2011, 2020), None, None),
    ],
)
def test_a_ten_year_mean_spans_ten_years(years, label, mean):
    past = numbers.recent_mean(np.array(years), np.array(years, float), 10)
    assert ((past.label, past.mean) if past else (None, None)) == (label, mean)


@pytest.mark.parametrize("interval", ["skewed", "symmetric"])
def test_percentiles_agree_with_the_ranges_and_show_a_small_stock(interval):
    dataset = dataset_of(series("Big", "all", 1990, 5e6 * RUNS) + series("Small", "all", 1990, 1500 * RUNS[::-1]))
    table = exhibits.percentiles(forecast(dataset, Settings(method="mean", interval=interval)))
    for level, columns in ((0.8, ["10th", "90th"]), (0.5, ["25th", "75th"])):
        ranges = forecast(dataset, Settings(method="mean", interval=interval, level=level)).table
        assert table.frame[columns].to_numpy() == pytest.approx(ranges[["lower", "upper"]].to_numpy())
    assert float(table.text[1][1].replace(",", "")) == pytest.approx(1500 * RUNS.mean(), abs=1)


def test_a_correction_names_the_unadjusted_total_and_the_rivers_left_alone(bay):
    result, plain = (forecast(bay, Settings(correction=kind)) for kind in ("average", "none"))
    assert f"unadjusted {fish(plain.total)}" in sentences.run_headline(result, with_range=True)
    assert "unadjusted" not in sentences.run_headline(plain, with_range=True)
    table, text = exhibits.by_river(result), exported.text("docx", memo.write(result))
    assert by_name(table).loc["Total", "Unadjusted"] == pytest.approx(plain.total)
    assert f"Unadjusted run: {fish(plain.total)}" in " ".join(text.split())
    assert all("Togiak were not corrected" in words and "West side" in words for words in (table.note, text))


def test_adfgs_forecasts_stand_beside_ours(bay):
    result = forecast(bay, Settings(year=2027))
    now, last = by_name(exhibits.by_river(result)), by_name(exhibits.last_year_by_river(result, 2026))
    assert list(now.loc[["Egegik", "Total"], "Issued by ADF&G"]) == [12_230_000, 49_310_000]
    assert list(last.loc[["Egegik", "Total"], "Issued by ADF&G"]) == [9_190_000, 45_320_000]
    assert last.loc["Total", "This method"] == pytest.approx(forecast(bay, Settings(year=2026)).total)
    card = exhibits.issued_card(result)
    assert (card.number, card.lines[0]) == ("49.3 million", "Issued 45.3 million for 2026")


def test_an_override_of_a_minor_age_leaves_the_other_method_its_card(bay):
    result = forecast(bay, Settings(method="ensemble", year=2025, overrides=((2025, "Wood", "1.4", None, 9e4, "Why"),)))
    _, card = (exhibits.method_card(contender, result) for contender in contenders(result))
    assert card.number == fish(forecast(bay, Settings(year=2025)).total)
    assert "Without the override of Wood 1.4" in card.lines[-1]


def test_a_contained_stock_is_added_once():
    rows = [("Dam", "contains: Lake", None, "all", 1)]
    for name, size in (("Dam", 1000), ("Lake", 600), ("Creek", 100)):
        rows += series(name, "1.2", 2000, [size] * 8 + [2 * size] * 8)
    result = forecast(dataset_of(rows), Settings(method="mean", correction="average"))
    table = exhibits.by_river(result)
    assert by_name(table).loc["Total", "Age 1.2"] == pytest.approx(result.total) and "not add Lake" in table.note
    assert sentences.correction_in_fish(result).endswith("unadjusted 1,650.")
    assert [step.name for step in numbers.run_to_catch(result)] == ["Unadjusted run", "Correction", "Forecast run"]


def test_a_lone_stock_has_no_headings_for_what_it_lacks():
    result = forecast(
        dataset_of([*series("Ash", "all", 1990, 1000 * RUNS), ("Ash", "goal_lower", None, "all", 500)]), MEAN
    )
    text = exported.text("docx", memo.write(result))
    assert "By river" not in text and "The escapement goal is at least 500." in text
    assert exhibits.by_river(result).title == "2020 run"
