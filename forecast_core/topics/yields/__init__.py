"""What does an escapement yield, and what would another goal do in the long run?"""

from collections.abc import Iterator
from functools import partial

from forecast_core.display.blocks import Blocks, ChartBlock, Heading, Headline, Slide, chart, notes, paragraph, table
from forecast_core.display.stamp import data_stamp
from forecast_core.engine.result import Forecast
from forecast_core.topics.yields import exhibits, sentences
from forecast_core.topics.yields.numbers import Review, reviews
from forecast_core.topics.yields.simulation import Comparison


def opening(review: Review) -> Blocks:
    yield Headline(sentences.headline(review))
    yield paragraph(sentences.why_no_peak(review), sentences.rule(review))
    yield notes(sentences.cautions(review))


def figures(review: Review) -> Iterator[ChartBlock]:
    """The standard figures. A curve with no peak has no profiles, which would point to a goal."""
    stamp = sentences.stamp(review)
    yield chart(exhibits.escapements, review, source=data_stamp(review.dataset))
    if curve := review.curve:
        yield chart(exhibits.spawners_and_recruits, review, curve, source=stamp)
        yield chart(exhibits.expected_yield, review, curve, source=stamp)
        if curve.has_peak:
            yield chart(exhibits.yield_profiles, review, curve, source=stamp)
            yield chart(exhibits.overfishing_profiles, review, curve, source=stamp)


def basis(review: Review) -> Blocks:
    yield paragraph(sentences.basis(review))


def goals_of_the_day(review: Review) -> Blocks:
    yield paragraph(sentences.goals_of_the_day(review.record))


def parameters(review: Review) -> Blocks:
    if curve := review.curve:
        yield table(exhibits.parameters, review, curve, source=sentences.stamp(review))
        if review.goal.ends or review.proposal:
            yield table(exhibits.yields_at_goals, review, curve, source=sentences.stamp(review))


def above_goal(review: Review) -> Blocks:
    yield paragraph(sentences.excess(review))
    if (review.record.excess > 0).any():
        yield table(exhibits.above_goal, review, source=review.dataset)


def every_stock(reviewed: tuple[Review, ...]) -> Blocks:
    if len(reviewed) > 1:
        yield table(exhibits.every_stock, reviewed, source=reviewed[0].dataset)


def long_run(review: Review) -> Blocks:
    """Today's goal against the proposal. Nothing without one."""
    if not review.proposal:
        return
    yield Heading(f"The long run for {review.name}")
    yield paragraph(sentences.long_run_headline(review))
    yield notes(sentences.long_run_cautions(review))
    if comparison := review.comparison:
        yield _catch_chart(review, comparison)
        yield from _comparison_in_full(review, comparison)


def _catch_chart(review: Review, comparison: Comparison) -> ChartBlock:
    return chart(exhibits.catch_change, review, comparison, source=sentences.long_run_stamp(review))


def _comparison_in_full(review: Review, comparison: Comparison) -> Blocks:
    yield table(exhibits.long_run, review, comparison, source=sentences.long_run_stamp(review))
    yield paragraph(sentences.long_run_basis(review, comparison))
    yield paragraph(sentences.LEFT_OUT)


def _by_slide(result: Forecast) -> dict[str, tuple[Review, Comparison]]:
    """Each river with a proposal, by the key of its slide."""
    compared = (
        (review, review.comparison) for review in reviews(result, result.settings).values() if review.comparison
    )
    return {"long-run" if number == 1 else f"long-run-{number}": pair for number, pair in enumerate(compared, 1)}


def slides(result: Forecast) -> Iterator[Slide]:
    for key, (review, comparison) in _by_slide(result).items():
        sentence = partial(sentences.long_run_headline, review)
        yield Slide(key, "The long run, leaving out rivers sharing nets", sentence, _catch_chart(review, comparison))


def slide_remark(result: Forecast, key: str) -> str | None:
    """What is said under a long-run slide's sentence. None for any other slide."""
    pair = _by_slide(result).get(key)
    return sentences.spread_and_shortfalls(pair[1]) if pair else None


def under_slide(result: Forecast, key: str) -> Blocks:
    """What follows a long-run slide on paper. Nothing for any other slide."""
    if pair := _by_slide(result).get(key):
        yield notes(sentences.long_run_cautions(pair[0]))
        yield from _comparison_in_full(*pair)
