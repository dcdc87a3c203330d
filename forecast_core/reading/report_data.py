from collections.abc import Callable

from forecast_core.dataset import Dataset

DATASETS: dict[str, tuple[str, Callable[[], Dataset]]] = {}  # key: label and builder
