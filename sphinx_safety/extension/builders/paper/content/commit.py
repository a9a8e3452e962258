"""The git commit that the inputs of a build came from."""

import os
import subprocess
from collections.abc import Iterable
from pathlib import Path

#: In seconds, for each call of git.
GIT_TIMEOUT = 20


def source_commit(root: Path, inputs: Iterable[str]) -> str:
    """The commit in words, saying so if any of the inputs, relative to `root`, differs from it."""
    try:
        commit = _git(root, "rev-parse", "--verify", "HEAD").strip()
        top = Path(_git(root, "rev-parse", "--show-toplevel").rstrip("\n"))
        tracked = _git(top, "ls-files", "-z", "--recurse-submodules").split("\0")
        changed = _git(top, "diff", "--name-only", "--no-renames", "-z", "HEAD").split("\0")
    except (OSError, subprocess.SubprocessError):
        return "not known, since git names none for the source folder"
    known, edited = ({top / name for name in names if name} for names in (tracked, changed))
    paths = [(root / name).resolve() for name in inputs]
    # A changed submodule is listed by its folder alone.
    differs = any(p not in known or not edited.isdisjoint((p, *p.parents)) for p in paths)
    if differs or any(not path.exists() for path in edited):
        return f"{commit}, with changes that are not committed"
    return commit


def _git(folder: Path, *arguments: str) -> str:
    done = subprocess.run(
        ["git", "--no-optional-locks", "-C", str(folder), *arguments],
        capture_output=True,
        check=True,
        timeout=GIT_TIMEOUT,
    )
    return os.fsdecode(done.stdout)
