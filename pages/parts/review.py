"""The Hindcasts page's review of the forecasts that were issued."""

from functools import partial

from forecast_core.data.dataset import Dataset
from forecast_core.export import formats
from forecast_core.topics import review as topic
from forecast_core.topics.review.numbers import review_of, reviews
from pages.state import address
from pages.widgets import controls, downloads, show

VIEWS = {"review": "Review of issued forecasts", "hindcasts": "Hindcasts"}
_HINDCAST_CHOICES = {"record", "where", "from", "to", "unit"}


def is_chosen(dataset: Dataset) -> bool:
    """Offers the choice once a forecast is issued. A review with counts leads, unless a link says otherwise."""
    if not dataset.issues:
        return False
    leads = review_of(dataset).has_counts and not _HINDCAST_CHOICES & set(address.choices())
    default = "review" if leads else "hindcasts"
    return controls.choose("Show", "view", VIEWS, default, buttons=True, label_visibility="collapsed") == "review"


def draw(dataset: Dataset) -> None:
    review, seasons = review_of(dataset), {str(season): str(season) for season in reversed(reviews(dataset))}
    if len(seasons) > 1:
        review = review_of(
            dataset, int(controls.choose("Season", "reviewed", seasons, str(review.issue.season), width=110))
        )
    show.blocks(topic.opening(review))
    name = f"{formats.file_stem(dataset)}-season-summary-{review.issue.season}.docx"
    downloads.button(
        "Season summary (Word)", name, partial(formats.season_summary, review), formats.FORMATS["docx"].mime
    )
    show.blocks(topic.in_full(review), topic.history(dataset))
