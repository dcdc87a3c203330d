"""Regression, filters and scores: arrays in and arrays out, with no knowledge of fish."""
