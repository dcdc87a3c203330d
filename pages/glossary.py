"""The terms of the trade."""

from forecast_core.present.tables.glossary import glossary
from pages.common import frame, show

frame.current()
show.headline("What the words mean.")
show.table(glossary, source="Runcast")
