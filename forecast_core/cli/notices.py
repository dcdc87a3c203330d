"""What the commands say when the data are out of date."""

from forecast_core.cli.options import print_messages
from forecast_core.data.dataset import Dataset
from forecast_core.storage import freshness, sources


def print_update_offer(data: list[str]) -> None:
    if offer := freshness.update_offer(data[0]):
        print_messages([f"{offer} Run `runcast fetch` to get it."])


def print_freshness(data: list[str], dataset: Dataset, chosen_year: int | None) -> None:
    """For a command that forecasts a season."""
    if passed := freshness.season_passed(data[0], dataset, chosen_year):
        how = "Name a file of the new counts after your other data, or use Add a season on the dashboard's Data page."
        if sources.stored_name(data[0]):
            how = f"Store them with `runcast data add {data[0]} FILE`."
        print_messages([passed if freshness.update_offer(data[0]) else f"{passed} {how}"])
    print_update_offer(data)
