"""Methods by name. A built-in one is imported only when a calculation asks for it."""

import importlib
import pkgutil
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from sphinx_safety import methods
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.methods.framework.method import Method


@cache
def _modules() -> dict[str, str]:
    """Those in ``methods`` and in its folders, found without importing any."""
    root, found = methods.__path__[0], dict[str, str]()
    for folder in pkgutil.iter_modules([root]):
        name = f"{methods.__name__}.{folder.name}"
        inside = pkgutil.iter_modules([str(Path(root, folder.name))])
        found |= {m.name: f"{name}.{m.name}" for m in inside} or {folder.name: name}
    return {name.replace("_", "-"): module for name, module in found.items()}


def built_in(name: str) -> Method | None:
    """Method ``fault-tree`` is the ``METHOD`` of the module ``fault_tree``."""
    if name not in _modules():
        return None
    return getattr(importlib.import_module(_modules()[name]), "METHOD", None)


def built_in_methods() -> list[Method]:
    return [method for name in sorted(_modules()) if (method := built_in(name))]


def find_method(name: str, own: Sequence[Method] = ()) -> Method:
    """A built-in method, or one of a team's ``own``."""
    method = built_in(name) or next((method for method in own if method.name == name), None)
    if method is None:
        names = [method.name for method in (*built_in_methods(), *own)]
        raise InputError(f"There is no method '{name}'.{suggest(name, names)}")
    return method
