"""Bytes to grids, grids to tables, tables to values. Only `reading.files` calls in here."""
