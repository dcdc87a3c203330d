"""The data set, ages, history by year, the stock hierarchy, and adding a season."""
