"""The glossary as a table."""

import pandas as pd

from forecast_core.present.glossary import TERMS
from forecast_core.present.tables.base import Table


def glossary() -> Table:
    rows = sorted(TERMS.items(), key=lambda item: item[0].lower())
    return Table("Glossary", pd.DataFrame(rows, columns=["Term", "Meaning"]))
