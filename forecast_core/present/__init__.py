"""Sentences, tables, figures and exports. This folder formats results and computes none."""
