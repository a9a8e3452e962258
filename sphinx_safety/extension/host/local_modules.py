"""Modules that a ``conf.py`` imports from folders which it puts on the path itself.

One command may run a conf.py several times, or those of two revisions. Each run must import
such modules anew, as a ``sphinx-build`` of its own would.
"""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_folders: list[str] = []
_modules: list[str] = []


@contextmanager
def fresh_local_modules() -> Iterator[None]:
    """A run's modules stay until the next run begins, since its methods may yet be called."""
    for name in _modules:
        sys.modules.pop(name, None)
    sys.path[:] = [folder for folder in sys.path if folder not in _folders]
    for folder in _folders:
        sys.path_importer_cache.pop(folder, None)
    importlib.invalidate_caches()
    folders, modules = set(sys.path), set(sys.modules)
    try:
        yield
    finally:
        _folders[:] = [folder for folder in sys.path if folder not in folders]
        _modules[:] = [name for name in sys.modules.keys() - modules if _is_local(name)]


def _is_local(name: str) -> bool:
    package = name.partition(".")[0]
    file = str(getattr(sys.modules.get(name), "__dict__", {}).get("__file__"))
    if not _folders or package == "sphinx_safety" or not file.endswith(".py"):
        return False
    path = Path(file).resolve().with_suffix("")
    return any(path.is_relative_to(Path(folder, package).resolve()) for folder in _folders)
