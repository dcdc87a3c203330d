"""The terms of the trade."""

from forecast_core.display.glossary import glossary
from pages.state.view import current
from pages.widgets import show

current()
show.headline("What the words mean.")
show.table(glossary, source="Runcast")
