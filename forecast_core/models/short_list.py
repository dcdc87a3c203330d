"""The models that a biologist might choose. Menus offer these first, and keep the rest behind "all models"."""

SHORT_LIST = (
    "sibling",
    "sibling-linear",
    "log-sibling",
    "log-sibling-ar1",
    "sibling-origin",
    "ratio-of-means",
    "median-ratio",
    "drift-sibling",
    "sibling-covariates",
    "spawner-recruit",
    "ricker",
    "ricker-ar1",
    "smolt",
    "return-rate",
    "covariates",
    "last-year",
    "mean-5",
    "mean",
    "smoothing",
    "arima",
)
