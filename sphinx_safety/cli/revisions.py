"""A case as it stood at a git revision. The work tree and the index are never touched."""

from __future__ import annotations

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sphinx_safety.diagnostics import InputError

_SETTINGS = ("-c", "core.sparseCheckout=false", "-c", "core.longpaths=true")


@contextmanager
def checked_out(directory: Path, revision: str) -> Iterator[Path]:
    """A temporary copy of the repository, and in it the folder that matches ``directory``."""
    # On Windows, a virus scanner may still hold one of the files at the end.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        environment = os.environ | {"GIT_INDEX_FILE": str(Path(folder, "index"))}

        def git(where: Path | str, *arguments: str) -> str:
            command = ["git", *_SETTINGS, "-C", str(where), *arguments]
            try:
                done = subprocess.run(command, capture_output=True, env=environment, check=False)
            except FileNotFoundError:
                raise InputError(
                    f"'{revision}' is no file, and git is not on the PATH. Install git, or name a "
                    "safety.json."
                ) from None
            if done.returncode:
                lines = done.stderr.decode(errors="replace").splitlines() or ["no such revision"]
                said = next((line for line in lines if line.startswith("fatal:")), lines[-1])
                raise InputError(
                    f"'{revision}' is neither a file nor a revision that git has ({said}). Check it."
                )
            # Git prints paths as the file system has them, never in the code page of Windows.
            return os.fsdecode(done.stdout).removesuffix("\n")

        tree = git(
            directory,
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            f"{revision}^{{tree}}",
        )
        top, inside = (
            git(directory, "rev-parse", option) for option in ("--show-toplevel", "--show-prefix")
        )
        git(top, "read-tree", tree)
        git(top, "checkout-index", "--all", f"--prefix={Path(folder, 'tree').as_posix()}/")
        # Resolved as the messages have it: Windows may give the folder by its short name.
        yield Path(folder, "tree", inside).resolve()
