"""The `publish` command."""

from pathlib import Path
from typing import Annotated

import typer

from forecast_core.cli.options import print_messages
from forecast_core.storage import store


def publish(
    name: Annotated[str, typer.Argument(help="The name of a data set that has an issued forecast.")],
    output: Annotated[Path, typer.Option(metavar="DIR", help="The folder, which is made if need be.")],
) -> None:
    """Write the bulletin: a small static site of the issued forecast and the season."""
    from forecast_core.export.bulletin import Edition, folder  # Matplotlib is slow to import

    dataset, _, status = store.read(name)
    folder.publish(edition := Edition.of(dataset, status), output)
    print_messages([*edition.alerts, f"The {edition.issue.season} bulletin is at {output / 'index.html'}."])
