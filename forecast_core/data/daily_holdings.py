"""The daily counts of a data set, in words."""

from forecast_core.data.dataset import Dataset
from forecast_core.formatting import listed, spans


def holdings(dataset: Dataset) -> str:
    """`17 seasons of daily counts (2008-2024) of Orrin Creek`."""
    years = dataset.daily["date"].dt.year.unique().tolist()
    seasons = f"{len(years)} seasons" if len(years) > 1 else "1 season"
    return f"{seasons} of daily counts ({spans(years)}) of {listed(dataset.daily['name'].unique())}"
