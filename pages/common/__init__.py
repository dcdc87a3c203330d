"""Cache, controls and session state, shared by the pages."""
