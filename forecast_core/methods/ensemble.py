from forecast_core.methods.base import Method

METHOD: Method | None = None
