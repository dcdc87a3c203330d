"""The temperature series that Runcast itself supplies, for which the ensemble's accuracy is measured."""

from dataclasses import replace

from forecast_core.data.dataset import TEMPERATURE, Dataset

BERING_SEA = f"{TEMPERATURE}: Eastern Bering Sea June surface anomaly"
SIMULATED_AIR = f"{TEMPERATURE}: simulated June air"


def with_supplied_temperature(dataset: Dataset) -> Dataset:
    """Copies of the built-in data that earlier releases saved or printed name no series for the ensemble."""
    held = [measure for measure in (BERING_SEA, SIMULATED_AIR) if measure in dataset.measures]
    return replace(dataset, ensemble_temperature=held[0]) if held and not dataset.ensemble_temperature else dataset
