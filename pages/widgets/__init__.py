"""Controls and display that several pages use."""
