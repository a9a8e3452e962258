"""Results, kept between builds. Whatever goes wrong with it, the work is simply done again."""

import contextlib
import hashlib
import os
import pickle
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import sphinx_safety

MAX_ENTRIES = 20_000
_PROGRESS_EVERY = 2.0


@cache
def _tool() -> str:
    """The version, and the code itself, since an install from git changes under one version."""
    root = Path(sphinx_safety.__file__).parent
    digest = hashlib.sha256(sphinx_safety.__version__.encode())
    for path in sorted(path for path in root.rglob("*") if path.suffix in (".py", ".toml")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class Cache:
    def __init__(
        self, folder: Path | None = None, progress: Callable[[str], None] | None = None
    ) -> None:
        self._folder, self._progress = folder, progress
        self._held = (
            {path.name for path in folder.iterdir()} if folder and folder.is_dir() else set()
        )
        self._last_shown = time.monotonic()

    def _name(self, key: object) -> str:
        return hashlib.sha256(repr((_tool(), key)).encode(errors="replace")).hexdigest()

    def get(self, key: object) -> Any:
        if self._folder is None or not self._held or (name := self._name(key)) not in self._held:
            return None
        with contextlib.suppress(Exception):
            content = (self._folder / name).read_bytes()
            if hashlib.sha256(content[32:]).digest() == content[:32]:
                return pickle.loads(content[32:])
        return None

    def put(self, key: object, value: object) -> None:
        if self._folder is None:
            return
        with contextlib.suppress(OSError, pickle.PicklingError, RecursionError):
            self._folder.mkdir(parents=True, exist_ok=True)
            if len(self._held) >= MAX_ENTRIES:
                for old in sorted(self._folder.iterdir(), key=os.path.getmtime)[: MAX_ENTRIES // 2]:
                    old.unlink()
                    self._held.discard(old.name)
            content, name = pickle.dumps(value), self._name(key)
            (self._folder / name).write_bytes(hashlib.sha256(content).digest() + content)
            self._held.add(name)

    def show_progress(self, text: str) -> None:
        """Only work that has gone on for seconds says anything."""
        if self._progress and time.monotonic() - self._last_shown > _PROGRESS_EVERY:
            self._last_shown = time.monotonic()
            self._progress(text)
