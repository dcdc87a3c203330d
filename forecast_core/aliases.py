"""Modules and names that a release offered and that have since moved. Programs written against them still run."""

import importlib
import importlib.abc
import importlib.machinery
import sys
from types import ModuleType
from typing import Any

# A released module, where its contents are now, and those of its names that have changed.
ALIASES: dict[str, tuple[str, dict[str, str]]] = {
    "arrays": ("stats.arrays", {"faded_mean": "exp_weighted_mean", "faded_sum": "exp_weighted_sum"}),
    "dataset": ("data.dataset", {"SHARED": "ALL_STOCKS"}),
    "models.lines": ("models.single_predictor", {}),
    "panel": ("models.inputs", {"Panel": "ModelInputs"}),
    "pipeline": ("engine.pipeline", {}),
    "result": ("engine.result", {}),
}


class _AliasImporter(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> importlib.machinery.ModuleSpec | None:
        package, _, released = name.partition(".")
        return importlib.machinery.ModuleSpec(name, self) if package == __package__ and released in ALIASES else None

    def exec_module(self, module: ModuleType) -> None:
        place, renamed = ALIASES[module.__name__.partition(".")[2]]
        current = importlib.import_module(f"{__package__}.{place}")
        vars(module).update({name: value for name, value in vars(current).items() if not name.startswith("__")})
        vars(module).update({old: getattr(current, new) for old, new in renamed.items()})


def install() -> None:
    sys.meta_path.append(_AliasImporter())


def released_module(name: str) -> Any:
    """The package's `__getattr__`, so that `forecast_core.pipeline` is there after a plain `import forecast_core`."""
    if name not in ALIASES:
        raise AttributeError(f"module '{__package__}' has no attribute '{name}'")
    return importlib.import_module(f"{__package__}.{name}")
