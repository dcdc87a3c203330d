"""What does the state-space model say about one stock?"""

from forecast_core.display.blocks import Blocks, Heading, Headline, chart, notes, paragraph, table
from forecast_core.topics.state_space import exhibits, sentences
from forecast_core.topics.state_space.numbers import StockForecast


def overview(stock: StockForecast) -> Blocks:
    yield notes(stock.notes([stock.fit]))
    yield Headline(sentences.headline(stock))
    yield paragraph(sentences.basis(stock))
    yield chart(exhibits.forecast_chart, stock, source=_stamp(stock))
    for builder in (exhibits.percentile_table, exhibits.chances_table):
        yield table(builder, stock, source=_stamp(stock))


def chance_above(stock: StockForecast, number: float | None) -> Blocks:
    if number is not None:
        yield paragraph(sentences.chance_above(stock, number))


def drivers(stock: StockForecast) -> Blocks:
    yield Heading("What drives it")
    for builder in (exhibits.ricker_chart, exhibits.productivity_chart, exhibits.maturity_chart):
        yield chart(builder, stock, source=_stamp(stock))


def track_record(stock: StockForecast) -> Blocks:
    """The hindcasts, which are sampled if they have not been."""
    stamp = sentences.fits_stamp(stock, stock.hindcasts)
    yield paragraph(sentences.track_record(stock))
    yield notes(stock.notes(stock.hindcasts))
    yield chart(exhibits.hindcasts_chart, stock, source=stamp)
    yield table(exhibits.hindcast_table, stock, source=stamp)


def checks_and_parameters(stock: StockForecast) -> Blocks:
    for builder in (exhibits.convergence_checks, exhibits.parameter_table):
        yield table(builder, stock, source=_stamp(stock))


def _stamp(stock: StockForecast) -> str:
    return sentences.fits_stamp(stock, [stock.fit])
