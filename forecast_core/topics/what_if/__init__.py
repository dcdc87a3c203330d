"""What would a change of a count, a goal or a setting do?"""

from forecast_core.display.blocks import Blocks, Headline, chart, paragraph, table
from forecast_core.engine.result import Forecast
from forecast_core.topics.what_if import exhibits, sentences


def opening(result: Forecast, before: Forecast | None, pinned: Forecast | None) -> Blocks:
    """The change from `before`, which is the pinned forecast if there is one, or an invitation to make a change."""
    yield Headline(
        sentences.change_from_pinned(result, before, bool(pinned)) if before else sentences.invitation(result)
    )
    yield paragraph(sentences.what_is_pinned(pinned))


def changes_by_river(result: Forecast, before: Forecast | None) -> Blocks:
    if before:
        yield chart(exhibits.changes_chart, result, before)
        yield table(exhibits.changes_table, result, before)
