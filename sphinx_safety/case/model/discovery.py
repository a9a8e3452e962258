"""The modules under a folder, so that a new type, rule, card or report needs no entry in a list."""

import importlib
import pkgutil
from types import ModuleType


def modules_in(package: str) -> list[ModuleType]:
    """In the order of their own names, whichever subfolder they lie in."""
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    names = sorted((m.name for m in found if not m.ispkg), key=lambda n: n.rpartition(".")[2])
    return list(map(importlib.import_module, names))
