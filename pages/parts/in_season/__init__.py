"""The forms of the In season page."""
