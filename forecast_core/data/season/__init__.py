"""Add a season, or a series, on top of a data set."""
