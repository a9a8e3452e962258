"""matplotlib with its default settings, whatever the user or the host project has set."""

import logging
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any


@contextmanager
def default_matplotlib(settings: Mapping[str, object]) -> Iterator[None]:
    """Afterwards the settings and the loggers are as they were."""
    # It would tell of its font cache and of slips in a matplotlibrc in the midst of our findings.
    logger = logging.getLogger("matplotlib")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        matplotlib = _imported()
        defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
        with matplotlib.rc_context(defaults | dict(settings)):
            yield
    finally:
        logger.setLevel(level)


@contextmanager
def environment(name: str, value: str) -> Iterator[None]:
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        del os.environ[name]
        os.environ.update({} if before is None else {name: before})


def _imported() -> Any:
    try:
        return import_module("matplotlib")
    except ValueError:  # A matplotlibrc that is not UTF-8, or an unknown MPLBACKEND.
        for name in [name for name in sys.modules if name.startswith("matplotlib.")]:
            del sys.modules[name]
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        chdir(folder),
        environment("MPLBACKEND", ""),
    ):
        Path("matplotlibrc").touch()  # The one in the working folder comes first.
        return import_module("matplotlib")
