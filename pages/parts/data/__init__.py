"""The forms of the Data page."""
