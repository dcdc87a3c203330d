"""What adding a season would change."""

import pandas as pd

from forecast_core.data.dataset import ALL_STOCKS, series_label
from forecast_core.data.season.merge import Addition
from forecast_core.present.tables.base import Table

SHOWN_CHANGES = 200


def changes_table(addition: Addition) -> Table:
    changes = addition.changes
    # Where a revised brood table moves thousands of values a little, the few large moves must not be missed.
    moved = (changes["value"].fillna(0) - changes["old"]).abs()
    changes = changes.loc[moved.sort_values(ascending=False, kind="stable").index[:SHOWN_CHANGES]]
    frame = pd.DataFrame(
        {
            "Stock": changes["stock"].replace(ALL_STOCKS, "Shared"),
            "Series": changes["measure"].map(series_label),
            "Year": changes["year"],
            "Age": changes["age"],
            "Now": changes["old"],
            "Would be": changes["value"],
            "Why": changes["why"].fillna(changes["value"].isna().map({True: "Removed", False: "Replaced"})),
        }
    )
    note = f"The {SHOWN_CHANGES} largest of {len(moved):,} changes." if len(moved) > SHOWN_CHANGES else ""
    kinds = {"Year": "year", "Now": "precise", "Would be": "precise"}
    return Table("Existing values that would change", frame, kinds, note)
