"""What is asked of a forecast, answered as numbers and small tables."""
