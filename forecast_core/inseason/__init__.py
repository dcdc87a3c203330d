"""Updating the forecast each day from the counts to date."""
