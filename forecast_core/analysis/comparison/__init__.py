"""Comparisons of methods and models on the years that all of them cover."""
