"""The terms of the trade."""

from forecast_core.display.blocks import Headline, table
from forecast_core.display.glossary import glossary
from pages.state.view import current
from pages.widgets import show

current()
show.blocks([Headline("What the words mean."), table(glossary, source="Runcast")])
