"""From a data set and settings to a `Forecast`: fitting, correction, overrides, ranges and harvest."""
