"""The ensemble's trained member: simple rules, blended by weights that were fitted to many stocks."""
