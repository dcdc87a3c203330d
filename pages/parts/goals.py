"""The controls of the Goals page."""

import streamlit as st

from forecast_core.export.formats import FORMATS
from forecast_core.topics.yields.numbers import Review, first_with_peak
from pages.state import address
from pages.state.view import View
from pages.widgets import controls, downloads, options, show


def river(reviews: dict[str, Review]) -> Review:
    usual = first_with_peak(reviews)
    if (asked := address.choices().get("river")) and asked not in reviews:
        st.info(show.plain(f"There are no escapements for {asked[:60]}, so {usual} is shown."))
    if len(reviews) == 1:
        return reviews[usual]
    return reviews[controls.choose("River", "river", {name: name for name in reviews}, usual, width=220)]


def curve_choices(view: View, review: Review) -> None:
    """Menus of years: of the complete broods for a curve, or of the escapements for the percentile method."""
    years = review.broods.years[review.broods.complete] if review.has_returns else review.broods.years
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, usual in (("broods_from", "The first"), ("broods_to", "The latest")):
            offered = sorted({*years.tolist(), getattr(view.settings, name)} - {None})
            labels = {"": usual} | {str(year): str(year) for year in offered}
            controls.choose(name=name, options=labels, width=170, **options.wording(name))
        options.control(view, "mean_correction" if review.has_returns else "counted_by", buttons=True)


def download(reviews: dict[str, Review], shown: Review) -> None:
    """The review of the river shown, and of every other that has a proposal."""

    def build() -> bytes:
        from forecast_core.export import goal_review  # Word and Matplotlib are slow to import

        others = (review for review in reviews.values() if review.proposal and review is not shown)
        return goal_review.write(tuple(reviews.values()), (shown, *others))

    name = f"{'simulated-' if shown.dataset.simulated else ''}goal-review.docx"
    downloads.button("Goal review (Word)", name, build, FORMATS["docx"].mime)
