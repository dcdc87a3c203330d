"""Yearly tables: where they are, what each column holds, and the values that follow from that."""
