"""What ten times the stocks cost each command and export, in processor time and in peak memory."""

import tempfile
import time
import tracemalloc
from pathlib import Path

from benchmarks.timing import report
from forecast_core import cache
from forecast_core.reading.simulate import simulate
from forecast_core.storage import archive
from tests.support import runcast

FEW, MANY = 9, 90
COMMANDS = [
    "read {csv}",
    *(f"forecast {{csv}} --method {method}" for method in ("adfg", "ensemble", "best", "weighted")),
    "hindcast {csv}",
    "harvest {csv} --from 2015",
    "inseason {runcast} --from 2024 --to 2025",
    *(f"forecast {{csv}} --output {{folder}}/out.{extension}" for extension in ("html", "docx", "xlsx", "runcast")),
]


def cost(command: str, files: dict[str, Path]) -> tuple[float, float]:
    """Seconds and peak bytes, from separate runs, since tracing memory slows the work."""
    arguments = [word.format(**files) for word in command.split()]
    cache.clear()
    start = time.process_time()
    outcome = runcast(*arguments)
    seconds = time.process_time() - start
    assert outcome.code == 0, outcome.err
    cache.clear()
    tracemalloc.start()
    runcast(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def written(folder: Path, stocks: int) -> dict[str, Path]:
    dataset = simulate(rivers=stocks)
    files = {"csv": folder / f"{stocks}.csv", "runcast": folder / f"{stocks}.runcast", "folder": folder}
    dataset.to_long().to_csv(files["csv"], index=False)
    files["runcast"].write_bytes(archive.pack(archive.Contents(dataset)))
    return files


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        few, many = (written(Path(name), stocks) for stocks in (FEW, MANY))
        for command in COMMANDS:
            runcast(*(word.format(**few) for word in command.split()))  # imports what the command needs
            for what, small, large in zip(("time", "memory"), cost(command, few), cost(command, many), strict=True):
                report(f"{command}, {what}", large / small, 12, at_least=False)
