"""What some tests need from outside the repository: optional for users, required in CI."""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI must not skip", pytrace=False)
    pytest.skip(reason)


def shared(relative):
    """The path of a reference file, which is kept beside the repository for licence reasons."""
    path = SHARED / relative
    if not path.exists():
        missing(f"needs ../shared/{relative}")
    return path


def package(name):
    if find_spec(name) is None:
        missing(f"needs the package {name}")


def program(name):
    path = shutil.which(name)
    if path is None:
        missing(f"needs the program {name}")
    return path


def node_module(relative):
    """A file of an npm package: in the virtual environment, as .ci/run has it, or on NODE_PATH."""
    others = filter(None, os.environ.get("NODE_PATH", "").split(os.pathsep))
    for folder in (Path(sys.prefix, "node_modules"), *map(Path, others)):
        if (folder / relative).exists():
            return folder / relative
    return missing(f"needs {relative}: npm install --prefix {sys.prefix} {relative.split('/')[0]}")
