"""The `.runcast` file, the store of uploads, and saved forecasts."""
