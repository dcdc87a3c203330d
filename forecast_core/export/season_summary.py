"""The review of an issued forecast as a Word document."""

from forecast_core.display.blocks import Heading, paragraph
from forecast_core.export.word import WordDocument
from forecast_core.topics import review as topic
from forecast_core.topics.review.numbers import Review
from forecast_core.version import __version__


def write(review: Review) -> bytes:
    dataset, issue = review.dataset, review.issue
    title = f"{dataset.name}, {issue.season}: season summary"
    banner = f"{'SIMULATED DATA · ' if dataset.simulated else ''}{title} · Runcast {__version__}"
    footer = f"Review of the forecast issued {issue.byline}."
    document = WordDocument(title, issue.issuer, banner, footer, dataset.simulated)
    document.blocks([*topic.opening(review), *topic.in_full(review), Heading("The record and its sources")])
    document.blocks(topic.history(dataset))
    revision = f", from revision {issue.revision} of the data" if issue.revision else ""
    document.paragraph(f"{issue.stamp}{revision}.", lead="As issued:")
    document.blocks(paragraph(note, lead="Note as issued:") for note in issue.notes if note not in issue.stamp)
    document.blocks(paragraph(warning, lead="Data warning:") for warning in dataset.warnings)
    document.paragraph(*dataset.notes, lead="About the counts:")
    return document.to_bytes()
