"""Plotly figures from results, in one theme, shared by pages and exports."""
